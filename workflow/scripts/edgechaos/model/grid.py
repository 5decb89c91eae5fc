"""The bins of λ. They are the same for every case, and λ = 0 is an edge.

Bin b holds edges[b−1] ≤ λ < edges[b]. The first and last bins are open.
"""

import numpy as np

LOWEST, HIGHEST = -3.0, 1.0
_WINDOW_DEPTH = np.log(1e-2)


def make_edges(width: float) -> np.ndarray:
    """Multiples of the width, rounded so that 0.07 is the number that a reader would type."""
    return np.round(width * np.arange(np.floor(LOWEST / width), np.ceil(HIGHEST / width) + 1), 12)


def bin_of(edges: np.ndarray, values: np.ndarray | float) -> np.ndarray:
    return np.asarray(np.searchsorted(edges, values, side="right"))


def log_histogram(edges: np.ndarray, values: np.ndarray, log_mass: np.ndarray) -> np.ndarray:
    """ln of the summed mass in each bin: −∞ where there is none."""
    out = np.full(len(edges) + 1, -np.inf)
    np.logaddexp.at(out, bin_of(edges, values), log_mass)
    return out


def bounds(edges: np.ndarray) -> dict[str, np.ndarray]:
    return {"lambda_lo": np.append(-np.inf, edges), "lambda_hi": np.append(edges, np.inf)}


def window_bins(edges: np.ndarray, log_mass: np.ndarray, window: list[float] | None) -> range:
    """The bins that cover a window. Without one, the paper's rule decides.

    That rule goes down to D(λ)/D(0) = 1e-2 and up to D(λ)/D(peak) = 1e-2. Where the peak is
    itself stable, it takes the place of D(0). The window always has a bin on each side of 0.
    """
    zero = int(bin_of(edges, 0.0))
    if window is not None:
        return range(int(bin_of(edges, window[0] + 1e-9)), int(bin_of(edges, window[1] - 1e-9)) + 1)
    inner = np.concatenate([[-np.inf], log_mass[1:-1], [-np.inf]])
    if not np.isfinite(inner).any():
        return range(zero - 1, zero + 1)
    reference = max(inner[:zero].max(), inner[zero])
    low = np.argmax(inner >= reference + _WINDOW_DEPTH) if np.isfinite(reference) else zero
    high = np.flatnonzero(inner >= inner.max() + _WINDOW_DEPTH)[-1]
    return range(min(int(low), zero - 1), max(int(high), zero) + 1)
