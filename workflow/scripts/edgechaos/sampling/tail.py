"""The tail of any observable: how likely is a value at or below a threshold, and who has one?

This is guided splitting, for an observable that may have ties, such as a count. Each member gets a
uniform label that breaks its ties, so that every level can keep half of the mass. A level then
holds all that is below its ceiling, and a share u of what is at it. The labels need not be stored,
since accepting a move up to the ceiling with chance u has the same effect on the walk.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.guided import SNAPSHOTS, guided_copies
from edgechaos.sampling.landscape import Landscape
from edgechaos.sampling.levels import Goal, nan_last
from edgechaos.sampling.sample import Sample

_KEPT_PER_LEVEL = 48
_PATIENCE, _HEADWAY = 16, 0.02  # so many levels must make this share of the way that is left
# How a descent ends
ARRIVED, FLAT, STUCK, SPENT = "arrived", "flat", "stuck", "spent"


@dataclass
class State:
    population: Sample
    pool: Sample  # the snapshots of this level
    kept: Sample  # some of the dropped members, standing for all of them
    values: np.ndarray  # of every dropped member
    log_mass: np.ndarray
    ceilings: np.ndarray  # of each level so far. There is none during the first draws
    mobility: np.ndarray  # of each member: the recent acceptance of its line
    accepted: np.ndarray
    tied_share: float = 1.0
    moves: int = 0  # of each member at this level
    wanted_moves: int = 0
    evaluations: int = 0
    ending: str = ""
    done: bool = False


class TailSplitting:
    """It halves the mass until half of what is left lies at or below ``threshold``.

    It begins with fresh draws, or else with the weighted sample ``start``. With ``levels`` it has
    also arrived after that many halvings. ``mix`` is the chance of each kind of move.
    """

    def __init__(
        self,
        landscape: Landscape,
        mix: np.ndarray,
        threshold: float,
        budget: SplittingBudget,
        rng: np.random.Generator,
        start: Sample | None = None,
        levels: int | None = None,
    ) -> None:
        self.landscape, self.threshold, self._ladder = landscape, threshold, np.cumsum(mix)[:-1]
        self.budget, self.rng, self.levels = budget, rng, levels
        empty = Sample(landscape.ensemble.draw(0, rng), np.zeros(0), np.zeros(0))
        self.state = State(empty, start or empty, empty, *np.zeros((5, 0)))
        if start is not None:
            self._next_level(np.ones(start.size))

    def progress(self) -> float:
        s = self.state
        spent = s.evaluations / self.budget.max_evaluations
        if self.levels:
            return max(spent, len(s.ceilings) / (self.levels + 1))
        finite = s.ceilings[np.isfinite(s.ceilings)]
        if len(finite) == 0:
            return spent
        return max(spent, Goal(self.threshold).share_done(finite[:1], finite[-1]))

    def advance(self) -> None:
        """Make one evaluation for each member, so that a slow observable can be interrupted."""
        self.state.evaluations += self.budget.population
        if len(self.state.ceilings) == 0:
            self._draw()
        else:
            self._sweep()

    def _draw(self) -> None:
        s, count = self.state, self.budget.population
        s.pool = s.pool.joined(self.landscape.draw(count, self.rng))
        if s.pool.size == SNAPSHOTS * count or self._is_spent():
            s.pool = s.pool.scaled(-np.log(s.pool.size / count))
            self._next_level(np.ones(s.pool.size))

    def _sweep(self) -> None:
        s = self.state
        self._move()
        s.moves += 1
        is_over = s.moves == s.wanted_moves or self._is_spent()
        if is_over or s.moves % -(-s.wanted_moves // SNAPSHOTS) == 0:
            s.pool = s.pool.joined(s.population)
        if is_over:
            snapshots = s.pool.size // s.population.size
            s.pool = s.pool.scaled(-np.log(snapshots))
            self._next_level(np.tile((s.mobility + s.accepted / s.moves) / 2, snapshots))

    def _move(self) -> None:
        """Give each member one Metropolis step under the ceiling."""
        s, rng = self.state, self.rng
        (members, values, _), ceiling = s.population, s.ceilings[-1]
        trial = type(members)(*map(np.copy, members))
        kinds = self._ladder.searchsorted(rng.random(len(values)), side="right")
        self.landscape.ensemble.propose(trial, kinds, rng)
        proposed = self.landscape.under(ceiling).observable(trial)
        depths = nan_last(proposed)
        may_tie = (nan_last(values) == ceiling) | (rng.random(len(values)) < s.tied_share)
        moved = np.flatnonzero((depths < ceiling) | ((depths == ceiling) & may_tie))
        s.accepted[moved] += proposed[moved] != values[moved]
        for old, new in zip((*members, values), (*trial, proposed), strict=True):
            old[moved] = new[moved]

    def _is_spent(self) -> bool:
        return self.state.evaluations >= self.budget.max_evaluations

    def _next_level(self, mobility: np.ndarray) -> None:
        s = self.state
        values, labels = nan_last(s.pool.values), self.rng.random(s.pool.size)
        if len(s.ceilings):
            labels[values == s.ceilings[-1]] *= s.tied_share
        order = np.lexsort((labels, values))
        ladder = np.cumsum(np.exp(s.pool.log_mass[order] - s.pool.log_mass.max()))
        # The first member that is dropped sets the ceiling, which keeps the masses unbiased.
        count = min(max(int(np.searchsorted(ladder, ladder[-1] / 2)), 1), len(order) - 1)
        ceiling = values[order[count]]
        s.ending = self._ending(values, ceiling)
        s.ceilings = np.append(s.ceilings, ceiling)
        if s.ending:
            in_the_tail = values <= max(self.threshold, np.min(values))
            self._drop(s.pool.take(~in_the_tail), 2 * _KEPT_PER_LEVEL)
            self._drop(s.pool.take(in_the_tail), self.budget.population)
            s.done = True
            return
        self._drop(s.pool.take(order[count:]), _KEPT_PER_LEVEL)
        s.tied_share = float(labels[order[count]])
        # Fixed before the level begins: stopping on its own accepted moves would bias it.
        acceptance = s.accepted.mean() / s.moves if s.moves else 0.2
        wanted = min(self.budget.max_moves, self.budget.accepted_moves / max(acceptance, 1e-9))
        survivors = s.pool.take(order[:count]), mobility[order[:count]]
        s.population, s.mobility = guided_copies(*survivors, self.budget.population, self.rng)
        s.pool, s.accepted = s.pool.emptied(), np.zeros(self.budget.population)
        s.moves, s.wanted_moves = 0, int(np.ceil(wanted))

    def _ending(self, values: np.ndarray, ceiling: float) -> str:
        """Say how the descent ends at the level that has these values, or nothing if it goes on."""
        earlier, best = self.state.ceilings, values.min()
        if ceiling <= self.threshold or len(earlier) == self.levels:
            return ARRIVED
        if len(earlier) == 0 and best == values.max():
            return FLAT
        if self._is_spent():
            return SPENT
        if len(earlier) >= _PATIENCE and best > self.threshold:
            left = 0 if self.levels else ceiling - self.threshold
            if best == earlier[-_PATIENCE] or earlier[-_PATIENCE] - best < _HEADWAY * left < np.inf:
                return STUCK
        return ""

    def _drop(self, dropped: Sample, keep: int) -> None:
        s = self.state
        if dropped.size > 0:
            s.values = np.concatenate([s.values, dropped.values])
            s.log_mass = np.concatenate([s.log_mass, dropped.log_mass])
            s.kept = s.kept.joined(dropped.resampled(min(keep, dropped.size), self.rng))
