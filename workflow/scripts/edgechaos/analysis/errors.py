"""The jackknife over replicas.

An array of "estimates" has the estimate from all replicas first along its first axis, and then
the estimate without each replica in turn. Any function of estimates is again such an array.
"""

import numpy as np


def leave_one_out(per_replica: np.ndarray) -> np.ndarray:
    """The estimates of a sum over the first axis."""
    count = len(per_replica)
    # Sums, not differences: one replica can outweigh the rest by more than the precision.
    included = np.vstack([np.ones(count), 1 - np.eye(count)])
    return np.tensordot(included, per_replica, axes=1)


def standard_error(estimates: np.ndarray) -> np.ndarray:
    """NaN where leaving a replica out leaves no estimate."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.sqrt((len(estimates) - 2) * np.var(estimates[1:], axis=0)))


def with_error(estimates: np.ndarray) -> tuple[float, float]:
    return float(estimates[0]), float(standard_error(estimates))


def mean_with_error(values: np.ndarray) -> tuple[float, float]:
    """Of independent values."""
    error = np.std(values, ddof=1) / np.sqrt(len(values)) if len(values) > 1 else np.nan
    return float(np.mean(values)) if len(values) else np.nan, float(error)
