"""A block of networks in the stepper's memory."""

import math
from typing import NamedTuple

import numpy as np

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.network import Networks
from edgechaos.model.vector.functions import operations
from edgechaos.model.vector.jit import allocator, helper, inlined
from edgechaos.model.vector.layout import BLEND, DENSE, PERMUTE, SHARED, Layout, layouts
from edgechaos.model.vector.simd import aligned_zeros, call
from edgechaos.model.vector.stepper import stepper


def best_layout(dynamics: Dynamics, N: int, k: int, loops: bool, **kind: bool) -> Layout:
    """The dense path has no room for ``loops``, the links from a node to itself."""
    extra = operations(dynamics.local_map.step) if dynamics.map else 0
    found = layouts(N, k, extra=extra, **kind)
    return next(each for each in found if not loops or each.path != DENSE)


def prepare(dynamics: Dynamics, layout: Layout) -> np.ndarray:
    """Everything that compiled code needs to run orbits of one size, as one array: a "system".

    It is flat so that it can pass through a function pointer. ``open_block`` reads it.
    """
    d, G, N = dynamics, dynamics.local_map, layout.N
    low, high = G.domain
    head = [stepper(layout, G.trees).address, layout.path, layout.lanes, layout.networks]
    head += [layout.vectors, d.a, d.epsilon, d.transient, d.steps, min(d.alignment, d.transient)]
    head += [G.scale, G.factor, G.scale * (2 * low - high), G.scale * (2 * high - low)]
    state = [G.scale * x for x in d.start(N)]
    return np.array(head + state + [math.cos(i) for i in range(1, N + 1)])


def prepare_single(dynamics: Dynamics, N: int, k: int, loops: bool = False) -> np.ndarray:
    """A system for one network at a time."""
    return prepare(dynamics, best_layout(dynamics, N, k, loops, single=True))


HEAD = 14


class Block(NamedTuple):
    """Networks that advance together. Node i of network n is at n·pitch + i·stride in y and v."""

    address: int
    path: int
    lanes: int
    size: int
    pitch: int
    stride: int
    a: float
    epsilon: float
    transient: int
    steps: int
    alignment: int
    scale: float
    factor: float
    bounds: np.ndarray  # of y: an orbit that ends outside has escaped
    nodes: int  # with those that fill up the last vector
    y_start: np.ndarray
    v_start: np.ndarray
    y: np.ndarray
    v: np.ndarray
    couplings: np.ndarray
    sources: np.ndarray


@allocator
def open_block(system: np.ndarray, N: int, k: int) -> Block:
    """Unpack a system and allocate its working memory."""
    dense, lanes, size, vectors = system[1] == DENSE, int(system[2]), int(system[3]), int(system[4])
    across = system[1] < PERMUTE  # a network in each lane
    nodes = vectors * lanes * (1 if across else size)
    links = nodes * (N if dense else k)
    # y, v, the stepper's tables, the couplings and the sources
    memory = aligned_zeros(6 * nodes + links * (1 if dense else 2))
    return Block(
        int(system[0]),
        int(system[1]),
        lanes,
        size,
        1 if across else vectors * lanes,
        lanes if across else 1,
        system[5],
        system[6],
        int(system[7]),
        int(system[8]),
        int(system[9]),
        system[10],
        system[11],
        system[12:HEAD],
        N if across else vectors * lanes,
        system[HEAD : HEAD + N],
        system[HEAD + N : HEAD + 2 * N],
        memory[:nodes],
        memory[nodes : 2 * nodes],
        memory[6 * nodes : 6 * nodes + links],
        memory[6 * nodes + links :].view(np.int64),
    )


@helper
def start(block: Block, networks: Networks, first: int, count: int) -> None:
    """Load ``count`` networks from ``first`` on, and put their orbits at t = 0."""
    _, N, k = networks.sources.shape
    sources, weights = networks
    couplings, lanes, epsilon = block.couplings, block.lanes, block.epsilon
    if block.path == DENSE:
        for link in range(len(couplings)):
            couplings[link] = 0
    for n in range(count):
        for place in range(block.nodes):
            # Spare lanes copy node 0, so that they hold no NaN for a zero coupling to pick up.
            node, i = n * block.pitch + place * block.stride, place if place < N else 0
            block.y[node], block.v[node] = block.y_start[i], block.v_start[i]
            lane = node & (lanes - 1)
            for slot in range(k):
                j, coupling = sources[first + n, i, slot], epsilon * weights[first + n, i, slot]
                if block.path == DENSE:
                    couplings[(i * N + j) * lanes + lane] += coupling
                    continue
                link = (node - lane) * k + slot * lanes + lane
                couplings[link], row = coupling, 2 * lanes * j
                if block.path == SHARED:
                    block.sources[i * k + slot] = row
                elif block.path == BLEND:
                    word = block.sources[i * k + slot] if lane else 0
                    block.sources[i * k + slot] = word | row << 16 * lane
                else:
                    block.sources[link] = j


@inlined
def advance(b: Block, steps: int, with_tangent: bool) -> None:
    """Take ``steps`` steps of every orbit in the block."""
    both = np.int64(with_tangent)
    call(b.address, (b.y, b.v, b.couplings, b.sources, b.a, 1 - b.epsilon, np.int64(steps), both))
