"""Machine code that follows perturbed orbits, one in each lane, beside the unperturbed one."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from numba import types

from edgechaos.model.vector.codegen import DOUBLES, generated
from edgechaos.model.vector.jit import callback
from edgechaos.model.vector.layout import DENSE, Layout
from edgechaos.model.vector.simd import LANES
from edgechaos.model.vector.stepper import LoopWriter


@generated
def _sum_distances(builder: Any, sizes: Any, arguments: Sequence[Any]) -> None:
    """Run the perturbed orbits with the stepper's own arithmetic, and sum their distances."""
    (N, trees), (y, couplings, states, a, steps, out) = sizes, arguments
    writer = LoopWriter(builder, Layout(DENSE, N, N - 1, LANES, LANES), trees, couplings, a, steps)
    total = writer.variable(writer.vector(None))

    def couple(mapped: list[Any], _: int, time: Any) -> list[Any]:
        rows = writer.dense_product(
            mapped.__getitem__, lambda i: writer.load(couplings, i * N + i), 1
        )
        moved = [y for _, y in rows]
        square = writer.vector(None)
        for i, (y_i,) in enumerate(moved):
            unperturbed = writer.scalar(states, writer.index(time, N, N + i))
            gap = builder.fsub(y_i, writer.splat(unperturbed))
            square = writer.math("fma", gap, gap, square)
        builder.store(builder.fadd(builder.load(total), writer.math("sqrt", square)), total)
        return moved

    writer.in_registers([y], 1, couple)
    writer.store(out, 0, builder.load(total))


@cache
def distance_kernel(N: int, trees: tuple[Any, ...]) -> Any:
    sizes = repr((N, trees))

    @callback(types.void(DOUBLES, DOUBLES, DOUBLES, types.float64, types.int64, DOUBLES), sizes)
    def distances(y: Any, couplings: Any, states: Any, a: Any, steps: Any, out: Any) -> None:
        _sum_distances(sizes, (y, couplings, states, a, steps, out))

    return distances
