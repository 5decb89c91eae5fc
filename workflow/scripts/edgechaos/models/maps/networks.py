"""Networks as lists of links."""

from typing import Any, NamedTuple

import numpy as np


class Networks(NamedTuple):
    """A stack of networks, each with the state that its orbit starts from.

    Within a row, sources ascend: that fixes the order of summation. A row with few inputs ends in
    links of weight 0, and an inhibitory link has a negative weight.
    """

    sources: np.ndarray  # int32 (count, N, k)
    weights: np.ndarray  # float64 (count, N, k)
    starts: np.ndarray  # float64 (count, N), or (count, 0) if all start as the dynamics say

    @classmethod
    def of(
        cls, sources: np.ndarray, weights: np.ndarray, starts: np.ndarray | None = None
    ) -> "Networks":
        """From arrays of any type and order, which are copied into those that kernels take."""
        if starts is None:
            starts = np.zeros((len(sources), 0))
        return cls(
            np.array(sources, np.int32, order="C"),
            np.array(weights, np.float64, order="C"),
            np.array(starts, np.float64, order="C"),
        )

    @classmethod
    def from_columns(cls, table: Any, N: int, k: int) -> "Networks":
        """From a stored table, or a data frame, that has the ``columns`` of one size."""

        def column(name: str, *shape: int) -> np.ndarray:
            return np.array(list(table[name])).reshape(-1, *shape)

        sources, weights = column("sources", N, k), column("weights", N, k)
        try:
            return cls.of(sources, weights, column("x0", N))
        except KeyError:
            return cls.of(sources, weights)

    def columns(self) -> dict[str, np.ndarray]:
        """As tables store them."""
        columns = {"sources": self.sources, "weights": self.weights}
        if self.have_starts():
            columns["x0"] = self.starts
        return columns

    def starting_at(self, x0: np.ndarray) -> "Networks":
        """The same networks from one state, (N,), or from one each, (count, N)."""
        starts = np.broadcast_to(x0, self.sources.shape[:2])
        return self._replace(starts=np.array(starts, np.float64, order="C"))

    def take(self, index: np.ndarray | slice) -> "Networks":
        """Return the chosen networks. They are a copy, unless a slice chose them."""
        return Networks(self.sources[index], self.weights[index], self.starts[index])

    def matrices(self) -> np.ndarray:
        """W of each network, (count, N, N)."""
        count, N, _ = self.sources.shape
        places = self.sources + N * np.arange(count * N).reshape(count, N, 1)
        W = np.bincount(places.ravel(), self.weights.ravel(), count * N * N)
        return W.astype(float, copy=False).reshape(count, N, N)

    def have_starts(self) -> bool:
        return self.starts.shape[1] > 0

    def have_loops(self) -> bool:
        """Does a node take itself as an input?"""
        own = self.sources == np.arange(self.sources.shape[1])[:, None]
        return bool(self.weights[own].any())

    def share_links(self) -> bool:
        """Do all have the same sources?"""
        first, last = self.sources[0], self.sources[-1]
        return bool((last == first).all() and (self.sources == first).all())


def blank_networks(count: int, N: int, k: int) -> Networks:
    """Room for ``count`` networks."""
    shape = count, N, k
    return Networks(np.zeros(shape, np.int32), np.zeros(shape), np.zeros((count, 0)))
