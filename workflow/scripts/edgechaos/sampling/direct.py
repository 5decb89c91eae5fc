"""Direct sampling: a histogram of the observable over independent draws.

A bin with h hits among n draws has the probability h/n, with a relative error of about 1/√h.
This is plain Monte Carlo (Metropolis and Ulam, J. Am. Stat. Assoc. 44, 335, 1949).
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.sampling.landscape import Landscape

_CHUNK = 1024


@dataclass
class State:
    counts: np.ndarray
    done: bool = False


class Direct:
    def __init__(
        self, landscape: Landscape, draws: int, edges: np.ndarray, rng: np.random.Generator
    ) -> None:
        self.landscape, self.draws, self.edges, self.rng = landscape, draws, edges, rng
        self.state = State(np.zeros(len(edges) + 1, np.int64), done=draws == 0)

    def progress(self) -> float:
        return float(self.state.counts.sum() / max(self.draws, 1))

    def advance(self) -> None:
        s = self.state
        count = min(_CHUNK, self.draws - int(s.counts.sum()))
        values = self.landscape.draw(count, self.rng).values
        bins = np.searchsorted(self.edges, values, side="right")
        s.counts += np.bincount(bins, minlength=len(s.counts))
        s.done = bool(s.counts.sum() == self.draws)
