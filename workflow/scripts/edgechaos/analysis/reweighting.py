"""Reweights the replicas' histograms into D(λ) and P(λ<0), in log space.

The walk visits a bin of λ in proportion to its probability times a bias, which favours the rare
bins. So the probability is the number of visits over the bias, normalised over all bins.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edgechaos.analysis.errors import (
    Estimate,
    leave_one_out,
    skewed_error,
    standard_error,
    widening,
)
from edgechaos.stability.grid import bin_of, window_bins

SOLID = 2.5  # effective replicas, below which a bin rests on one or two of them
_MIXED = 2  # round trips for each walker, after which those of a replica count as independent


@dataclass(frozen=True)
class Tallies:
    """Holds all that was counted for one case."""

    edges: np.ndarray  # of the bins of λ
    log_bias: np.ndarray  # (bins,): ln of the factor by which the walk favoured each bin
    visits: np.ndarray  # (replicas, 2 halves, walkers, bins)
    tail: np.ndarray | None  # (replicas, bins): splitting's masses, which share one factor
    splice: float  # the tail gives the shape of D below this λ
    round_trips: list[int]  # of each replica
    links: int  # of a network: about so many steps renew it

    @property
    def zero(self) -> int:
        """Return the first bin that is not stable."""
        return int(bin_of(self.edges, 0.0))

    @property
    def deep(self) -> slice:
        """Return the bins whose shape comes from the tail."""
        return slice(int(bin_of(self.edges, self.splice)))

    def reweighted(self, visits: np.ndarray) -> np.ndarray:
        """Return ln of each bin's probability from pooled histograms (…, bins), −∞ if unvisited."""
        with np.errstate(divide="ignore", invalid="ignore"):
            log_mass = np.log(visits) - self.log_bias
            return np.asarray(log_mass - np.logaddexp.reduce(log_mass, axis=-1, keepdims=True))

    def log10_stable(self, visits: np.ndarray) -> np.ndarray:
        """Return log10 P(λ<0) from pooled histograms (…, bins)."""
        total = np.logaddexp.reduce(self.reweighted(visits)[..., : self.zero], axis=-1)
        return np.asarray(np.minimum(total, 0) / np.log(10))

    @cached_property
    def per_replica(self) -> np.ndarray:
        """Return the histogram of each replica, as (replicas, bins)."""
        return np.asarray(self.visits.sum(axis=(1, 2)))

    @cached_property
    def log_mass(self) -> np.ndarray:
        """Return jackknife estimates of the log of each bin's probability, the tail included."""
        log_mass = self.reweighted(leave_one_out(self.per_replica))
        if self.tail is not None:
            shape = leave_one_out(self.tail[:, self.deep])
            walked = np.logaddexp.reduce(log_mass[:, self.deep], axis=1, keepdims=True)
            with np.errstate(divide="ignore"):
                shares = np.log(shape / np.maximum(shape.sum(axis=1, keepdims=True), 1e-300))
            log_mass[:, self.deep] = walked + shares
        return log_mass

    @cached_property
    def contributions(self) -> np.ndarray:
        """Return each replica's share of the estimate of each bin, as (replicas, bins)."""
        parts = self.per_replica.astype(float)
        if self.tail is not None:
            parts[:, self.deep] = self.tail[:, self.deep]
        return np.asarray(parts / np.maximum(parts.sum(axis=0), 1e-300))

    def window(self, limits: list[float] | None) -> np.ndarray:
        """Return the bins between these limits of λ, or without any those of the paper's rule."""
        return np.array(window_bins(self.edges, self.log_mass[0], limits))

    def estimate(self, statistic: Callable[[np.ndarray], np.ndarray]) -> Estimate:
        """Estimate a function of the pooled histogram. It is NaN without a round trip.

        Few replicas say little about their own scatter, so the walkers inside them are used too.
        """
        by_walker = self.visits.sum(axis=1).reshape(-1, len(self.log_bias))
        pooled = by_walker.sum(axis=0)
        over_replicas = statistic(leave_one_out(self.per_replica))
        over_walkers = statistic(np.vstack([pooled, pooled - by_walker]))
        known = np.isfinite(over_replicas[0]) & any(self.round_trips)
        value = np.where(known, over_replicas[0], np.nan)
        se = np.where(known, standard_error(over_walkers), np.nan)
        if sum(self.round_trips) < _MIXED * len(by_walker):  # they remember their replica's pilot
            se = np.maximum(se, standard_error(over_replicas))
            return Estimate(value, se, len(self.visits) - 1.0)
        return Estimate(value, se, np.where(known, _walkers_dof(over_walkers[1:], se), np.nan))


def _walkers_dof(without_each: np.ndarray, se: np.ndarray) -> np.ndarray:
    """Return an error's degrees of freedom: fewer than the walkers, if a few stuck ones make it."""
    with np.errstate(invalid="ignore", divide="ignore"):
        squares = (without_each - without_each.mean(axis=0)) ** 2
        dof = 2 * len(squares) * squares.mean(axis=0) ** 2 / squares.var(axis=0)
    dof = np.where(se > 1e-12, dof, np.inf)  # or else rounding would decide it
    return np.asarray(np.fmin(dof, len(squares) - 1))


def stable_fraction(tallies: Tallies) -> dict[str, float]:
    """Estimate P(λ<0). It is NaN if no stable network was seen: that is unmeasured, not zero."""
    # Where all networks were stable, the error is that of having missed the others.
    least = tallies.links / tallies.visits.sum() / np.log(10)
    log = tallies.estimate(tallies.log10_stable).at_least(least)
    columns = {"p_stable": 10**log.value, **log.columns("log10_p"), "dof": log.dof}
    return {name: float(value) for name, value in columns.items()}


def density(tallies: Tallies, bins: np.ndarray) -> dict[str, np.ndarray]:
    """Estimate D(λ) in these bins, normalised over all λ. A bin that was not visited has NaN."""
    low, high = tallies.edges[bins - 1], tallies.edges[bins]
    log_mass = tallies.log_mass[:, bins]
    seen = np.isfinite(log_mass[0]) & any(tallies.round_trips)
    value = np.where(seen, np.exp(log_mass[0]) / (high - low), np.nan)
    walked = tallies.estimate(lambda visits: tallies.reweighted(visits)[:, bins])
    in_tail = (high <= tallies.splice) & (tallies.tail is not None)
    # Only the replicas of the tail are independent, and a bin may have been seen by one walker.
    by_replica = in_tail | np.isnan(walked.se)
    dof = np.where(by_replica, len(log_mass) - 2, walked.dof)
    with np.errstate(invalid="ignore", divide="ignore"):
        relative_masses = np.exp(log_mass - log_mass[0])
        relative_se = np.where(by_replica, standard_error(relative_masses), walked.se)
        log_se = np.where(by_replica, standard_error(log_mass), walked.se)
        if tallies.tail is not None:
            totals = tallies.tail[:, tallies.deep].sum(axis=1, keepdims=True)
            least = np.where(in_tail, skewed_error(tallies.tail[:, bins] / totals), 0)
            relative_se, log_se = np.maximum(relative_se, least), np.maximum(log_se, least)
        effective_replicas = 1 / (tallies.contributions[:, bins] ** 2).sum(axis=0)
        return {
            "lambda_lo": low,
            "lambda_hi": high,
            "density": value,
            "density_err": value * relative_se * widening(dof),
            "log10_density_err": np.where(seen, log_se * widening(dof) / np.log(10), np.nan),
            "effective_replicas": np.where(seen, effective_replicas, 0),
            "dof": dof,
        }
