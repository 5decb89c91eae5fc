"""A block of networks in the stepper's memory."""

from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import allocator, helper, inlined
from edgechaos.kernels.simd import aligned_zeros, call
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.step import first_tangent, link_coupling, own_coupling, usual_interval
from edgechaos.models.maps.vector.functions import operations
from edgechaos.models.maps.vector.layout import (
    BLEND,
    DENSE,
    NETWORK_A_LANE,
    SHARED,
    Layout,
    layouts,
)
from edgechaos.models.maps.vector.stepper import stepper

_LAYOUT = ("stepper", "path", "lanes", "networks", "vectors")
_WHOLE = (*_LAYOUT, "transient", "steps", "alignment", "interval")
_REAL = ("a", "epsilon", "scale", "factor", "centre", "lowest", "highest")
_HEADER = np.dtype([(name, np.int64) for name in _WHOLE] + [(name, np.float64) for name in _REAL])
_HEADER_LENGTH = len(_WHOLE) + len(_REAL)


def best_layout(dynamics: Dynamics, N: int, k: int, loops: bool, **kind: bool) -> Layout:
    """The dense path has no room for ``loops``, the links from a node to itself."""
    extra = operations(dynamics.local_map.step) if dynamics.map else 0
    found = layouts(N, k, extra=extra, **kind)
    return next(each for each in found if not loops or each.path != DENSE)


def prepare(dynamics: Dynamics, layout: Layout) -> np.ndarray:
    """A "system": all that compiled code needs to run orbits of one size.

    It is one flat array, so that it can pass through a function pointer: a header, the initial
    state and the initial tangent. ``open_block`` reads it.
    """
    G, N = dynamics.local_map, layout.N
    lowest, highest = G.bounds
    fields = {
        "stepper": stepper(layout, G.trees).address,
        "path": layout.path,
        "lanes": layout.lanes,
        "networks": layout.networks,
        "vectors": layout.vectors,
        "transient": dynamics.transient,
        "steps": dynamics.steps,
        "alignment": min(dynamics.alignment, dynamics.transient),
        "interval": usual_interval(dynamics),
        "a": dynamics.a,
        "epsilon": dynamics.epsilon,
        "scale": G.scale,
        "factor": G.factor,
        "centre": G.centre,
        "lowest": lowest,
        "highest": highest,
    }
    header = np.array([tuple(fields[name] for name in _WHOLE + _REAL)], _HEADER)
    y = G.to_y(np.array(dynamics.start(N)))
    return np.concatenate([header.view(np.float64), y, first_tangent(N)])


def prepare_single(dynamics: Dynamics, N: int, k: int, loops: bool = False) -> np.ndarray:
    """A system for one network at a time."""
    return prepare(dynamics, best_layout(dynamics, N, k, loops, single=True))


def require_starts(dynamics: Dynamics, networks: Networks) -> None:
    if dynamics.random_start and not networks.have_starts():
        raise ValueError("the initial state is random, so each network needs its own x0")


@inlined
def system_length(N: int) -> int:
    return _HEADER_LENGTH + 2 * N


class Block(NamedTuple):
    """Networks that advance together. Node i of network n is at n·pitch + i·stride in y and v."""

    stepper: int  # its address
    path: int
    lanes: int
    size: int  # in networks
    pitch: int
    stride: int
    nodes: int  # of a network, with those that fill up its last vector
    transient: int
    steps: int
    alignment: int
    interval: int
    a: float
    epsilon: float
    scale: float
    factor: float
    centre: float
    lowest: float  # of y: an orbit that ends outside these two has escaped
    highest: float
    y_start: np.ndarray
    v_start: np.ndarray
    y: np.ndarray
    v: np.ndarray
    couplings: np.ndarray
    sources: np.ndarray


@allocator
def open_block(system: np.ndarray, N: int, k: int) -> Block:
    """Unpack a system and allocate its working memory."""
    header = system[:_HEADER_LENGTH].view(_HEADER)[0]
    lanes = header.lanes
    if header.path in NETWORK_A_LANE:
        nodes, pitch, stride = N, 1, lanes
    else:
        nodes = header.vectors * lanes
        pitch, stride = nodes, 1
    places = nodes * header.networks
    links = places * (N if header.path == DENSE else k)
    # The stepper expects its tables, four numbers for each place, right behind v.
    couplings_at = 6 * places
    sources_at = couplings_at + links
    memory = aligned_zeros(sources_at if header.path == DENSE else sources_at + links)
    return Block(
        stepper=header.stepper,
        path=header.path,
        lanes=lanes,
        size=header.networks,
        pitch=pitch,
        stride=stride,
        nodes=nodes,
        transient=header.transient,
        steps=header.steps,
        alignment=header.alignment,
        interval=header.interval,
        a=header.a,
        epsilon=header.epsilon,
        scale=header.scale,
        factor=header.factor,
        centre=header.centre,
        lowest=header.lowest,
        highest=header.highest,
        y_start=system[_HEADER_LENGTH : _HEADER_LENGTH + N],
        v_start=system[_HEADER_LENGTH + N : _HEADER_LENGTH + 2 * N],
        y=memory[:places],
        v=memory[places : 2 * places],
        couplings=memory[couplings_at:sources_at],
        sources=memory[sources_at:].view(np.int64),
    )


@helper
def start(block: Block, networks: Networks, first: int, count: int) -> None:
    """Load ``count`` networks from ``first`` on, and put their orbits at t = 0."""
    _, N, k = networks.sources.shape
    sources, weights, starts = networks
    couplings, lanes = block.couplings, block.lanes
    if block.path == DENSE:
        for link in range(len(couplings)):
            couplings[link] = 0
    for n in range(count):
        for node in range(block.nodes):
            # Spare lanes copy node 0, so that they hold no NaN for a zero coupling to pick up.
            i = node if node < N else 0
            place = n * block.pitch + node * block.stride
            block.y[place], block.v[place] = block.y_start[i], block.v_start[i]
            if starts.shape[1] > 0:
                block.y[place] = block.scale * (starts[first + n, i] - block.centre)
            lane = place & (lanes - 1)
            for slot in range(k):
                j = sources[first + n, i, slot]
                coupling = link_coupling(block.epsilon, weights[first + n, i, slot])
                if block.path == DENSE:
                    couplings[(i * N + j) * lanes + lane] += coupling
                    continue
                link = (place - lane) * k + slot * lanes + lane
                couplings[link] = coupling
                table_row = 2 * lanes * j
                if block.path == SHARED:
                    block.sources[i * k + slot] = table_row
                elif block.path == BLEND:  # 16 bits for each lane
                    word = block.sources[i * k + slot] if lane > 0 else 0
                    block.sources[i * k + slot] = word | table_row << 16 * lane
                else:
                    block.sources[link] = j


@inlined
def advance(block: Block, steps: int, with_tangent: bool) -> None:
    """Take ``steps`` steps of every orbit in the block."""
    y, v, keep = block.y, block.v, own_coupling(block.epsilon)
    count, both = np.int64(steps), np.int64(with_tangent)
    call(block.stepper, (y, v, block.couplings, block.sources, block.a, keep, count, both))
