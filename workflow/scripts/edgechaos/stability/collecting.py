"""Direct sampling that keeps the networks. Where stable ones are common, no walk is as cheap.

The draws are dealt out to groups, which serve as the replicas of a jackknife. Eight in a row have
the same links, which halves their cost, and they go to the same group.

A group sorts its draws into strata by λ, and keeps the first few of each. If it had h in a stratum
and kept m, each of those stands for h/m draws. The stable networks are one stratum, and get most
of the room. Above zero the strata widen, since a network is less and less likely to have a small
γ. This is double sampling (Neyman, J. Am. Stat. Assoc. 33, 101, 1938).
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.models.maps import lyapunov
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.vector.layout import SHARING
from edgechaos.sampling.sample import Sample
from edgechaos.stability.direct_draws import GROUPS
from edgechaos.stability.grid import bin_of

_EDGES = np.array([0, 2, 8, 32])  # of the strata, in λ times the steps that it is measured over
_ROOMS = np.array([1, 0.1, 0.1, 0.05, 0.05])
_LINKS_PER_CHUNK = 100_000


@dataclass
class State:
    kept: Sample
    groups: np.ndarray  # of the networks that were kept
    counts: np.ndarray  # (groups, strata): the draws, whether they were kept or not
    done: bool = False


class Collecting:
    """It draws until it has ``wanted`` stable networks, or has made ``most_draws``."""

    def __init__(
        self,
        dynamics: Dynamics,
        prior: Prior,
        wanted: int,
        most_draws: int,
        rng: np.random.Generator,
    ) -> None:
        self.prior, self.rng = prior.under(dynamics), rng
        self.wanted, self.most_draws = wanted, most_draws
        N, k = prior.size
        self.exponent = lyapunov.of_prior(dynamics, prior, shared=True)
        self.edges = _EDGES / dynamics.steps
        self.rooms = np.ceil(wanted * _ROOMS / GROUPS).astype(int)
        self.chunk = SHARING * max(_LINKS_PER_CHUNK // (SHARING * N * k), GROUPS)
        counts = np.zeros((GROUPS, len(_ROOMS)), np.int64)
        self.state = State(self._draw(SHARING).emptied(), np.zeros(0, np.int64), counts)

    @property
    def draws(self) -> int:
        return int(self.state.counts.sum())

    def progress(self) -> float:
        stable = self.state.counts[:, 0].sum()
        return float(max(self.draws / self.most_draws, stable / self.wanted))

    def _draw(self, count: int) -> Sample:
        networks = self.prior.draw(count, self.rng, SHARING)
        return Sample(networks, self.exponent(networks), np.zeros(count))

    def advance(self) -> None:
        s = self.state
        new = self._draw(min(self.chunk, self.most_draws - self.draws))
        groups = (self.draws + np.arange(new.size)) // SHARING % GROUPS
        strata = bin_of(self.edges, new.values)
        has_room = s.counts < self.rooms
        taken, chosen = s.counts.copy(), []
        for n in np.flatnonzero(has_room[groups, strata]):
            taken[groups[n], strata[n]] += 1
            if taken[groups[n], strata[n]] <= self.rooms[strata[n]]:
                chosen.append(n)
        if chosen:
            s.kept = s.kept.joined(new.take(np.array(chosen)))
            s.groups = np.append(s.groups, groups[chosen])
        np.add.at(s.counts, (groups, strata), 1)
        s.done = self.progress() >= 1

    def sample(self) -> Sample:
        """Return the networks that were kept, with masses that sum to 1."""
        s = self.state
        strata = bin_of(self.edges, s.kept.values)
        drawn = s.counts[s.groups, strata]
        stands_for = drawn / np.minimum(drawn, self.rooms[strata])
        return s.kept._replace(log_mass=np.log(stands_for / self.draws))
