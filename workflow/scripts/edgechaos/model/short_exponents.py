"""Exponents over a few dozen steps, which foretell a network's λ at a fraction of the cost."""

from dataclasses import replace

import numpy as np

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.lyapunov import follow
from edgechaos.model.network import Networks
from edgechaos.model.prior import Prior
from edgechaos.model.vector.block import best_layout, open_block, prepare, start
from edgechaos.model.vector.jit import kernel


@kernel
def _exponents_from(system: np.ndarray, networks: Networks, states: np.ndarray) -> np.ndarray:
    """Exponents of the orbits that begin at ``states``, which are advanced in place."""
    total, N, k = networks.sources.shape
    block, values = open_block(system, N, k), np.empty(total)
    for first in range(0, total, block.size):
        count = min(block.size, total - first)
        start(block, networks, first, count)
        for n in range(count):
            for i in range(block.nodes):
                block.y[n * block.pitch + i * block.stride] = states[first + n, i if i < N else 0]
        follow(block, block.interval, values[first : first + count])
        for n in range(count):
            for i in range(N):
                states[first + n, i] = block.y[n * block.pitch + i * block.stride]
    return values


class ShortExponents:
    """States are y, (networks, N), and of use only to ``onward``."""

    def __init__(self, dynamics: Dynamics, prior: Prior) -> None:
        layout = best_layout(dynamics, *prior.size, prior.loops, shared=prior.fixed)
        self._early = prepare(replace(dynamics, alignment=16, steps=32), layout)
        self._onward = prepare(replace(dynamics, transient=48, alignment=32, steps=48), layout)
        self._local_map, self._start = dynamics.local_map, np.array(dynamics.start(layout.N))

    def early(self, networks: Networks) -> tuple[np.ndarray, np.ndarray]:
        """The exponent over the first steps after the transient, and the state that follows."""
        if not networks.have_starts():
            networks = networks.starting_at(self._start)
        states = self._local_map.to_y(networks.starts)
        return _exponents_from(self._early, networks, states), states

    def onward(self, networks: Networks, states: np.ndarray) -> np.ndarray:
        """The exponent shortly after ``states``: of that attractor, if the network has it."""
        return np.asarray(_exponents_from(self._onward, networks, states.copy()))
