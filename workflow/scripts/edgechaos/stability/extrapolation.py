"""A first estimate of D(λ) at a size where splitting gets stuck, from two smaller sizes.

ln P(λ < x) is nearly linear in N at every x. The estimate only sets the bias of a walk: a poor
one costs round trips, and does not change what the walk converges to.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.stability.bias import FirstEstimate
from edgechaos.stability.grid import bin_of, centres

_FREE = 0.25  # an acceptance at which walkers do not stick


@dataclass(frozen=True)
class Walked:
    """What the multicanonical walks of one size counted in each bin."""

    edges: np.ndarray
    log_bias: np.ndarray
    visits: np.ndarray
    accepted: np.ndarray

    def log_mass(self, edges: np.ndarray) -> np.ndarray:
        """In those bins, which may be other than its own, and up to a constant."""
        with np.errstate(divide="ignore"):
            own = np.log(self.visits) - self.log_bias
        if np.array_equal(edges, self.edges):
            return np.asarray(own)
        below = np.cumsum(np.exp(own - own.max()))
        below = np.concatenate([[0], np.interp(edges, self.edges, below[:-1]), below[-1:]])
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(np.maximum(np.diff(below), 0)))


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

    def pooled(counts: np.ndarray) -> np.ndarray:
        with_neighbours = np.convolve(counts, np.ones(3), "same")
        with_neighbours[:zero] = counts[:zero].sum()
        return with_neighbours + 10  # so that a bin with few visits gets no extra time

    return np.asarray(np.maximum(_FREE * pooled(visits) / pooled(accepted), 1) ** 0.75)


def from_smaller_sizes(walks: dict[int, Walked], N: int, edges: np.ndarray) -> FirstEstimate | None:
    """None if the walks, which are given by their N, cannot tell."""
    if not walks:
        return None
    known = {size: walked.log_mass(edges) for size, walked in walks.items()}
    log_mass = extrapolate(known, N, int(bin_of(edges, 0.0)))
    if log_mass is None:
        return None
    nearer = walks[max(walks)]
    time = extra_time(nearer.visits, nearer.accepted, int(bin_of(nearer.edges, 0.0)))
    return FirstEstimate.of_bins(edges, log_mass, time[bin_of(nearer.edges, centres(edges))])
