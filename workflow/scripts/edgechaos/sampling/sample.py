"""Members of an ensemble, with their values and the share of the ensemble that each stands for."""

from typing import Any, NamedTuple

import numpy as np

# A batch of members is a named tuple of arrays, each of which has a row for each member.
Members = Any


def rows_of(members: Members, index: np.ndarray | slice) -> Members:
    """Return the chosen members. They are a copy, unless a slice chose them."""
    return type(members)(*(part[index] for part in members))


def concatenated(*batches: Members) -> Members:
    return type(batches[0])(*map(np.concatenate, zip(*batches, strict=True)))


class Sample(NamedTuple):
    """A weighted sample. Its masses share one arbitrary factor."""

    members: Members
    values: np.ndarray
    log_mass: np.ndarray

    @property
    def size(self) -> int:
        return len(self.values)

    def take(self, index: np.ndarray | slice) -> "Sample":
        return Sample(rows_of(self.members, index), self.values[index], self.log_mass[index])

    def emptied(self) -> "Sample":
        return self.take(np.zeros(0, int))

    def below(self, ceiling: float) -> "Sample":
        return self.take(self.values < ceiling)

    def joined(self, *others: "Sample") -> "Sample":
        members, values, log_mass = zip(self, *others, strict=True)
        return Sample(concatenated(*members), np.concatenate(values), np.concatenate(log_mass))

    def scaled(self, log_factor: float | np.ndarray) -> "Sample":
        return self._replace(log_mass=self.log_mass + log_factor)

    def choose(
        self, count: int, rng: np.random.Generator, order: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Resample systematically along ``order``. Return the indices, and their equal masses."""
        total = np.logaddexp.reduce(self.log_mass)
        ladder = np.cumsum(np.exp(self.log_mass[order] - total))
        chosen = np.searchsorted(ladder, (rng.random() + np.arange(count)) / count * ladder[-1])
        return order[chosen], np.full(count, total - np.log(count))

    def resampled(self, count: int, rng: np.random.Generator) -> "Sample":
        """Return ``count`` members of equal mass, with the same total."""
        chosen, log_mass = self.choose(count, rng, rng.permutation(self.size))
        return self.take(chosen)._replace(log_mass=log_mass)

    def shares_below(self) -> np.ndarray:
        """Return, for each member, the share of the mass that lies at or below its value."""
        order = np.argsort(self.values, kind="stable")
        ladder = np.cumsum(np.exp(self.log_mass[order] - self.log_mass.max()))
        last = np.searchsorted(self.values[order], self.values, side="right") - 1
        return np.asarray(ladder[last] / ladder[-1])
