"""The one orbit of a network, which λ, γ and Γ all follow."""

from collections.abc import Iterator

import numpy as np

from edgechaos.kernels.jit import helper, kernel
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.vector.block import (
    Block,
    advance,
    open_block,
    prepare_single,
    require_starts,
    start,
)


@helper
def trace(block: Block, networks: Networks, n: int, states: np.ndarray) -> None:
    """Fill ``states``, (times, N), with y of network n from the end of the transient on."""
    start(block, networks, n, 1)
    advance(block, block.transient, False)
    for t in range(states.shape[0]):
        for i in range(states.shape[1]):
            states[t, i] = block.y[i * block.stride]
        advance(block, 1, False)


@kernel
def _states(system: np.ndarray, networks: Networks, n: int) -> np.ndarray:
    _, N, k = networks.sources.shape
    block = open_block(system, N, k)
    states = np.empty((block.steps + 1, N))
    trace(block, networks, n, states)
    return states


def orbits(dynamics: Dynamics, networks: Networks) -> Iterator[np.ndarray]:
    """x of each network, (steps + 1, N), from the end of the transient on."""
    require_starts(dynamics, networks)
    count, N, k = networks.sources.shape
    system = prepare_single(dynamics, N, k, networks.have_loops())
    return (dynamics.local_map.to_x(_states(system, networks, n)) for n in range(count))
