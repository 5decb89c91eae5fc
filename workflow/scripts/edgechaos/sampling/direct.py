"""Direct sampling: a histogram of λ over independent draws from the prior."""

from dataclasses import dataclass

import numpy as np

from edgechaos.model.grid import bin_of
from edgechaos.model.objective import Objective
from edgechaos.model.prior import Prior
from edgechaos.sampling.sample import Sample


@dataclass
class State:
    counts: np.ndarray
    done: bool = False


class Direct:
    def __init__(
        self,
        objective: Objective,
        prior: Prior,
        draws: int,
        edges: np.ndarray,
        rng: np.random.Generator,
    ) -> None:
        self.objective, self.prior, self.rng = objective, prior, rng
        self.draws, self.edges = draws, edges
        self.state = State(np.zeros(len(edges) + 1, np.int64), done=draws == 0)

    def progress(self) -> float:
        return float(self.state.counts.sum() / max(self.draws, 1))

    def advance(self) -> None:
        s, count = self.state, min(1024, self.draws - int(self.state.counts.sum()))
        values = Sample.from_prior(self.objective, count, self.prior, self.rng).values
        s.counts += np.bincount(bin_of(self.edges, values), minlength=len(s.counts))
        s.done = bool(s.counts.sum() == self.draws)
