"""What both kinds of splitting share: a goal, a way to move within a level, and what is dropped."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from edgechaos.sampling.landscape import Bias, Landscape
from edgechaos.sampling.sample import Sample

_KEPT_PER_LEVEL, _MOST_KEPT = 24, 1000


class Level(NamedTuple):
    """What a walk is told of the level that it walks in."""

    ceiling: float
    acceptance: float = 1.0  # at the level before
    steps_taken: int = 0


class Moved(NamedTuple):
    accepted: np.ndarray  # by each member
    steps: int  # of each member
    evaluations: int


class LevelWalk(Protocol):
    """A way to move that leaves the ensemble below the level's ceiling as it is."""

    def __call__(
        self, walkers: Sample, level: Level, steps: int, rng: np.random.Generator
    ) -> Moved:
        """Move every member in place, by at least ``steps`` steps."""


@dataclass(frozen=True)
class PlainWalk:
    """It takes Metropolis steps. A subclass may choose other moves than the plainest."""

    landscape: Landscape

    def mix(self, level: Level) -> np.ndarray:
        """Return the chance of each kind of move."""
        return np.ones(1)

    def __call__(
        self, walkers: Sample, level: Level, steps: int, rng: np.random.Generator
    ) -> Moved:
        bias = Bias.below(level.ceiling, self.mix(level))
        accepted = self.landscape.walk(walkers, bias, steps, rng).accepted.sum(axis=1)
        return Moved(accepted, steps, steps * walkers.size)


@dataclass
class Dropped:
    """A population, and what it has left behind."""

    population: Sample
    kept: Sample  # some of the dropped members, standing for all of them
    values: np.ndarray  # of every dropped member
    log_mass: np.ndarray

    def drop(self, dropped: Sample, rng: np.random.Generator, keep: int = _KEPT_PER_LEVEL) -> None:
        if dropped.size > 0:
            self.values = np.concatenate([self.values, dropped.values])
            self.log_mass = np.concatenate([self.log_mass, dropped.log_mass])
            self.kept = self.kept.joined(dropped.resampled(min(keep, dropped.size), rng))
        if self.kept.size > _MOST_KEPT:  # bounds the memory of a long run
            self.kept = self.kept.take(rng.random(self.kept.size) < 0.5).scaled(np.log(2))


@dataclass(frozen=True)
class Goal:
    """A descent ends once its survivors are all below this value."""

    value: float

    def is_reached(self, dropped: Dropped, level: Sample, survivors: np.ndarray) -> bool:
        return bool(np.all(level.values[survivors] < self.value))

    def share_done(self, start: np.ndarray, threshold: float) -> float:
        """Guess the share of the work that is done. Levels get slower as they get deeper."""
        top = float(np.median(np.nan_to_num(start, neginf=-9))) if len(start) else 0.0
        if top <= self.value:
            return 0
        return min(max((top - threshold) / (top - self.value), 0), 0.99) ** 2


def nan_last(values: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(values), np.inf, values)
