"""What every sampler explores: an ensemble, and an observable of its members.

The two Metropolis loops here are plain Python, and so serve any pair. A subclass may replace them
with compiled ones, as those in models/maps/ do.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from edgechaos.sampling.sample import Members, Sample, concatenated, rows_of

KEEP_NONE = np.zeros(0)


class Ensemble(Protocol):
    """A law over networks of some kind, with moves that leave the law as it is."""

    def draw(self, count: int, rng: np.random.Generator) -> Members:
        """Return independent members."""

    def propose(self, members: Members, kinds: np.ndarray, rng: np.random.Generator) -> None:
        """Change each member in place, by a move of its kind. Kind 0 is the plainest."""


class Observable(Protocol):
    def __call__(self, members: Members, /) -> np.ndarray:
        """Return a number for each member of a batch. NaN ranks above every other value."""


class Bias(NamedTuple):
    """A factor b on the ensemble for each bin of the observable, and the moves to use there.

    Walkers then sample the ensemble times b. A proposal is accepted with chance
    min(1, b′·q′/(b·q)), where q and q′ are the chances of choosing its kind before and after it
    (Hastings, Biometrika 57, 97, 1970). The first and last bins are open, so every value has one.
    """

    edges: np.ndarray
    log_bias: np.ndarray  # (bins,)
    mix: np.ndarray  # (bins, kinds): the chance of each kind of move

    @classmethod
    def below(cls, ceiling: float, mix: np.ndarray) -> "Bias":
        """Return the bias that cuts the ensemble off at a ceiling."""
        return cls(np.array([ceiling]), np.array([0, -np.inf]), np.array([mix, mix]))

    def bins_of(self, values: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.edges, values, side="right")


class Walk(NamedTuple):
    """What happened during some sweeps. In a sweep each walker makes one proposal."""

    values: np.ndarray  # (sweeps, walkers)
    visits: np.ndarray  # (walkers, bins)
    accepted: np.ndarray  # (walkers, bins): moves that changed the value, by the bin they left
    kept: Members
    kept_values: np.ndarray


@dataclass(frozen=True)
class Landscape:
    ensemble: Ensemble
    observable: Observable

    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        """Return independent members, whose masses sum to 1."""
        members = self.ensemble.draw(count, rng)
        return Sample(members, self.observable(members), np.full(count, -np.log(count)))

    def under(self, ceiling: float) -> "Landscape":
        """Return the landscape for a walk that rejects every value above the ceiling."""
        return self

    def walk(
        self,
        walkers: Sample,
        bias: Bias,
        sweeps: int,
        rng: np.random.Generator,
        ln_f: float = 0.0,
        keep: np.ndarray = KEEP_NONE,
    ) -> Walk:
        """Move every walker in place.

        Each visit lowers its bin's log bias by ``ln_f``, and is copied with chance ``keep[bin]``.
        """
        everyone, bins = np.arange(walkers.size), bias.bins_of(walkers.values)
        visits, accepted = np.zeros((2, walkers.size, len(bias.mix)), np.int64)
        history, kept = np.empty((sweeps, walkers.size)), []
        ladders = np.cumsum(bias.mix, axis=1)[:, :-1]
        for sweep in range(sweeps):
            kinds = (rng.random((walkers.size, 1)) >= ladders[bins]).sum(axis=1)
            trial = rows_of(walkers.members, everyone)
            self.ensemble.propose(trial, kinds, rng)
            values = self.observable(trial)
            new = bias.bins_of(values)
            chances = np.exp(np.minimum(bias.log_bias[new] - bias.log_bias[bins], 700))
            chances *= bias.mix[new, kinds] / bias.mix[bins, kinds]
            moved = np.flatnonzero(rng.random(walkers.size) < chances)

            accepted[moved, bins[moved]] += values[moved] != walkers.values[moved]
            for own, proposed in zip(walkers.members, trial, strict=True):
                own[moved] = proposed[moved]
            walkers.values[moved], bins[moved] = values[moved], new[moved]
            history[sweep] = walkers.values
            visits[everyone, bins] += 1
            if ln_f:
                np.subtract.at(bias.log_bias, bins, ln_f)
            if keep.any():
                kept.append(walkers.take(rng.random(walkers.size) < keep[bins]))
        copies = walkers.emptied().joined(*kept)
        return Walk(history, visits, accepted, copies.members, copies.values)

    def anneal(
        self, walker: Sample, betas: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray, Members]:
        """Move one walker in place, by a step at each β.

        Return its value after each step, whether the step was accepted, and the accepted members.
        """
        values, accepted = np.empty(len(betas)), np.zeros(len(betas), bool)
        found, only = [walker.emptied().members], np.zeros(1, np.int64)
        for step, beta in enumerate(betas):
            trial = rows_of(walker.members, only)
            self.ensemble.propose(trial, only, rng)
            limit = walker.values[0] - np.log(1 - rng.random()) / beta if beta > 0 else np.inf
            (value,) = self.observable(trial)
            if value <= limit:
                for own, proposed in zip(walker.members, trial, strict=True):
                    own[:] = proposed
                walker.values[0], accepted[step] = value, True
                found.append(trial)
            values[step] = walker.values[0]
        return values, accepted, concatenated(*found)


@dataclass(frozen=True)
class CutShort(Landscape):
    """Its observable takes a ``ceiling``, and saves work on a value that must lie above that."""

    observable: Callable[..., np.ndarray]

    def under(self, ceiling: float) -> Landscape:
        return Landscape(self.ensemble, partial(self.observable, ceiling=ceiling))
