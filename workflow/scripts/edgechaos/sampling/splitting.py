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
class State:
    population: Sample
    kept: Sample  # some of the dropped networks, standing for all of them
    values: np.ndarray  # of every dropped network
    log_mass: np.ndarray
    threshold: float
    sweeps: int = 0  # at this level
    accepted: int = 0
    evaluations: int = 0
    thresholds: np.ndarray = field(default_factory=lambda: np.zeros(0))
    stalled: bool = False
    converged: bool = False
    done: bool = False


class Splitting:
    """Descend from ``start``, which lies below ``ceiling``, until all members are below ``goal``.

    Without a goal, the descent goes past the end of the automatic window. With
    ``patience``, it gives up when so many levels have not gone a fiftieth of the way to λ = 0.
    """

    def __init__(
        self,
        objective: Objective,
        start: Sample,
        ceiling: float,
        goal: float | None,
        effort: Descent,
        mix: np.ndarray,
        rng: np.random.Generator,
        patience: int | None = None,
    ) -> None:
        self.patience = patience
        self.objective, self.goal, self.effort, self.rng = objective, goal, effort, rng
        self.mix = np.array([mix, mix], dtype=float)
        nothing = Sample.empty(*start.sources.shape[1:])
        self.state = State(nothing, nothing, np.zeros(0), np.zeros(0), ceiling)
        if len(start.values) == 0:
            self.state.done = True
        elif ceiling == np.inf:  # fresh from the prior, so there are no copies to move apart
            self.state.population, self.state.evaluations = start, len(start.values)
            self._next_level()
        else:
            self.state.population = start.resampled(effort.population, rng)
        self.top = (
            float(np.median(np.nan_to_num(start.values, neginf=-9))) if len(start.values) else 0.0
        )

    def progress(self) -> float:
        s, goal = self.state, -0.1 if self.goal is None else self.goal
        descended = (self.top - s.threshold) / (self.top - goal) if self.top > goal else 0
        # Levels get slower as they get deeper.
        return max(s.evaluations / self.effort.max_evaluations, min(max(descended, 0), 0.99) ** 2)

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

    def _arrived(self, survivors: np.ndarray) -> bool:
        s = self.state
        if self.goal is not None:
            return bool(np.all(s.population.values[survivors] < self.goal))
        stable = np.concatenate(
            [s.log_mass[s.values < 0], s.population.log_mass[s.population.values < 0]]
        )
        left = np.logaddexp.reduce(s.population.log_mass[survivors])
        return bool(left < np.logaddexp.reduce(stable) + np.log(_PAST_THE_WINDOW))

    def _next_level(self) -> None:
        s = self.state
        values = np.where(np.isnan(s.population.values), np.inf, s.population.values)
        ranked = np.sort(values)
        # The threshold is the first value that is dropped, which makes the survivors' share an
        # unbiased estimate. Copies that never moved tie, and survive or go together.
        higher = ranked[int(_SURVIVORS * len(ranked)) :]
        higher = higher[higher > ranked[0]]
        survivors = values < (higher[0] if len(higher) else np.inf)
        s.converged = self._arrived(survivors)
        if self.patience and ranked[0] > 0:
            s.thresholds = np.append(s.thresholds, higher[:1])
            before = s.thresholds[: -self.patience][-1:]
            s.stalled = len(higher) == 0 or bool((higher[0] > 0.98 * before).any())
        if (
            s.converged
            or s.stalled
            or len(higher) == 0
            or s.evaluations >= self.effort.max_evaluations
        ):
            self._drop(~survivors)
            self._drop(survivors)
            s.done = True
            return
        self._drop(~survivors)
        s.population = s.population.take(survivors).resampled(self.effort.population, self.rng)
        s.threshold, s.sweeps, s.accepted = float(higher[0]), 0, 0

    def _drop(self, which: np.ndarray) -> None:
        s, dropped = self.state, self.state.population.take(which)
        if which.any():
            s.values = np.concatenate([s.values, dropped.values])
            s.log_mass = np.concatenate([s.log_mass, dropped.log_mass])
            s.kept = s.kept.joined(
                dropped.resampled(min(_KEPT_PER_LEVEL, int(which.sum())), self.rng)
            )
        if len(s.kept.values) > _MOST_KEPT:  # bounds the memory of a very deep descent
            s.kept = s.kept.take(self.rng.random(len(s.kept.values)) < 0.5).scaled(np.log(2))
