"""Multilevel splitting (subset simulation): follow a population down into the tail of λ.

At each level the most stable third survives, is copied up to full size, and moves under the
threshold. What is dropped on the way, with its level's mass, is a weighted sample of D(λ).
Unlike a multicanonical walk, this needs no return from the tail in order to be right on average.
"""

from dataclasses import dataclass, field

import numpy as np

from edgechaos.config.schema import Descent
from edgechaos.model.objective import Objective
from edgechaos.sampling.metropolis import Ensemble
from edgechaos.sampling.sample import Sample

_SURVIVORS = 1 / 3
_KEPT_PER_LEVEL, _MOST_KEPT = 24, 1000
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
        if count := len(dropped.values):
            self.values = np.concatenate([self.values, dropped.values])
            self.log_mass = np.concatenate([self.log_mass, dropped.log_mass])
            self.kept = self.kept.joined(dropped.resampled(min(keep, count), rng))
        if (count := len(self.kept.values)) > _MOST_KEPT:  # bounds the memory of a deep descent
            self.kept = self.kept.take(rng.random(count) < 0.5).scaled(np.log(2))


def arrived(dropped: Dropped, level: Sample, survivors: np.ndarray, goal: float | None) -> bool:
    """Are the survivors below the goal, or without one, past the end of the automatic window?"""
    if goal is not None:
        return bool(np.all(level.values[survivors] < goal))
    stable = np.concatenate([each.log_mass[each.values < 0] for each in (dropped, level)])
    left = np.logaddexp.reduce(level.log_mass[survivors])
    return bool(left < np.logaddexp.reduce(stable) + np.log(_PAST_THE_WINDOW))


def descended(start: np.ndarray, threshold: float, goal: float | None) -> float:
    """The rough share of the work that is done. Levels get slower as they get deeper."""
    top = float(np.median(np.nan_to_num(start, neginf=-9))) if len(start) else 0.0
    goal = -0.1 if goal is None else goal
    return min(max((top - threshold) / (top - goal), 0), 0.99) ** 2 if top > goal else 0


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

    With ``patience``, it gives up when so many levels have not gone a fiftieth of the way to λ = 0.
    """

    def __init__(
        self,
        objective: Objective,
        start: Sample,
        goal: float | None,
        effort: Descent,
        mix: np.ndarray,
        rng: np.random.Generator,
        patience: int | None = None,
    ) -> None:
        self.objective, self.goal, self.effort, self.rng = objective, goal, effort, rng
        self.mix, self.patience, self.start = np.array([mix, mix]), patience, start.values
        nothing = Sample.empty(*start.sources.shape[1:])
        self.state = State(start, nothing, np.zeros(0), np.zeros(0), evaluations=len(start.values))
        self._next_level()

    def progress(self) -> float:
        s = self.state
        spent = s.evaluations / self.effort.max_evaluations
        return max(spent, descended(self.start, s.threshold, self.goal))

    def advance(self) -> None:
        s, effort = self.state, self.effort
        sweeps = min(max(1, 512 // effort.population), effort.max_moves - s.sweeps)
        ensemble = Ensemble(np.array([s.threshold]), np.array([0, -np.inf]), self.mix)
        moved = s.population.walk(self.objective, ensemble, sweeps, self.rng)
        s.sweeps += sweeps
        s.accepted += int(moved.accepted.sum())
        s.evaluations += sweeps * effort.population
        mixed = s.accepted >= effort.accepted_moves * effort.population
        if mixed or s.sweeps >= effort.max_moves or s.evaluations >= effort.max_evaluations:
            self._next_level()

    def _next_level(self) -> None:
        s = self.state
        values = np.where(np.isnan(s.population.values), np.inf, s.population.values)
        ranked = np.sort(values)
        # The threshold is the first value that is dropped, which makes the survivors' share an
        # unbiased estimate. Copies that never moved tie, and survive or go together.
        higher = ranked[int(_SURVIVORS * len(ranked)) :]
        higher = higher[higher > ranked[0]]
        survivors = values < (higher[0] if len(higher) else np.inf)
        s.converged = arrived(s, s.population, survivors, self.goal)
        if self.patience and ranked[0] > 0:
            s.thresholds = np.append(s.thresholds, higher[:1])
            before = s.thresholds[: -self.patience][-1:]
            s.stalled = len(higher) == 0 or bool((higher[0] > 0.98 * before).any())
        s.drop(s.population.take(~survivors), self.rng)
        if (
            s.converged
            or s.stalled
            or len(higher) == 0
            or s.evaluations >= self.effort.max_evaluations
        ):
            s.drop(s.population.take(survivors), self.rng)
            s.done = True
            return
        s.population = s.population.take(survivors).resampled(self.effort.population, self.rng)
        s.threshold, s.sweeps, s.accepted = float(higher[0]), 0, 0
