"""Which matrices are networks, and their links."""

import numpy as np

from edgechaos.model.network import Networks, blank_networks
from edgechaos.model.vector.jit import kernel

_FAULTS = (
    "",
    "W[{i}, {j}] = {value} is not a finite, non-negative weight",
    "W[{i}, {j}] = {value} is on the diagonal, which must be zero in a row with other links",
    "row {i} sums to {total}, not to 1 (W[i, j] is the link from j to i); pass normalise=True to "
    "divide each row by its sum, and to let a node with no input follow the lone map",
)


@kernel
def _read_links(
    W: np.ndarray, networks: Networks, tolerance: float
) -> tuple[int, int, int, int, int]:
    """Fill in what links fit. Returns the largest in-degree, and the first fault with its place."""
    room, most = networks.sources.shape[2], 0
    for n in range(len(W)):
        for i in range(W.shape[1]):
            links, total = 0, 0.0
            for j in range(W.shape[1]):
                value = W[n, i, j]
                if links < room:  # written always and kept if non-zero: no branch to mispredict
                    networks.sources[n, i, links] = j
                    networks.weights[n, i, links] = value
                links += value != 0
                total += value
                if not 0 <= value < np.inf:
                    return most, 1, n, i, j
            if W[n, i, i] != 0 and links > 1:
                return most, 2, n, i, i
            if abs(total - 1) > tolerance:
                return most, 3, n, i, 0
            if links == 0:
                networks.sources[n, i, 0], networks.weights[n, i, 0] = i, 1
            elif abs(total - 1) > 1e-12:  # as in float32, where it would push x out of its domain
                for slot in range(room):
                    networks.weights[n, i, slot] /= total
            most = max(most, links)
    return most, 0, 0, 0, 0


def from_matrices(W: np.ndarray, normalise: bool = False) -> Networks:
    """The links of a (count, N, N) stack. Rows with fewer links than others get zero weights."""
    W = np.ascontiguousarray(W, dtype=np.float64).view()
    W.flags.writeable = False  # one argument type for the kernel, whatever the caller passed
    k = max(1, int(np.count_nonzero(W[:1, :1])))
    while True:
        networks = blank_networks(len(W), W.shape[1], k)
        most, fault, n, i, j = _read_links(W, networks, np.inf if normalise else 1e-6)
        if fault:
            why = _FAULTS[fault].format(i=i, j=j, value=W[n, i, j], total=W[n, i].sum())
            raise ValueError(f"not a network: {why}" + (f", in matrix {n}" if len(W) > 1 else ""))
        if any(W[n].diagonal().all() for n in np.flatnonzero(W[:, :1, :1])):
            raise ValueError("not a network: its only links are on the diagonal")
        if most <= k:
            return networks
        k = most
