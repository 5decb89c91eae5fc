"""Machine code that advances eight networks with the same links, of any size."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import cgutils

from edgechaos.model.coupling import link_coupling, own_coupling
from edgechaos.model.local_map import LocalMap
from edgechaos.model.vector.codegen import DOUBLES, INTEGERS, generated
from edgechaos.model.vector.jit import allocator, callback, helper, inlined
from edgechaos.model.vector.simd import LANES, aligned_zeros, call
from edgechaos.model.vector.step_writer import StepWriter


class _SparseStep(StepWriter):
    def __init__(self, builder: Any, trees: Any, arguments: Sequence[Any]) -> None:
        super().__init__(builder, LANES)
        self.table, self.couplings, self.offsets, self.sources, self.nodes, a, keep = arguments
        self.G, self.a, self.keep = LocalMap(*trees), self.splat(a), self.splat(keep)

    def mapped(self, node: Any, fields: list[Any]) -> list[Any]:
        return [self.load(self.table, self.index(node, 2, n)) for n in range(len(fields))]

    def map_nodes(self, fields: list[Any]) -> None:
        with self.loop(self.nodes) as node:
            mapped = self.local_map(*(self.load(field, node.index) for field in fields))
            for n, value in enumerate(mapped):
                self.store(self.table, self.index(node.index, 2, n), value)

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
    system = (DOUBLES, DOUBLES, INTEGERS, INTEGERS, integer, real, real)

    @callback(types.void(*state, *system), key)
    def step(
        y: Any,
        v: Any,
        steps: Any,
        with_tangent: Any,
        table: Any,
        couplings: Any,
        offsets: Any,
        sources: Any,
        nodes: Any,
        a: Any,
        keep: Any,
    ) -> None:
        _advance(
            key, (y, v, steps, with_tangent, table, couplings, offsets, sources, nodes, a, keep)
        )

    return step


class System(NamedTuple):
    """A map and a wiring, as compiled code takes them."""

    address: int  # of the map's ``sparse_stepper``
    a: float
    epsilon: float
    offsets: np.ndarray
    sources: np.ndarray


class Lanes(NamedTuple):
    """The stepper's memory. The last axis of each array has a draw in each lane."""

    y: np.ndarray  # (nodes, lanes)
    v: np.ndarray  # (nodes, lanes): the tangent vector
    couplings: np.ndarray  # (links, lanes)
    table: np.ndarray  # (2·nodes, lanes): h and u of each node, in the latest step


@allocator
def open_lanes(system: System) -> Lanes:
    nodes, links = len(system.offsets) - 1, len(system.sources)
    memory = aligned_zeros((4 * nodes + links) * LANES).reshape((4 * nodes + links, LANES))
    return Lanes(
        memory[:nodes],
        memory[nodes : 2 * nodes],
        memory[4 * nodes :],
        memory[2 * nodes : 4 * nodes],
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
def advance(system: System, lanes: Lanes, steps: int, with_tangent: bool) -> None:
    """Take ``steps`` steps of the orbit in every lane."""
    arguments = (
        lanes.y,
        lanes.v,
        np.int64(steps),
        np.int64(with_tangent),
        lanes.table,
        lanes.couplings,
        system.offsets,
        system.sources,
        len(lanes.y),
        system.a,
        own_coupling(system.epsilon),
    )
    call(system.address, arguments)
