"""Numbers that describe a network's wiring and its attractor."""

import numpy as np

LONGEST_PERIOD = 64
_SAME = 1e-4  # two states this close count as one


def wiring(W: np.ndarray) -> dict[str, np.ndarray]:
    """For a stack of matrices."""
    N, links = W.shape[1], (W > 0).astype(float)
    back = W.transpose(0, 2, 1)

    def closed_walks(length: int) -> np.ndarray:
        return np.asarray(np.trace(np.linalg.matrix_power(W, length), axis1=1, axis2=2) / N)

    return {
        "reciprocity": (links * (back > 0)).sum(axis=(1, 2)) / links.sum(axis=(1, 2)),
        "cycles_2": closed_walks(2),
        "cycles_3": closed_walks(3),
        "cycles_4": closed_walks(4),
        "out_degree_spread": links.sum(axis=1).std(axis=1),
        "weight_concentration": (W**2).sum(axis=2).mean(axis=1),
        "lowest_eigenvalue": np.linalg.eigvals(W).real.min(axis=1),
    }


def attractor(states: np.ndarray) -> dict[str, float]:
    """From the end of an orbit, (times, N). Without a period, its logarithm is NaN."""
    periods = range(1, min(LONGEST_PERIOD, len(states) // 2) + 1)
    tail = states[-len(periods) :]
    period = next(
        (p for p in periods if np.abs(tail - states[-len(tail) - p : -p]).max() < _SAME), np.nan
    )
    together = np.abs(tail[:, :, None] - tail[:, None, :]).max(axis=0) < _SAME
    clusters = np.count_nonzero(together.argmax(axis=1) == np.arange(states.shape[1]))
    return {
        "periodic": float(np.isfinite(period)),
        "log2_period": np.log2(period),
        "clusters": float(clusters),
    }
