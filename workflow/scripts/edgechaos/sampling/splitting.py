"""Multilevel splitting: follow a population down into the tail of an observable v.

At each level the lowest third survives, is copied up to full size, and moves under the new
threshold. With thresholds L₁ > L₂ > …, P(v < Lₙ) = Π P(v < Lᵢ | v < Lᵢ₋₁), and each factor is the
share that survived. What is dropped on the way, with its level's mass, is a weighted sample of the
ensemble. Unlike a multicanonical walk, this needs no return from the tail to be right on average.

Au and Beck, Probab. Eng. Mech. 16, 263 (2001), where it is called subset simulation; Cérou and
Guyader, Stoch. Anal. Appl. 25, 417 (2007), for thresholds that are chosen on the way.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.levels import Dropped, Goal, Level, LevelWalk, nan_last
from edgechaos.sampling.sample import Sample

_SURVIVORS = 1 / 3
_CHUNK = 512  # evaluations between looks at whether a level has mixed
_HEADWAY = 0.02


class Patience(NamedTuple):
    """A run gives up if it is above ``mark``, and so many levels have hardly brought it nearer."""

    levels: int
    mark: float


@dataclass
class State(Dropped):
    threshold: float = np.inf
    sweeps: int = 0  # at this level
    accepted: int = 0
    evaluations: int = 0
    thresholds: np.ndarray = field(default_factory=lambda: np.zeros(0))
    stalled: bool = False
    converged: bool = False
    done: bool = False


class Splitting:
    """It descends from a fresh sample of the ensemble until it has reached its goal."""

    def __init__(
        self,
        walk: LevelWalk,
        start: Sample,
        goal: Goal,
        budget: SplittingBudget,
        rng: np.random.Generator,
        patience: Patience | None = None,
    ) -> None:
        self.walk, self.goal, self.budget, self.rng = walk, goal, budget, rng
        self.patience, self.start = patience, start.values
        self.state = State(
            population=start,
            kept=start.emptied(),
            values=np.zeros(0),
            log_mass=np.zeros(0),
            evaluations=start.size,
        )
        self._next_level()

    def progress(self) -> float:
        s = self.state
        spent = s.evaluations / self.budget.max_evaluations
        return max(spent, self.goal.share_done(self.start, s.threshold))

    def advance(self) -> None:
        s, budget = self.state, self.budget
        sweeps = min(max(1, _CHUNK // budget.population), budget.max_moves - s.sweeps)
        moved = self.walk(s.population, Level(s.threshold), sweeps, self.rng)
        s.sweeps += moved.steps
        s.accepted += int(moved.accepted.sum())
        s.evaluations += moved.evaluations
        mixed = s.accepted >= budget.accepted_moves * budget.population
        if mixed or s.sweeps >= budget.max_moves or s.evaluations >= budget.max_evaluations:
            self._next_level()

    def _next_level(self) -> None:
        s = self.state
        values = nan_last(s.population.values)
        ranked = np.sort(values)
        # The threshold is the first value that is dropped, which makes the survivors' share an
        # unbiased estimate. Copies that never moved tie, and survive or go together.
        higher = ranked[int(_SURVIVORS * len(ranked)) :]
        higher = higher[higher > ranked[0]]
        all_tie = len(higher) == 0
        threshold = np.inf if all_tie else float(higher[0])
        survivors = values < threshold
        s.converged = self.goal.is_reached(s, s.population, survivors)
        if self.patience and ranked[0] > self.patience.mark:
            s.stalled = all_tie or self._stalls_at(threshold, self.patience)
        s.drop(s.population.take(~survivors), self.rng)
        spent = s.evaluations >= self.budget.max_evaluations
        if s.converged or s.stalled or all_tie or spent:
            s.drop(s.population.take(survivors), self.rng)
            s.done = True
            return
        s.population = s.population.take(survivors).resampled(self.budget.population, self.rng)
        s.threshold, s.sweeps, s.accepted = threshold, 0, 0

    def _stalls_at(self, threshold: float, patience: Patience) -> bool:
        """Note the threshold, and compare it with that of some levels ago."""
        s = self.state
        s.thresholds = np.append(s.thresholds, threshold)
        if len(s.thresholds) <= patience.levels:
            return False
        earlier = s.thresholds[-1 - patience.levels]
        return bool(threshold - patience.mark > (1 - _HEADWAY) * (earlier - patience.mark))
