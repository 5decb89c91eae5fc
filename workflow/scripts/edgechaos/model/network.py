"""Networks as lists of links."""

from typing import NamedTuple

import numpy as np


class Networks(NamedTuple):
    """A stack of networks. Within a row, sources ascend: that fixes the order of summation."""

    sources: np.ndarray  # int32 (count, N, k)
    weights: np.ndarray  # float64 (count, N, k)

    def take(self, index: np.ndarray) -> "Networks":
        """A copy of the chosen networks."""
        return Networks(self.sources[index], self.weights[index])

    def matrices(self) -> np.ndarray:
        """W of each network, (count, N, N)."""
        count, N, _ = self.sources.shape
        W = np.zeros((count, N, N))
        np.add.at(W, (*np.indices(self.sources.shape)[:2], self.sources), self.weights)
        return W

    def have_loops(self) -> bool:
        """Does a node take itself as an input?"""
        own = np.arange(self.sources.shape[1])
        return bool((self.sources[..., 0] == own).any())


def blank_networks(count: int, N: int, k: int) -> Networks:
    """Room for ``count`` networks."""
    return Networks(np.zeros((count, N, k), np.int32), np.zeros((count, N, k)))
