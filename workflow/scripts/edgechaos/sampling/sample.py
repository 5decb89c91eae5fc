"""Networks with their λ and the share of the prior that each stands for."""

from typing import Any, NamedTuple

import numpy as np

from edgechaos.model.network import Networks, blank_networks
from edgechaos.model.objective import Objective, evaluate
from edgechaos.model.prior import Prior
from edgechaos.sampling.metropolis import KEEP_NONE, Ensemble, Walk, walk


class Sample(NamedTuple):
    """A weighted sample. Masses share one arbitrary factor."""

    sources: np.ndarray
    weights: np.ndarray
    values: np.ndarray
    log_mass: np.ndarray

    @classmethod
    def empty(cls, N: int, k: int) -> "Sample":
        return cls(*blank_networks(0, N, k), np.zeros(0), np.zeros(0))

    @classmethod
    def from_prior(
        cls, objective: Objective, count: int, prior: Prior, rng: np.random.Generator
    ) -> "Sample":
        networks = prior.draw(count, rng)
        return cls(*networks, evaluate(objective, networks), np.full(count, -np.log(count)))

    @classmethod
    def from_columns(cls, columns: Any, N: int, k: int) -> "Sample":
        sources = columns["sources"].astype(np.int32).reshape(-1, N, k)
        weights = columns["weights"].astype(float).reshape(-1, N, k)
        return cls(sources, weights, columns["lambda"], columns["log_mass"])

    def columns(self) -> dict[str, np.ndarray]:
        return {"lambda": self.values, "log_mass": self.log_mass, **self.networks._asdict()}

    def walk(
        self,
        objective: Objective,
        ensemble: Ensemble,
        sweeps: int,
        rng: np.random.Generator,
        ln_f: float = 0.0,
        keep: np.ndarray = KEEP_NONE,
    ) -> Walk:
        """Move every member, in place."""
        return walk(objective, ensemble, self.networks, self.values, sweeps, ln_f, keep, rng)

    @property
    def networks(self) -> Networks:
        return Networks(self.sources, self.weights)

    def take(self, index: np.ndarray) -> "Sample":
        return Sample(*(field[index] for field in self))

    def joined(self, other: "Sample") -> "Sample":
        return Sample(*map(np.concatenate, zip(self, other, strict=True)))

    def scaled(self, log_factor: float | np.ndarray) -> "Sample":
        return self._replace(log_mass=self.log_mass + log_factor)

    def choose(
        self, count: int, rng: np.random.Generator, order: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Systematic resampling along ``order``: ``count`` indices, and the equal mass of each."""
        total = np.logaddexp.reduce(self.log_mass)
        ladder = np.cumsum(np.exp(self.log_mass[order] - total))
        chosen = np.searchsorted(ladder, (rng.random() + np.arange(count)) / count * ladder[-1])
        return order[chosen], np.full(count, total - np.log(count))

    def resampled(self, count: int, rng: np.random.Generator) -> "Sample":
        """``count`` members of equal mass with the same total."""
        chosen, log_mass = self.choose(count, rng, rng.permutation(len(self.values)))
        return self.take(chosen)._replace(log_mass=log_mass)

    def shares_below(self) -> np.ndarray:
        """For each member, the share of the mass that lies at or below its value."""
        order = np.argsort(self.values, kind="stable")
        ladder = np.cumsum(np.exp(self.log_mass[order] - self.log_mass.max()))
        last = np.searchsorted(self.values[order], self.values, side="right") - 1
        return np.asarray(ladder[last] / ladder[-1])

    def distinct(self) -> "Sample":
        """A walker that stayed put was stored several times. One copy takes the mass of all."""
        links = np.concatenate([self.sources, self.weights], axis=2).reshape(len(self.values), -1)
        _, first, group = np.unique(links, axis=0, return_index=True, return_inverse=True)
        log_mass = np.full(len(first), -np.inf)
        np.logaddexp.at(log_mass, group.ravel(), self.log_mass)
        return self.take(first)._replace(log_mass=log_mass)
