"""The bins of λ. They have one width, and λ = 0 is an edge.

Bin b holds edges[b−1] ≤ λ < edges[b]. The first and last bins are open.
"""

import numpy as np

LOWEST, HIGHEST, WIDTH = -3.0, 1.0, 0.01  # they suit the paper's map
_WINDOW_DEPTH = np.log(1e-2)
_ROUND_WIDTHS = np.outer([0.01, 0.1, 1, 10], [1, 2, 5]).ravel()
_BINS_IN_QUARTILES = 6  # between the quartiles of λ, about as under the paper's map
_BINS_IN_RANGE = 40  # between its extremes, for a stable side that is far wider than the peak
_MOST_BINS = 2000  # on each side of 0


def make_edges(width: float, lowest: float = LOWEST, highest: float = HIGHEST) -> np.ndarray:
    """Multiples of the width, rounded so that 0.07 is the number that a reader would type."""
    return np.round(width * np.arange(np.floor(lowest / width), np.ceil(highest / width) + 1), 12)


def fitted_edges(exponents: np.ndarray, width: float | None) -> np.ndarray:
    """Bins that suit these draws from the prior, and reach well beyond them."""
    finite = exponents[np.isfinite(exponents)]
    if len(finite) == 0:
        return make_edges(width or WIDTH)
    if width is None:
        lower, upper = np.quantile(finite, [0.25, 0.75])
        spread = np.ptp(np.append(finite, 0))
        wanted = max((upper - lower) / _BINS_IN_QUARTILES, spread / _BINS_IN_RANGE, WIDTH)
        width = float(_ROUND_WIDTHS[np.argmin(abs(np.log(_ROUND_WIDTHS / wanted)))])
    stretch, reach = max(width / WIDTH, 1), _MOST_BINS * width
    lowest = min(stretch * LOWEST, max(3 * finite.min(), -reach))
    highest = max(stretch * HIGHEST, min(2 * finite.max(), reach))
    return make_edges(width, lowest, highest)


def centres(edges: np.ndarray) -> np.ndarray:
    """Of the bins, as if the open ones were as wide as the rest."""
    width = round(edges[1] - edges[0], 12)
    return np.append(edges, edges[-1] + width) - width / 2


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
        first, last = bin_of(edges, np.array([window[0] + 1e-9, window[1] - 1e-9]))
        return range(max(int(first), 1), min(int(last) + 1, len(edges)))  # not the open bins
    inner = np.concatenate([[-np.inf], log_mass[1:-1], [-np.inf]])
    if not np.isfinite(inner).any():
        return range(zero - 1, zero + 1)
    reference = max(inner[:zero].max(), inner[zero])
    low = np.argmax(inner >= reference + _WINDOW_DEPTH) if np.isfinite(reference) else zero
    high = np.flatnonzero(inner >= inner.max() + _WINDOW_DEPTH)[-1]
    return range(min(int(low), zero - 1), max(int(high), zero) + 1)
