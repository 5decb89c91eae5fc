"""A first estimate of D(λ) at a size where splitting gets stuck, from two smaller sizes.

ln P(λ < x) is nearly linear in N at every x. The estimate only sets the weights of a walk: a poor
one costs round trips, and does not change what the walk converges to.
"""

import numpy as np

_FREE = 0.25  # an acceptance at which walkers do not stick


def extrapolate(known: dict[int, np.ndarray], N: int, zero: int) -> np.ndarray | None:
    """ln of each bin's mass at N, from that at two sizes. None if either saw no stable network.

    The known masses may lack a constant factor. ``zero`` is the first bin that is not stable.
    """
    small, large = sorted(known)
    first, second = (known[size] - np.logaddexp.reduce(known[size]) for size in (small, large))
    # Sums over bins, because a bin with few visits would extrapolate to anything.
    near, nearer = (np.logaddexp.accumulate(each)[zero - 1 :] for each in (first, second))
    if not np.isfinite([near[0], nearer[0]]).all():
        return None
    below = nearer + (nearer - near) * (N - large) / (large - small)
    below = np.maximum.accumulate(np.minimum(below, 0))
    with np.errstate(divide="ignore"):
        chaotic = below[1:] + np.log(-np.expm1(-np.diff(below)))
    return np.concatenate([second[:zero] + below[0] - nearer[0], chaotic])


def extra_time(visits: np.ndarray, accepted: np.ndarray, zero: int) -> np.ndarray:
    """For each bin, a factor that is large where the walkers of the nearer size stuck.

    The inverse root of the acceptance would suit that size. They stick worse at the next.
    """
    pooled = np.array([np.convolve(each, np.ones(3), "same") for each in (visits, accepted)])
    pooled[:, :zero] = [[visits[:zero].sum()], [accepted[:zero].sum()]]
    return np.asarray(np.maximum(_FREE * (pooled[0] + 10) / (pooled[1] + 10), 1) ** 0.75)
