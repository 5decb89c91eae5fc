"""What all samplers have in common, so that a job can save and resume any of them."""

from typing import Any, Protocol

import numpy as np


class Sampler(Protocol):
    """Works in short, deterministic steps. ``state`` is a dataclass with a field ``done``."""

    state: Any
    rng: np.random.Generator

    def advance(self) -> None: ...

    def progress(self) -> float: ...


class Drive(Protocol):
    def __call__(self, sampler: Sampler, part: str = "main") -> Any:
        """Run a sampler to its end, and return its state. ``part`` tells several apart."""


def to_the_end(sampler: Sampler, part: str = "main") -> Any:
    """The plainest ``Drive``. That of a job also reports progress and saves checkpoints."""
    while not sampler.state.done:
        sampler.advance()
    return sampler.state
