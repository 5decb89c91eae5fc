"""Direct sampling: a histogram of λ over independent draws from the prior, and how many to make.

A bin with h hits among n draws has the probability h/n, with a relative error of about 1/√h.
This is plain Monte Carlo (Metropolis and Ulam, J. Am. Stat. Assoc. 44, 335, 1949).
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from edgechaos.stability.grid import bin_of

if TYPE_CHECKING:  # planning needs no numba
    from edgechaos.stability.landscape import Landscape

ENOUGH_HITS = 100  # stable networks among the direct draws, for them to be the only check
FEWEST_HITS = 5  # for them to be a check at all
GROUPS = 50  # into which draws that are kept are sorted, for the jackknife
_WORTHWHILE_HITS = 60  # to be expected, or else no draws are made. The pilots may be low by half
_PLENTY_OF_HITS = 2500
_WORTHWHILE_GAIN = 2  # in precision, for draws to be made after splitting has had its turn
_CHUNK = 1024


def direct_draws(guess: float, budget: int) -> int:
    """How many networks to draw from the prior, given a guess of P(λ<0)."""
    if guess == 0:  # with no hit either, they give an upper bound
        return budget
    if guess * budget < _WORTHWHILE_HITS:
        return 0
    return int(min(budget, _PLENTY_OF_HITS / guess))


def would_beat_splitting(expected_hits: float, error: float) -> bool:
    """``error`` is that of log10 P(λ<0) by splitting, and NaN if that gave no estimate."""
    if expected_hits < FEWEST_HITS / 2:
        return False
    return math.isnan(error) or error > _WORTHWHILE_GAIN / math.sqrt(expected_hits) / math.log(10)


@dataclass
class State:
    counts: np.ndarray
    done: bool = False


class Direct:
    def __init__(
        self, landscape: "Landscape", draws: int, edges: np.ndarray, rng: np.random.Generator
    ) -> None:
        self.landscape, self.draws, self.edges, self.rng = landscape, draws, edges, rng
        self.state = State(np.zeros(len(edges) + 1, np.int64), done=draws == 0)

    def progress(self) -> float:
        return float(self.state.counts.sum() / max(self.draws, 1))

    def advance(self) -> None:
        s = self.state
        count = min(_CHUNK, self.draws - int(s.counts.sum()))
        values = self.landscape.draw(count, self.rng).values
        s.counts += np.bincount(bin_of(self.edges, values), minlength=len(s.counts))
        s.done = bool(s.counts.sum() == self.draws)
