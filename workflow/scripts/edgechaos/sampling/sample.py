"""Networks with their λ and the share of the prior that each stands for."""

from typing import Any, NamedTuple

import numpy as np

from edgechaos.models.maps.networks import Networks


class Sample(NamedTuple):
    """A weighted sample. Masses share one arbitrary factor. Checkpoints rely on this order."""

    sources: np.ndarray
    weights: np.ndarray
    values: np.ndarray
    log_mass: np.ndarray
    starts: np.ndarray

    @classmethod
    def of(cls, networks: Networks, values: np.ndarray, log_mass: np.ndarray) -> "Sample":
        return cls(values=values, log_mass=log_mass, **networks._asdict())

    @classmethod
    def from_columns(cls, columns: Any, N: int, k: int) -> "Sample":
        networks = Networks.from_columns(columns, N, k)
        return cls.of(networks, columns["lambda"], columns["log_mass"])

    def columns(self) -> dict[str, np.ndarray]:
        return {"lambda": self.values, "log_mass": self.log_mass, **self.networks.columns()}

    @property
    def networks(self) -> Networks:
        return Networks(self.sources, self.weights, self.starts)

    @property
    def size(self) -> int:
        return len(self.values)

    def take(self, index: np.ndarray) -> "Sample":
        return Sample(*(field[index] for field in self))

    def emptied(self) -> "Sample":
        return self.take(np.zeros(0, int))

    def stable(self) -> "Sample":
        return self.take(self.values < 0)

    def joined(self, other: "Sample") -> "Sample":
        return Sample(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))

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
        chosen, log_mass = self.choose(count, rng, rng.permutation(self.size))
        return self.take(chosen)._replace(log_mass=log_mass)

    def shares_below(self) -> np.ndarray:
        """For each member, the share of the mass that lies at or below its value."""
        order = np.argsort(self.values, kind="stable")
        ladder = np.cumsum(np.exp(self.log_mass[order] - self.log_mass.max()))
        last = np.searchsorted(self.values[order], self.values, side="right") - 1
        return np.asarray(ladder[last] / ladder[-1])

    def distinct(self) -> "Sample":
        """A walker that stayed put was stored several times. One copy takes the mass of all."""
        links = np.concatenate([self.sources, self.weights], axis=2).reshape(self.size, -1)
        members = np.hstack([links, self.starts])
        _, first, group = np.unique(members, axis=0, return_index=True, return_inverse=True)
        log_mass = np.full(len(first), -np.inf)
        np.logaddexp.at(log_mass, group.ravel(), self.log_mass)
        return self.take(first)._replace(log_mass=log_mass)

    def spliced(self, deep: "Sample", splice: float) -> "Sample":
        """With the members of ``deep`` in place of its own below that value."""
        return self.take(~(self.values < splice)).joined(deep.take(deep.values < splice))
