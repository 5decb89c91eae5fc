"""Multilevel splitting: follow a population down into the tail of λ.

At each level the most stable third survives, is copied up to full size, and moves under the new
threshold. With thresholds L₁ > L₂ > …, P(λ < Lₙ) = Π P(λ < Lᵢ | λ < Lᵢ₋₁), and each factor is the
share that survived. What is dropped on the way, with its level's mass, is a weighted sample of
D(λ). Unlike a multicanonical walk, this needs no return from the tail to be right on average.

Au and Beck, Probab. Eng. Mech. 16, 263 (2001), where it is called subset simulation; Cérou and
Guyader, Stoch. Anal. Appl. 25, 417 (2007), for thresholds that are chosen on the way.
"""

from dataclasses import dataclass, field

import numpy as np

from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.sample import Sample
from edgechaos.stability.walks import Level, LevelWalk

_SURVIVORS = 1 / 3
_KEPT_PER_LEVEL, _MOST_KEPT = 24, 1000
_CHUNK = 512  # evaluations between looks at whether a level has mixed
_HEADWAY = 0.02  # the share of the way to λ = 0 that a patient run must make
# The paper's automatic window ends at D(λ)/D(0) = 1e-2. This much of the stable mass is past it.
_PAST_THE_WINDOW = 2e-3


@dataclass
class Dropped:
    """A population, and what it has left behind."""

    population: Sample
    kept: Sample  # some of the dropped networks, standing for all of them
    values: np.ndarray  # of every dropped network
    log_mass: np.ndarray

    def drop(self, dropped: Sample, rng: np.random.Generator, keep: int = _KEPT_PER_LEVEL) -> None:
        if dropped.size > 0:
            self.values = np.concatenate([self.values, dropped.values])
            self.log_mass = np.concatenate([self.log_mass, dropped.log_mass])
            self.kept = self.kept.joined(dropped.resampled(min(keep, dropped.size), rng))
        if self.kept.size > _MOST_KEPT:  # bounds the memory of a long run
            self.kept = self.kept.take(rng.random(self.kept.size) < 0.5).scaled(np.log(2))


def escapes_last(values: np.ndarray) -> np.ndarray:
    """An orbit that escapes ranks above all others."""
    return np.where(np.isnan(values), np.inf, values)


def arrived(dropped: Dropped, level: Sample, survivors: np.ndarray, goal: float | None) -> bool:
    """Are the survivors below the goal, or without one, past the end of the automatic window?"""
    if goal is not None:
        return bool(np.all(level.values[survivors] < goal))
    stable = np.concatenate([each.log_mass[each.values < 0] for each in (dropped, level)])
    left = np.logaddexp.reduce(level.log_mass[survivors])
    return bool(left < np.logaddexp.reduce(stable) + np.log(_PAST_THE_WINDOW))


def share_done(start: np.ndarray, threshold: float, goal: float | None) -> float:
    """Roughly. Levels get slower as they get deeper."""
    top = float(np.median(np.nan_to_num(start, neginf=-9))) if len(start) else 0.0
    goal = -0.1 if goal is None else goal
    if top <= goal:
        return 0
    return min(max((top - threshold) / (top - goal), 0), 0.99) ** 2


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
    """Descend from a fresh sample of the prior until all members are below ``goal``.

    With ``patience``, it gives up when so many levels have made next to no headway.
    """

    def __init__(
        self,
        walk: LevelWalk,
        start: Sample,
        goal: float | None,
        budget: SplittingBudget,
        rng: np.random.Generator,
        patience: int | None = None,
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
        return max(spent, share_done(self.start, s.threshold, self.goal))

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
        values = escapes_last(s.population.values)
        ranked = np.sort(values)
        # The threshold is the first value that is dropped, which makes the survivors' share an
        # unbiased estimate. Copies that never moved tie, and survive or go together.
        higher = ranked[int(_SURVIVORS * len(ranked)) :]
        higher = higher[higher > ranked[0]]
        all_tie = len(higher) == 0
        threshold = np.inf if all_tie else float(higher[0])
        survivors = values < threshold
        s.converged = arrived(s, s.population, survivors, self.goal)
        if self.patience and ranked[0] > 0:
            s.stalled = all_tie or self._stalls_at(threshold, self.patience)
        s.drop(s.population.take(~survivors), self.rng)
        spent = s.evaluations >= self.budget.max_evaluations
        if s.converged or s.stalled or all_tie or spent:
            s.drop(s.population.take(survivors), self.rng)
            s.done = True
            return
        s.population = s.population.take(survivors).resampled(self.budget.population, self.rng)
        s.threshold, s.sweeps, s.accepted = threshold, 0, 0

    def _stalls_at(self, threshold: float, patience: int) -> bool:
        """Note the threshold, and compare it with that of ``patience`` levels ago."""
        s = self.state
        s.thresholds = np.append(s.thresholds, threshold)
        if len(s.thresholds) <= patience:
            return False
        return bool(threshold > (1 - _HEADWAY) * s.thresholds[-1 - patience])
