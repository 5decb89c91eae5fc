"""Direct sampling: count the stable networks among independent draws from the prior."""

from dataclasses import dataclass

import numpy as np

from edgechaos.model.objective import Objective
from edgechaos.model.prior import Prior
from edgechaos.sampling.sample import Sample


@dataclass
class State:
    draws: int = 0
    stable: int = 0
    done: bool = False


class Direct:
    def __init__(
        self, objective: Objective, prior: Prior, draws: int, rng: np.random.Generator
    ) -> None:
        self.objective, self.prior, self.draws, self.rng = objective, prior, draws, rng
        self.state = State(done=draws == 0)

    def progress(self) -> float:
        return self.state.draws / max(self.draws, 1)

    def advance(self) -> None:
        s, count = self.state, min(1024, self.draws - self.state.draws)
        s.stable += int(
            (Sample.from_prior(self.objective, count, self.prior, self.rng).values < 0).sum()
        )
        s.draws += count
        s.done = s.draws == self.draws
