"""A distribution over networks. Each node's weights are uniform on the simplex."""

from dataclasses import dataclass

import numpy as np

from edgechaos.model.network import Networks, blank_networks

RANDOM = "random"  # the wiring of the paper's networks


@dataclass(frozen=True)
class Prior:
    """Node i has ``degrees[i]`` inputs: ``sources[i]``, or else drawn without replacement.

    A node with none takes itself as its input, and so follows the lone map. In a stack, rows
    with few inputs end in links of weight 0.
    """

    degrees: tuple[int, ...]
    sources: tuple[tuple[int, ...], ...] | None = None

    @classmethod
    def regular(cls, N: int, k: int) -> "Prior":
        return cls((k,) * N)

    def rewired(self) -> "Prior":
        return Prior(self.degrees)

    @property
    def size(self) -> tuple[int, int]:
        return len(self.degrees), max(self.degrees)

    @property
    def fixed(self) -> bool:
        """Do all its networks have the same links?"""
        return self.sources is not None

    @property
    def loops(self) -> bool:
        return 0 in self.degrees

    def draw(self, count: int, rng: np.random.Generator) -> Networks:
        (N, k), degrees = self.size, np.array(self.degrees)
        networks, chunk = blank_networks(count, N, k), max(1, 2**20 // N**2)
        networks.sources[:] = np.arange(N)[:, None]
        for row, sources in enumerate(self.sources or ()):
            networks.sources[:, row, : len(sources)] = sources
        for start in () if self.sources else range(0, count, chunk):
            part = networks.sources[start : start + chunk]
            keys = rng.random((len(part), N, N)) + 2 * np.eye(N)
            for d in set(self.degrees) - {0}:
                lowest = np.argpartition(keys[:, degrees == d], d - 1, axis=2)[..., :d]
                part[:, degrees == d, :d] = np.sort(lowest, axis=2)
        used = np.arange(k) < np.maximum(degrees, 1)[:, None]
        draws = rng.standard_exponential((count, N, k)) * used
        networks.weights[:] = draws / draws.sum(axis=2, keepdims=True)
        return networks


def draw_networks(count: int, N: int, k: int, rng: np.random.Generator) -> Networks:
    """From the paper's prior."""
    return Prior.regular(N, k).draw(count, rng)
