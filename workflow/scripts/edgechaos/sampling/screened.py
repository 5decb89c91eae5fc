"""A walk among stable networks that rejects most proposals without computing their λ.

Few proposals are accepted there, for two reasons that show early: the walker's attractor does not
survive the change, or the new orbit has not found it by the end of the transient. A move has to
pass both screens in both directions, which keeps detailed balance whatever the screens get wrong.
"""

import numpy as np

from edgechaos.model.glance import Glances
from edgechaos.model.objective import Objective, evaluate
from edgechaos.sampling.metropolis import change
from edgechaos.sampling.sample import Sample

_MARGIN = 0.025  # for the noise of a glance
_TRIES = 6  # of a walker at once. Those after the first to be accepted are not steps


def walk_screened(
    objective: Objective,
    glances: Glances,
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

    networks, count = walkers.networks, len(walkers.values)
    early, states = glances.early(networks)
    onward = glances.onward(networks, states)
    left, accepted, followed = np.full(count, steps), np.zeros(count, np.int64), count
    while left.any():
        tries = np.minimum(left, _TRIES)
        who = np.repeat(np.arange(count), tries)
        trial = networks.take(who)
        change(trial, mix, objective.rewire, rng)

        alive = np.flatnonzero(glances.onward(trial, states[who]) < bar(onward)[who])
        followed += len(alive)
        new_early, new_states = glances.early(trial.take(alive))
        old_early = early[who[alive]]
        alike = (new_early < bar(old_early)) & (old_early < bar(new_early))
        alive, new_early, new_states = alive[alike], new_early[alike], new_states[alike]

        finalists, owners = trial.take(alive), who[alive]
        values, new_onward = evaluate(objective, finalists), glances.onward(finalists, new_states)
        back = glances.onward(networks.take(owners), new_states) < bar(new_onward)
        good = np.flatnonzero((values < ceiling) & back)
        moved, first = np.unique(owners[good], return_index=True)
        won = good[first]

        accepted[moved] += values[won] != walkers.values[moved]
        tries[moved] = alive[won] - np.searchsorted(who, moved) + 1
        left -= tries
        olds = (*networks, walkers.values, early, states, onward)
        for old, new in zip(
            olds, (*finalists, values, new_early, new_states, new_onward), strict=True
        ):
            old[moved] = new[won]
    return accepted, followed
