"""Machine code, written for one (N, k), that advances a block of networks.

Since fma(0, h, y) is exactly y, all three paths give the same bits.

dense    a network in each lane, zeros included: small N, or k near N
permute  a node in each lane, sources picked from registers: AVX-512 only
gather   a node in each lane, sources read from memory: any size, any CPU
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils

from edgechaos.model.local_map import LocalMap
from edgechaos.model.step import Step
from edgechaos.model.vector.codegen import DOUBLES, INTEGERS, generated
from edgechaos.model.vector.jit import callback, cpu_features
from edgechaos.model.vector.simd import emit_intrinsic

DENSE, PERMUTE, GATHER = range(3)


class Layout(NamedTuple):
    """How a block of networks lies in vectors."""

    path: int
    N: int
    k: int
    lanes: int
    networks: int

    @property
    def vectors(self) -> int:
        """Vectors that hold the nodes of one network."""
        return self.N if self.path == DENSE else -(-self.N // self.lanes)


def layouts(N: int, k: int, single: bool = False, extra: int = 0) -> list[Layout]:
    """The layouts that this CPU can run, fastest first.

    ``single`` is for one network at a time, and ``extra`` the operations of a costly map.
    """
    wide = "avx512f" in cpu_features()
    lanes = 8 if wide else 4
    vectors = -(-N // lanes)
    # Several networks at once hide the latency of each one's chain of operations.
    together = 1 if single else 8 if N <= 8 else 4 if N <= 16 else 2 if N <= 48 else 1
    # Costs are for a step of one network, fitted to timings. Unrolling limits the sizes.
    cost = {Layout(GATHER, N, k, 4, together): 3.6 * -(-N // 4) * (k + 0.6)}
    if N <= 32:
        # It slows when the couplings outgrow the first-level cache, or AVX2's sixteen registers.
        spill = 1 if wide and N <= 17 else 1.6
        cost[Layout(DENSE, N, k, lanes, lanes)] = 0.65 * N * (N + 2) * spill / (single or lanes)
    if wide and N <= 80 and k * vectors * vectors <= 400:
        reaches = -(-vectors // 2)
        cost[Layout(PERMUTE, N, k, lanes, together)] = 1.1 * vectors * (k * reaches + 1)
    for layout in cost:
        share = layout.networks if layout.path == DENSE and not single else 1
        cost[layout] += 0.5 * extra * layout.vectors / share
    return sorted(cost, key=cost.__getitem__)


class Map(Step):
    """The steps of the map. "Fields" are y alone, or y and v."""

    def __init__(
        self, builder: Any, layout: Layout, trees: Any, couplings: Any, a: Any, steps: Any
    ) -> None:
        super().__init__(builder, layout.lanes)
        self.G = LocalMap(*trees)
        self.layout, self.couplings, self.a, self.steps = layout, couplings, self.splat(a), steps

    def in_registers(
        self, fields: list[Any], groups: int, couple: Callable[..., list[Any]]
    ) -> None:
        """Loop over time with the state out of memory. Groups of vectors are independent."""
        builder, size = self.builder, self.layout.vectors
        cells = [[self.variable(self.load(f, i)) for f in fields] for i in range(groups * size)]
        with self.loop(self.steps) as time:
            for first in range(0, len(cells), size):
                group = cells[first : first + size]
                mapped = [self.local_map(*map(builder.load, cell)) for cell in group]
                for cell, values in zip(group, couple(mapped, first, time.index), strict=True):
                    for value, variable in zip(values, cell, strict=True):
                        builder.store(value, variable)
        for i, cell in enumerate(cells):
            for field, variable in zip(fields, cell, strict=True):
                self.store(field, i, builder.load(variable))

    def dense_product(self, mapped: list[Any], keep: Callable[[int], Any]) -> list[Any]:
        """The coupling line of the dense path. ``keep(i)`` is the diagonal."""
        N, totals = self.layout.N, {}
        passes = -(-N * len(mapped[0]) // 10)  # about ten sums in flight fill the pipeline
        for part in range(passes):
            rows = range(part * N // passes, (part + 1) * N // passes)
            totals.update({i: self.own_share(keep(i), mapped[i]) for i in rows})
            for j, i in product(range(N), rows):
                if i != j:
                    coupling = self.load(self.couplings, i * N + j)
                    totals[i] = self.add_link(totals[i], coupling, mapped[j])
        return list(totals.values())

    def dense(self, fields: list[Any], keep: Any, sources: Any) -> None:
        self.in_registers(fields, 1, lambda mapped, *_: self.dense_product(mapped, lambda i: keep))

    def pick(self, table: Any, index: Any) -> Any:
        """Look up each lane's index in one or two vectors. Higher bits of the index are ignored."""
        if len(table) == 1:
            return emit_intrinsic(self.builder, "llvm.x86.avx512.permvar.df.512", table[0], index)
        name = "llvm.x86.avx512.vpermi2var.pd.512"
        return emit_intrinsic(self.builder, name, table[0], index, table[1])

    def permute(self, fields: list[Any], keep: Any, sources: Any) -> None:
        builder, (_, _, k, _, networks), size = self.builder, self.layout, self.layout.vectors
        # A look-up reaches 16 nodes. So a link is tried against each 16, with a zero coupling
        # where its source is not among them, which is cheaper than masks or blends.
        reaches = range(-(-size // 2))
        indices = [self.load(sources, link) for link in range(networks * size * k)]
        couplings = {}
        for (link, index), reach in product(enumerate(indices), reaches):
            home = builder.lshr(index, index.type([4] * 8))
            here = builder.icmp_signed("==", home, index.type([reach] * 8))
            whole = self.load(self.couplings, link)
            couplings[link, reach] = (
                builder.select(here, whole, self.vector(None)) if size > 2 else whole
            )

        def couple(mapped: list[Any], first: int, time: Any) -> list[Any]:
            tables = list(zip(*mapped, strict=True))
            totals = [self.own_share(keep, each) for each in mapped]
            for slot, reach, i in product(range(k), reaches, range(size)):
                link = (first + i) * k + slot
                inputs = [self.pick(t[2 * reach : 2 * reach + 2], indices[link]) for t in tables]
                totals[i] = self.add_link(totals[i], couplings[link, reach], inputs)
            return totals

        self.in_registers(fields, networks, couple)

    def fetch(self, table: Any, sources: Any, link: Any) -> Any:
        """Scalar loads: the gather instruction is several times slower on many CPUs."""
        result = self.vector(ir.Undefined)
        for lane in range(self.lanes):
            value = self.scalar(table, self.scalar(sources, self.index(link, self.lanes, lane)))
            result = self.builder.insert_element(result, value, self.index(lane))
        return result

    def gather(self, fields: list[Any], keep: Any, sources: Any) -> None:
        builder, k = self.builder, self.layout.k
        size = self.layout.vectors * self.layout.networks  # the block is one big network
        scratch = [cgutils.alloca_once(builder, self.vector, size) for _ in fields]
        tables = [builder.bitcast(each, self.couplings.type) for each in scratch]
        with self.loop(self.steps):
            with self.loop(size) as i:
                mapped = self.local_map(*(self.load(field, i.index) for field in fields))
                for table, value in zip(tables, mapped, strict=True):
                    self.store(table, i.index, value)
            with self.loop(size) as i:
                own = self.own_share(keep, [self.load(table, i.index) for table in tables])
                sums = [self.variable(value) for value in own]
                with self.loop(k) as slot:
                    link = self.index(i.index, k, slot.index)
                    inputs = [self.fetch(table, sources, link) for table in tables]
                    coupling = self.load(self.couplings, link)
                    totals = self.add_link([builder.load(cell) for cell in sums], coupling, inputs)
                    for value, cell in zip(totals, sums, strict=True):
                        builder.store(value, cell)
                for field, cell in zip(fields, sums, strict=True):
                    self.store(field, i.index, builder.load(cell))


@generated
def _advance(builder: Any, sizes: Any, arguments: Sequence[Any]) -> None:
    y, v, couplings, sources, a, keep, steps, with_tangent = arguments
    writer = Map(builder, Layout(*sizes[0]), sizes[1], couplings, a, steps)
    loop = (writer.dense, writer.permute, writer.gather)[writer.layout.path]
    with builder.if_else(cgutils.is_not_null(builder, with_tangent)) as (both, orbit_only):
        with both:
            loop([y, v], writer.splat(keep), sources)
        with orbit_only:
            loop([y], writer.splat(keep), sources)


@cache
def stepper(layout: Layout, trees: tuple[Any, ...]) -> Any:
    """The compiled step for a layout and a map."""
    sizes = repr((tuple(layout), trees))
    real, integer = types.float64, types.int64

    @callback(types.void(DOUBLES, DOUBLES, DOUBLES, INTEGERS, real, real, integer, integer), sizes)
    def step(
        y: Any, v: Any, A: Any, sources: Any, a: Any, keep: Any, steps: Any, both: Any
    ) -> None:
        _advance(sizes, (y, v, A, sources, a, keep, steps, both))

    return step
