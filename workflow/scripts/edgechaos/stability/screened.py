"""A walk among stable networks that rejects most proposals without computing their λ.

Few proposals are accepted there, for two reasons that show early: the walker's attractor does not
survive the change, or the new orbit has not found it by the end of the transient. A move from W to
W′ is accepted if λ′ < ceiling and s(W, W′) and s(W′, W), where s says that both screens pass. That
is symmetric, which keeps detailed balance whatever the screens get wrong. It is a form of delayed
acceptance (Christen and Fox, J. Comput. Graph. Stat. 14, 795, 2005).
"""

from dataclasses import replace

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import follow
from edgechaos.models.maps.metropolis import CompiledLandscape, change
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.vector.block import best_layout, open_block, prepare, start
from edgechaos.sampling.sample import Sample

_MARGIN = 0.025  # for the noise of a short exponent
_TRIES = 6  # of a walker at once. Those after the first to be accepted are not steps


@kernel
def _exponents_from(system: np.ndarray, networks: Networks, states: np.ndarray) -> np.ndarray:
    """Return the exponents of the orbits that begin at ``states``, which are advanced in place."""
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
    """Exponents over a few dozen steps, which foretell a network's λ at a fraction of the cost.

    States are y, (networks, N), and of use only to ``onward``.
    """

    def __init__(self, dynamics: Dynamics, prior: Prior) -> None:
        layout = best_layout(dynamics, *prior.size, prior.loops, shared=prior.fixed)
        self._early = prepare(replace(dynamics, alignment=16, steps=32), layout)
        self._onward = prepare(replace(dynamics, transient=48, alignment=32, steps=48), layout)
        self._local_map, self._start = dynamics.local_map, np.array(dynamics.start(layout.N))

    def early(self, networks: Networks) -> tuple[np.ndarray, np.ndarray]:
        """Return the exponent over the first steps after the transient, and the next state."""
        if not networks.have_starts():
            networks = networks.starting_at(self._start)
        states = self._local_map.to_y(networks.starts)
        return _exponents_from(self._early, networks, states), states

    def onward(self, networks: Networks, states: np.ndarray) -> np.ndarray:
        """Return the exponent shortly after ``states``: that of their attractor, if it survives."""
        return np.asarray(_exponents_from(self._onward, networks, states.copy()))


def walk_screened(
    landscape: CompiledLandscape,
    screens: ShortExponents,
    ceiling: float,
    walkers: Sample,
    steps: int,
    mix: np.ndarray,
    rng: np.random.Generator,
) -> tuple[np.ndarray, int]:
    """Move each walker in place. Returns its accepted moves, and how many orbits were followed."""

    def bar(exponents: np.ndarray) -> np.ndarray:
        """A network that looks worse than it is lets others pass that look as bad."""
        return np.maximum(exponents, ceiling) + _MARGIN

    networks, count = walkers.members, walkers.size
    early, states = screens.early(networks)
    onward = screens.onward(networks, states)
    left, accepted, followed = np.full(count, steps), np.zeros(count, np.int64), count
    while left.any():
        tries = np.minimum(left, _TRIES)
        who = np.repeat(np.arange(count), tries)
        trial = networks.take(who)
        change(trial, mix, landscape.ensemble.prior.moves, rng)

        # Does the walker's attractor survive?
        alive = np.flatnonzero(screens.onward(trial, states[who]) < bar(onward)[who])
        followed += len(alive)

        # Have the two orbits settled alike?
        new_early, new_states = screens.early(trial.take(alive))
        old_early = early[who[alive]]
        alike = (new_early < bar(old_early)) & (old_early < bar(new_early))
        alive, new_early, new_states = alive[alike], new_early[alike], new_states[alike]

        # Is λ low enough, and would the new attractor survive the way back?
        finalists, owners = trial.take(alive), who[alive]
        values = landscape.observable(finalists)
        new_onward = screens.onward(finalists, new_states)
        back = screens.onward(networks.take(owners), new_states) < bar(new_onward)
        good = np.flatnonzero((values < ceiling) & back)

        moved, first = np.unique(owners[good], return_index=True)
        won = good[first]
        accepted[moved[values[won] != walkers.values[moved]]] += 1
        tries[moved] = alive[won] - np.searchsorted(who, moved) + 1
        left -= tries
        for old, new in zip(networks, finalists, strict=True):
            old[moved] = new[won]
        walkers.values[moved], states[moved] = values[won], new_states[won]
        early[moved], onward[moved] = new_early[won], new_onward[won]
    return accepted, followed
