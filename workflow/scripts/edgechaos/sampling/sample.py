"""Networks with their λ and the share of the prior that each stands for."""

from typing import NamedTuple

import numpy as np

from edgechaos.model.network import Networks, blank_networks, draw_networks
from edgechaos.model.objective import Objective, evaluate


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
        cls, objective: Objective, count: int, N: int, k: int, rng: np.random.Generator
    ) -> "Sample":
        networks = draw_networks(count, N, k, rng)
        return cls(*networks, evaluate(objective, networks), np.full(count, -np.log(count)))

    @property
    def networks(self) -> Networks:
        return Networks(self.sources, self.weights)

    def take(self, index: np.ndarray) -> "Sample":
        return Sample(*(field[index] for field in self))

    def joined(self, other: "Sample") -> "Sample":
        return Sample(*map(np.concatenate, zip(self, other, strict=True)))

    def scaled(self, log_factor: float | np.ndarray) -> "Sample":
        return self._replace(log_mass=self.log_mass + log_factor)

    def resampled(self, count: int, rng: np.random.Generator) -> "Sample":
        """``count`` members of equal mass with the same total, by systematic resampling."""
        order = rng.permutation(len(self.values))
        total = np.logaddexp.reduce(self.log_mass)
        ladder = np.cumsum(np.exp(self.log_mass[order] - total))
        chosen = np.searchsorted(ladder, (rng.random() + np.arange(count)) / count * ladder[-1])
        return self.take(order[chosen])._replace(log_mass=np.full(count, total - np.log(count)))
