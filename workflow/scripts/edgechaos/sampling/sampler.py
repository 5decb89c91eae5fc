"""What all samplers have in common, so that a job can save and resume any of them."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from edgechaos.sampling.landscape import Observable
from edgechaos.sampling.sample import Members, rows_of


class Sampler(Protocol):
    """It works in short, deterministic steps. ``state`` is a dataclass with a field ``done``."""

    state: Any
    rng: np.random.Generator

    def advance(self) -> None: ...

    def progress(self) -> float: ...


class Drive(Protocol):
    def __call__(self, sampler: Sampler, part: str = "main") -> Any:
        """Run a sampler to its end, and return its state. ``part`` tells several apart."""


def to_the_end(sampler: Sampler, part: str = "main") -> Any:
    """Drive a sampler, and no more. A job also reports progress and saves checkpoints."""
    while not sampler.state.done:
        sampler.advance()
    return sampler.state


@dataclass
class Measured:
    results: np.ndarray
    finished: int = 0
    done: bool = False


class Batches:
    """It measures many members in the shape of a sampler, so that it can be resumed too."""

    def __init__(self, measure: Observable, members: Members, rng: np.random.Generator) -> None:
        self.measure, self.members, self.rng = measure, members, rng
        count = len(members[0])
        self.state = Measured(np.zeros(count), done=count == 0)

    def progress(self) -> float:
        return self.state.finished / max(len(self.state.results), 1)

    def advance(self) -> None:
        s = self.state
        indices = np.arange(s.finished, min(s.finished + 8, len(s.results)))
        s.results[indices] = self.measure(rows_of(self.members, indices))
        s.finished += len(indices)
        s.done = s.finished == len(s.results)
