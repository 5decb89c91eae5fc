"""A block of networks in the stepper's memory."""

import math
from typing import NamedTuple

import numpy as np

from edgechaos.model.dynamics import INITIAL_STATES, Dynamics
from edgechaos.model.network import Networks
from edgechaos.model.vector.jit import allocator, helper, inlined
from edgechaos.model.vector.simd import aligned_zeros, call
from edgechaos.model.vector.stepper import DENSE, GATHER, Layout, layouts, stepper


def prepare(dynamics: Dynamics, N: int, k: int, layout: Layout | None = None) -> np.ndarray:
    """Everything that compiled code needs to run orbits of this size, as one array: a "system".

    It is flat so that it can pass through a function pointer. ``open_block`` reads it.
    """
    layout = layout or layouts(N, k)[0]
    d = dynamics
    head = [stepper(layout).address, layout.path, layout.lanes, layout.networks, layout.vectors]
    head += [d.a, d.epsilon, d.transient, d.steps, min(d.alignment, d.transient)]
    # math, not numpy, whose sine may differ in the last bit from one CPU to another.
    state = [d.a * INITIAL_STATES[d.initial_state](i) for i in range(1, N + 1)]
    return np.array(head + state + [math.cos(i) for i in range(1, N + 1)])


def prepare_single(dynamics: Dynamics, N: int, k: int) -> np.ndarray:
    """A system for one network at a time."""
    return prepare(dynamics, N, k, layouts(N, k, single=True)[0])


HEAD = 10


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
    nodes = vectors * lanes * (1 if dense else size)
    links = nodes * (N if dense else k)
    memory = aligned_zeros(2 * nodes + links * (1 if dense else 2))
    return Block(
        int(system[0]),
        int(system[1]),
        lanes,
        size,
        1 if dense else vectors * lanes,
        lanes if dense else 1,
        system[5],
        system[6],
        int(system[7]),
        int(system[8]),
        int(system[9]),
        system[HEAD : HEAD + N],
        system[HEAD + N : HEAD + 2 * N],
        memory[:nodes],
        memory[nodes : 2 * nodes],
        memory[2 * nodes : 2 * nodes + links],
        memory[2 * nodes + links :].view(np.int64),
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
        offset = n * block.pitch if block.path == GATHER else 0
        for i in range(N):
            node = n * block.pitch + i * block.stride
            block.y[node], block.v[node] = block.y_start[i], block.v_start[i]
            lane = node & (lanes - 1)
            for slot in range(k):
                j, coupling = sources[first + n, i, slot], epsilon * weights[first + n, i, slot]
                if block.path == DENSE:
                    couplings[(i * N + j) * lanes + lane] += coupling
                else:
                    link = (node - lane) * k + slot * lanes + lane
                    couplings[link], block.sources[link] = coupling, j + offset


@inlined
def advance(b: Block, steps: int, with_tangent: bool) -> None:
    """Take ``steps`` steps of every orbit in the block."""
    both = np.int64(with_tangent)
    call(b.address, (b.y, b.v, b.couplings, b.sources, b.a, 1 - b.epsilon, np.int64(steps), both))
