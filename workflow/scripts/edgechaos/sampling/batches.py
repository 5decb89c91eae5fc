"""A long list of measurements in the shape of a sampler, so that it can be checkpointed too."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass
class State:
    results: np.ndarray
    finished: int = 0
    done: bool = False


class Batches:
    """Fills ``state.results`` with a measure of each network, a few at a time."""

    def __init__(
        self,
        measure: Callable[[Any], np.ndarray],
        networks: Any,
        rng: np.random.Generator,
    ) -> None:
        self.measure, self.networks, self.rng = measure, networks, rng
        count = len(networks.sources)
        self.state = State(np.zeros(count), done=count == 0)

    def progress(self) -> float:
        return self.state.finished / max(len(self.state.results), 1)

    def advance(self) -> None:
        s = self.state
        indices = np.arange(s.finished, min(s.finished + 8, len(s.results)))
        s.results[indices] = self.measure(self.networks.take(indices))
        s.finished += len(indices)
        s.done = s.finished == len(s.results)
