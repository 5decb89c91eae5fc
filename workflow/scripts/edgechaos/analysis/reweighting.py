"""From the replicas' histograms to D(λ) and P(λ<0), in log space."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edgechaos.analysis.errors import leave_one_out, standard_error
from edgechaos.model.grid import bin_of, window_bins

SOLID = 2.5  # effective replicas, below which a bin rests on one or two of them


@dataclass(frozen=True)
class Tallies:
    """All that was counted for one case."""

    edges: np.ndarray
    log_weights: np.ndarray  # (bins,)
    visits: np.ndarray  # (replicas, 2 halves, walkers, bins)
    tail: np.ndarray | None  # (replicas, bins): splitting's masses, which share one factor
    splice: float  # the tail gives the shape of D below this λ

    @property
    def zero(self) -> int:
        """The first bin that is not stable."""
        return int(bin_of(self.edges, 0.0))

    def reweighted(self, visits: np.ndarray) -> np.ndarray:
        """ln of each bin's probability, from pooled histograms (…, bins). −∞ if unvisited."""
        with np.errstate(divide="ignore", invalid="ignore"):
            log_mass = np.log(visits) - self.log_weights
            return np.asarray(log_mass - np.logaddexp.reduce(log_mass, axis=-1, keepdims=True))

    def log10_stable(self, visits: np.ndarray) -> np.ndarray:
        """log10 P(λ<0) from pooled histograms (…, bins)."""
        total = np.logaddexp.reduce(self.reweighted(visits)[..., : self.zero], axis=-1)
        return np.asarray(np.minimum(total, 0) / np.log(10))

    @cached_property
    def per_replica(self) -> np.ndarray:
        return np.asarray(self.visits.sum(axis=(1, 2)))

    @cached_property
    def log_mass(self) -> np.ndarray:
        """Jackknife estimates of the log of each bin's probability, the tail included."""
        log_mass = self.reweighted(leave_one_out(self.per_replica))
        if self.tail is not None:
            deep = slice(int(bin_of(self.edges, self.splice)))
            shape = leave_one_out(self.tail[:, deep])
            walked = np.logaddexp.reduce(log_mass[:, deep], axis=1, keepdims=True)
            with np.errstate(divide="ignore"):
                shares = np.log(shape / np.maximum(shape.sum(axis=1, keepdims=True), 1e-300))
            log_mass[:, deep] = walked + shares
        return log_mass

    @cached_property
    def contributions(self) -> np.ndarray:
        """(replicas, bins): each replica's share of the estimate of each bin."""
        parts = self.per_replica.astype(float)
        if self.tail is not None:
            deep = slice(int(bin_of(self.edges, self.splice)))
            parts[:, deep] = self.tail[:, deep]
        return np.asarray(parts / np.maximum(parts.sum(axis=0), 1e-300))

    def window(self, given: list[float] | None) -> np.ndarray:
        return np.array(window_bins(self.edges, self.log_mass[0], given))


def stable_fraction(tallies: Tallies) -> dict[str, float]:
    """NaN if no stable network was seen: that is unmeasured, not zero."""
    estimates = tallies.log10_stable(leave_one_out(tallies.per_replica))
    value = float(estimates[0]) if np.isfinite(estimates[0]) else np.nan
    return {
        "p_stable": 10**value,
        "log10_p": value,
        "log10_p_err": float(standard_error(estimates)),
    }


def density(tallies: Tallies, bins: np.ndarray) -> dict[str, np.ndarray]:
    """D(λ) in these bins, normalised over all λ. NaN in a bin that was not visited."""
    low, high, log_mass = tallies.edges[bins - 1], tallies.edges[bins], tallies.log_mass[:, bins]
    seen = np.isfinite(log_mass[0])
    value = np.where(seen, np.exp(log_mass[0]) / (high - low), np.nan)
    shares = tallies.contributions[:, bins]
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "lambda_lo": low,
            "lambda_hi": high,
            "density": value,
            "density_err": value * standard_error(np.exp(log_mass - log_mass[0])),
            "log10_density_err": standard_error(log_mass) / np.log(10),
            "effective_replicas": np.where(seen, 1 / (shares**2).sum(axis=0), 0),
        }
