"""Machine code that advances eight networks with the same links, of any size."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import cgutils

from edgechaos.kernels.codegen import DOUBLES, INTEGERS, generated
from edgechaos.kernels.jit import allocator, callback, cpu_features, helper, inlined
from edgechaos.kernels.simd import LANES, aligned_zeros, call, splat, store
from edgechaos.models.maps.dynamics import LocalMap
from edgechaos.models.maps.step import StepWriter, link_coupling, own_coupling

# Nodes whose map is taken as one wide vector. A function such as tanh is a long chain of
# operations, and two chains side by side keep the processor busy.
_TOGETHER = 2 if "avx512f" in cpu_features() else 1


class _SparseStep(StepWriter):
    def __init__(self, builder: Any, trees: Any, arguments: Sequence[Any]) -> None:
        super().__init__(builder, LANES)
        h, u, self.couplings, self.offsets, self.sources, self.nodes, a, keep = arguments
        self.tables, self.keep = (h, u), self.splat(keep)
        self.wide = StepWriter(builder, LANES * _TOGETHER)
        self.wide.G, self.wide.a = LocalMap(*trees), self.wide.splat(a)

    def mapped(self, node: Any, fields: list[Any]) -> list[Any]:
        return [self.load(table, node) for table in self.tables[: len(fields)]]

    def map_nodes(self, fields: list[Any]) -> None:
        wide = self.wide
        groups = self.builder.udiv(self.index(self.nodes, 1, _TOGETHER - 1), self.index(_TOGETHER))
        with self.loop(groups) as group:
            mapped = wide.local_map(*(wide.load(field, group.index) for field in fields))
            for table, value in zip(self.tables, mapped, strict=False):
                wide.store(table, group.index, value)

    def couple(self, fields: list[Any]) -> None:
        builder = self.builder
        with self.loop(self.nodes) as node:
            own = self.own_share(self.keep, self.mapped(node.index, fields))
            sums = [self.variable(value) for value in own]
            first = self.scalar(self.offsets, node.index)
            end = self.scalar(self.offsets, self.index(node.index, 1, 1))
            with cgutils.for_range(builder, end, start=first) as link:
                totals = self.add_link(
                    [builder.load(cell) for cell in sums],
                    self.load(self.couplings, link.index),
                    self.mapped(self.scalar(self.sources, link.index), fields),
                )
                for value, cell in zip(totals, sums, strict=True):
                    builder.store(value, cell)
            for field, cell in zip(fields, sums, strict=True):
                self.store(field, node.index, builder.load(cell))

    def run(self, fields: list[Any], steps: Any) -> None:
        """The fields are y alone, or y and v."""
        with self.loop(steps):
            self.map_nodes(fields)
            self.couple(fields)


@generated
def _advance(builder: Any, trees: Any, arguments: Sequence[Any]) -> None:
    y, v, steps, with_tangent, *rest = arguments
    writer = _SparseStep(builder, trees, rest)
    with builder.if_else(cgutils.is_not_null(builder, with_tangent)) as (both, orbit_only):
        with both:
            writer.run([y, v], steps)
        with orbit_only:
            writer.run([y], steps)


@cache
def sparse_stepper(trees: tuple[Any, ...]) -> Any:
    """The compiled step for a map."""
    key, real, integer = repr(trees), types.float64, types.int64
    state = (DOUBLES, DOUBLES, integer, integer)
    system = (DOUBLES, DOUBLES, DOUBLES, INTEGERS, INTEGERS, integer, real, real)

    @callback(types.void(*state, *system), key)
    def step(
        y: Any,
        v: Any,
        steps: Any,
        with_tangent: Any,
        h: Any,
        u: Any,
        couplings: Any,
        offsets: Any,
        sources: Any,
        nodes: Any,
        a: Any,
        keep: Any,
    ) -> None:
        _advance(
            key, (y, v, steps, with_tangent, h, u, couplings, offsets, sources, nodes, a, keep)
        )

    return step


class System(NamedTuple):
    """A map and a wiring, as compiled code takes them."""

    address: int  # of the map's ``sparse_stepper``
    a: float
    epsilon: float
    offsets: np.ndarray
    sources: np.ndarray
    held: np.ndarray  # nodes that keep one value
    held_at: np.ndarray  # y of each of them


class Lanes(NamedTuple):
    """The stepper's memory. The last axis of each array has a draw in each lane."""

    y: np.ndarray  # (nodes, lanes)
    v: np.ndarray  # (nodes, lanes): the tangent vector
    couplings: np.ndarray  # (links, lanes)
    h: np.ndarray  # (nodes, lanes): as in models/maps/step.py, in the latest step
    u: np.ndarray  # (nodes, lanes)


@allocator
def open_lanes(system: System) -> Lanes:
    nodes, links = len(system.offsets) - 1, len(system.sources)
    room = nodes + _TOGETHER - 1  # the map runs past the last node
    fields = aligned_zeros(4 * room * LANES).reshape((4, room, LANES))
    return Lanes(
        y=fields[0, :nodes],
        v=fields[1, :nodes],
        couplings=aligned_zeros(links * LANES).reshape((links, LANES)),
        h=fields[2, :nodes],
        u=fields[3, :nodes],
    )


@helper
def to_lanes(rows: np.ndarray, first: int, lanes: np.ndarray) -> None:
    """Load eight rows from ``first`` on. Spare lanes repeat the last row."""
    for lane in range(LANES):
        row = min(first + lane, len(rows) - 1)
        for i in range(len(lanes)):
            lanes[i, lane] = rows[row, i]


@helper
def load_weights(system: System, weights: np.ndarray, first: int, lanes: Lanes) -> None:
    to_lanes(weights, first, lanes.couplings)
    for link in range(len(lanes.couplings)):
        for lane in range(LANES):
            lanes.couplings[link, lane] = link_coupling(system.epsilon, lanes.couplings[link, lane])


@helper
def from_lanes(lanes: np.ndarray, rows: np.ndarray, first: int) -> None:
    for lane in range(min(LANES, len(rows) - first)):
        for i in range(len(lanes)):
            rows[first + lane, i] = lanes[i, lane]


@inlined
def _advance_all_nodes(system: System, lanes: Lanes, steps: int, with_tangent: bool) -> None:
    arguments = (
        lanes.y,
        lanes.v,
        np.int64(steps),
        np.int64(with_tangent),
        lanes.h,
        lanes.u,
        lanes.couplings,
        system.offsets,
        system.sources,
        len(lanes.y),
        system.a,
        own_coupling(system.epsilon),
    )
    call(system.address, arguments)


@helper
def advance(system: System, lanes: Lanes, steps: int, with_tangent: bool) -> None:
    """Take ``steps`` steps of the orbit in every lane."""
    if len(system.held) == 0:
        _advance_all_nodes(system, lanes, steps, with_tangent)
        return
    for _ in range(steps):
        _advance_all_nodes(system, lanes, 1, with_tangent)
        for n in range(len(system.held)):
            store(lanes.y, system.held[n], splat(system.held_at[n]))
            store(lanes.v, system.held[n], splat(0.0))
