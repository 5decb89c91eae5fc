"""Machine code, written for one (N, k), that advances a block of networks."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import product
from math import ceil
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from edgechaos.kernels.codegen import DOUBLES, INTEGERS, generated
from edgechaos.kernels.jit import callback
from edgechaos.kernels.simd import LANES, emit_intrinsic
from edgechaos.models.maps.dynamics import LocalMap
from edgechaos.models.maps.step import StepWriter
from edgechaos.models.maps.vector.layout import BLEND, DENSE, GATHER, PERMUTE, SHARED, Layout


class LoopWriter(StepWriter):
    """Writes the loop over time, for each path of layout.py. "Fields" are y alone, or y and v."""

    tables: Any  # memory for ``through_tables``: four vectors a node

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

    def dense_product(
        self, mapped: Callable[[int], list[Any]], keep: Callable[[int], Any], fields: int
    ) -> Iterator[tuple[int, list[Any]]]:
        """The coupling line of the dense path, node by node. ``keep(i)`` is the diagonal."""
        N = self.layout.N
        passes = ceil(N * fields / 12)  # about a dozen sums in flight fill the pipeline
        for part in range(passes):
            rows = range(part * N // passes, (part + 1) * N // passes)
            totals = {i: self.own_share(keep(i), mapped(i)) for i in rows}
            for j in range(N):
                inputs = mapped(j)
                for i in (i for i in rows if i != j):
                    totals[i] = self.add_link(
                        totals[i], self.load(self.couplings, i * N + j), inputs
                    )
            yield from totals.items()

    def through_tables(self, fields: list[Any], couple: Callable[[Any], Iterator[Any]]) -> None:
        """Loop over time, with a network in each lane. A step reads one table of h and u, and
        fills the other. ``couple(table)`` yields each node with its new state."""
        builder, N = self.builder, self.layout.N

        def table(time: Any) -> Any:
            return self.skip(self.tables, self.index(builder.and_(time, self.index(1)), 2 * N))

        def map_into(target: Any, i: Any, state: list[Any]) -> None:
            for field, value in enumerate(self.interleave(self.local_map(*state))):
                self.store(target, self.index(i, 2, field), value)

        with self.loop(N) as i:
            map_into(self.tables, i.index, [self.load(field, i.index) for field in fields])
        last = builder.sub(self.steps, self.index(1))
        with self.loop(last) as time:
            target = table(self.index(time.index, 1, 1))
            for node, state in couple(table(time.index)):
                map_into(target, node, state)
        with builder.if_then(cgutils.is_not_null(builder, self.steps)):
            for node, state in couple(table(last)):
                for field, value in zip(fields, state, strict=True):
                    self.store(field, node, value)

    def mapped(self, table: Any, node: Any, fields: int) -> list[Any]:
        return self.interleave([self.load(table, self.index(node, 2, n)) for n in range(fields)])

    def interleave(self, pair: list[Any]) -> list[Any]:
        """h and u become (h₀ u₀ h₂ u₂) and (h₁ u₁ h₃ u₃), and back. One load then fetches both."""
        if len(pair) == 1 or self.layout.path != BLEND:
            return pair
        return [self.shuffle(pair, order) for order in ([0, 4, 2, 6], [1, 5, 3, 7])]

    def dense(self, fields: list[Any], keep: Any, sources: Any) -> None:
        N, count = self.layout.N, len(fields)
        multiply = partial(self.dense_product, keep=lambda i: keep, fields=count)
        if N * count <= (12 if self.lanes == 8 else 6):  # half the registers, or a little less
            self.in_registers(fields, 1, lambda h, *_: [y for _, y in multiply(h.__getitem__)])
        else:
            self.through_tables(fields, lambda h: multiply(partial(self.mapped, h, fields=count)))

    def inputs(self, table: Any, word: Any, fields: int) -> list[Any]:
        """What a link carries in each lane. Loads limit the speed, so one word has all sources."""
        builder = self.builder
        if self.layout.path == SHARED:
            return [self.load(builder.gep(table, [word]), field) for field in range(fields)]
        loaded = []
        for lane in range(4):
            row = builder.and_(builder.lshr(word, self.index(16 * lane)), self.index(2**16 - 1))
            loaded.append(self.load(builder.gep(table, [row]), lane % fields))
        pair = [self.shuffle(loaded[n::2], [0, 1, 6, 7]) for n in range(2)]
        return self.interleave(pair) if fields == 2 else [self.shuffle(pair, [0, 5, 2, 7])]

    def sparse(self, fields: list[Any], keep: Any, sources: Any) -> None:
        """The blend and shared paths."""
        N, k, count = self.layout.N, self.layout.k, len(fields)

        def couple(table: Any) -> Iterator[Any]:
            for i in self.each(N, unroll=N * k <= 64):
                sums = list(map(self.variable, self.own_share(keep, self.mapped(table, i, count))))
                for slot in self.each(k, unroll=k <= 16):
                    link = self.index(i, k, slot)
                    self.add_to(sums, link, self.inputs(table, self.scalar(sources, link), count))
                yield i, [self.builder.load(cell) for cell in sums]

        self.through_tables(fields, couple)

    def add_to(self, sums: list[Any], link: Any, inputs: list[Any]) -> None:
        totals = [self.builder.load(cell) for cell in sums]
        totals = self.add_link(totals, self.load(self.couplings, link), inputs)
        for value, cell in zip(totals, sums, strict=True):
            self.builder.store(value, cell)

    def pick(self, table: Any, index: Any) -> Any:
        """Look up each lane's index in one or two vectors. Higher bits of the index are ignored."""
        if len(table) == 1:
            return emit_intrinsic(self.builder, "llvm.x86.avx512.permvar.df.512", table[0], index)
        name = "llvm.x86.avx512.vpermi2var.pd.512"
        return emit_intrinsic(self.builder, name, table[0], index, table[1])

    def permute(self, fields: list[Any], keep: Any, sources: Any) -> None:
        builder, layout = self.builder, self.layout
        k, networks, size = layout.k, layout.networks, layout.vectors
        # A look-up reaches 16 nodes. So a link is tried against each 16, with a zero coupling
        # where its source is not among them, which is cheaper than masks or blends.
        reaches = range(ceil(size / 2))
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
        builder, k, size = self.builder, self.layout.k, self.layout.vectors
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
                    self.add_to(sums, link, [self.fetch(table, sources, link) for table in tables])
                for field, cell in zip(fields, sums, strict=True):
                    self.store(field, i.index, builder.load(cell))


@generated
def _advance(builder: Any, sizes: Any, arguments: Sequence[Any]) -> None:
    y, v, couplings, sources, a, keep, steps, with_tangent = arguments
    layout, trees = sizes
    writer = LoopWriter(builder, Layout(*layout), trees, couplings, a, steps)
    # Behind v, and not on the stack, or LLVM would copy every coupling there before the loop.
    writer.tables = writer.skip(v, writer.layout.N)
    loop = {
        DENSE: writer.dense,
        BLEND: writer.sparse,
        SHARED: writer.sparse,
        PERMUTE: writer.permute,
        GATHER: writer.gather,
    }[writer.layout.path]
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
    """Machine code that follows perturbed orbits, one in each lane, beside the unperturbed one."""
    sizes = repr((N, trees))

    @callback(types.void(DOUBLES, DOUBLES, DOUBLES, types.float64, types.int64, DOUBLES), sizes)
    def distances(y: Any, couplings: Any, states: Any, a: Any, steps: Any, out: Any) -> None:
        _sum_distances(sizes, (y, couplings, states, a, steps, out))

    return distances
