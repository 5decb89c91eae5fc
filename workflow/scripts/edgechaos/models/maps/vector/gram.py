"""The recursions for Δ and C = ΔΔᵀ of models/maps/sensitivity.py, laid out in vectors."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numba import types

from edgechaos.kernels.codegen import DOUBLES, INTEGERS, Writer, generated
from edgechaos.kernels.jit import allocator, callback, helper
from edgechaos.kernels.simd import LANES, aligned_zeros, call, load, splat, store

_ROW_LENGTHS = (3, 5, 8, 12, 20)  # for which ragged rows have code, besides the longest


def _write_row(w: Writer, sizes: Sequence[int], arguments: Sequence[Any], i: Any) -> None:
    """new[i] from the first ``length`` entries of that row of J."""
    (k, width, length), (J, columns, old, new, force, overlap) = sizes, arguments
    builder, links = w.builder, [w.index(i, k + 1, link) for link in range(length)]
    entries = [w.splat(w.scalar(J, link)) for link in links]
    rows = [w.skip(old, w.index(w.scalar(columns, link), width)) for link in links]
    target, total = w.skip(new, w.index(i, width)), w.variable(w.vector(None))
    with w.loop(width) as s:
        value = builder.fmul(entries[0], w.load(rows[0], s.index))
        for entry, row in zip(entries[1:], rows[1:], strict=True):
            value = w.math("fma", entry, w.load(row, s.index), value)
        w.store(target, s.index, value)
        builder.store(w.math("fma", value, w.load(force, s.index), builder.load(total)), total)
    w.store(overlap, i, builder.load(total))


@generated
def _apply_jacobian(builder: Any, sizes: Sequence[Any], arguments: Sequence[Any]) -> None:
    """new = J·old for rows of ``width`` vectors, and overlap[i] = new[i]·force."""
    (N, k, width, is_ragged), (lengths, *arrays), w = sizes, arguments, Writer(builder, LANES)
    bounds = [0, *(bound for bound in _ROW_LENGTHS if is_ragged and bound <= k), k + 1]
    with w.loop(N) as i:
        length = w.scalar(lengths, i.index) if is_ragged else w.index(k + 1)
        for low, high in pairwise(bounds):
            fits = (
                builder.icmp_signed(x, length, w.index(y)) for x, y in ((">", low), ("<=", high))
            )
            with builder.if_then(builder.and_(*fits)):
                _write_row(w, (k, width, high), arrays, i.index)


@cache
def multiplier(N: int, k: int, width: int, is_ragged: bool = False) -> Any:
    """If the rows are ragged, most of the zeros that pad them to the longest are skipped."""
    sizes = repr((N, k, width, is_ragged))

    @callback(types.void(INTEGERS, DOUBLES, INTEGERS, DOUBLES, DOUBLES, DOUBLES, DOUBLES), sizes)
    def multiply(
        lengths: Any, J: Any, columns: Any, old: Any, new: Any, force: Any, overlap: Any
    ) -> None:
        _apply_jacobian(sizes, (lengths, J, columns, old, new, force, overlap))

    return multiply


class Work(NamedTuple):
    """Eight steps go at a time. The rows m of W lie in the lanes, eight to a "panel"."""

    columns: np.ndarray  # (N, k+1): where the entries of J are, the diagonal first
    lengths: np.ndarray  # (N,): of each row without its padding, if they are ragged
    J: np.ndarray  # (times, N, k+1)
    force: np.ndarray  # (times, panels, slots, lanes): the non-zero entries of B
    delta: np.ndarray  # (2, panels, N, slots, lanes): before and after a step
    JM: np.ndarray  # (times, panels, N, lanes)
    gram: np.ndarray  # (3, N, panels·lanes): C, and two intermediate products
    history: np.ndarray  # (N, N, times): C after each step
    scratch: np.ndarray  # (N·lanes,)


@allocator
def allocate(N: int, k: int, slots: int) -> Work:
    panels = -(-N // LANES)
    return Work(
        np.zeros((N, k + 1), np.int64),
        np.zeros(N, np.int64),
        np.zeros((LANES, N, k + 1)),
        aligned_zeros(LANES * panels * slots * LANES).reshape((LANES, panels, slots, LANES)),
        aligned_zeros(2 * panels * N * slots * LANES).reshape((2, panels, N, slots, LANES)),
        aligned_zeros(LANES * panels * N * LANES).reshape((LANES, panels, N, LANES)),
        aligned_zeros(3 * N * panels * LANES).reshape((3, N, panels * LANES)),
        aligned_zeros(N * N * LANES).reshape((N, N, LANES)),
        aligned_zeros(N * LANES),
    )


@helper
def step_delta(w: Work, t: int, panel: int, multiply: int) -> None:
    """Advance one panel of Δ, and record its part of JM."""
    old, new, force = w.delta[t % 2, panel], w.delta[1 - t % 2, panel], w.force[t, panel]
    call(multiply, (w.lengths, w.J[t], w.columns, old, new, force, w.JM[t, panel]))
    for lane in range(min(LANES, len(new) - panel * LANES)):
        row = new[panel * LANES + lane]
        for s in range(len(force)):
            row[s, lane] += force[s, lane]


@helper
def step_gram(w: Work, t: int, multiply: int) -> None:
    """Advance C, and keep it in lane t of the history."""
    C, product, transposed, JM = w.gram[0], w.gram[1], w.gram[2], w.JM[t]
    N, slots = len(C), w.force.shape[2]
    call(multiply, (w.lengths, w.J[t], w.columns, C, product, C, w.scratch))
    for i in range(N):
        for j in range(N):
            transposed[i, j] = product[j, i]
    call(multiply, (w.lengths, w.J[t], w.columns, transposed, product, C, w.scratch))
    for panel in range(len(JM)):
        square = splat(0.0)
        for s in range(slots):
            square = square + load(w.force[t, panel], s) * load(w.force[t, panel], s)
        store(w.scratch, panel, square)
        for i in range(N):
            at = i * len(JM) + panel
            store(product, at, splat(0.5) * load(product, at) + load(JM, panel * N + i))
    for i in range(N):
        product[i, i] += 0.5 * w.scratch[i]
        for j in range(i + 1):
            C[i, j] = C[j, i] = w.history[i, j, t] = product[i, j] + product[j, i]


@helper
def rescale(array: np.ndarray, factor: float) -> None:
    for i in range(array.size // LANES):
        store(array, i, load(array, i) * splat(factor))
