"""Estimates errors, with their degrees of freedom, by the jackknife.

An array of "estimates" has the estimate from all replicas first along its first axis, and then
the estimate without each replica in turn. Any function of estimates is again such an array.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special


def student(dof: Any, chance: float) -> Any:
    """Return the multiple of a standard error that is exceeded, either way, with that chance."""
    return -special.stdtrit(np.minimum(dof, 1e9), chance / 2)


def widening(dof: Any) -> Any:
    """Return the factor from a standard error to a quoted one, two of which cover 95 %."""
    return student(dof, 2 * special.ndtr(-2)) / 2


def pooled_dof(variances: Any, dofs: Any) -> Any:
    """Return the degrees of freedom of a sum of variances along axis 0 (Welch-Satterthwaite)."""
    variances = np.asarray(variances) + 1e-150
    return variances.sum(axis=0) ** 2 / (variances**2 / np.minimum(dofs, 1e9)).sum(axis=0)


@dataclass(frozen=True)
class Estimate:
    """Holds a number, or an array of them, with its standard error."""

    value: Any
    se: Any
    dof: Any = np.inf

    @classmethod
    def read(cls, row: Any, name: str, dof: str = "dof") -> "Estimate":
        """Read the estimate from a row, or a table, that has ``name`` and its quoted error."""
        return cls(row[name], row[f"{name}_err"] / widening(row[dof]), row[dof])

    @property
    def error(self) -> Any:
        """This is the error that tables and figures quote."""
        return self.se * widening(self.dof)

    def columns(self, name: str) -> dict[str, Any]:
        """Return the columns in which a table stores it."""
        return {name: self.value, f"{name}_err": self.error}

    def at_least(self, se: Any) -> "Estimate":
        """Return the same estimate, with a standard error of no less than ``se``."""
        return Estimate(self.value, np.maximum(self.se, se), self.dof)

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.se * abs(factor), self.dof)

    def log10(self) -> "Estimate":
        return Estimate(np.log10(self.value), self.se / self.value / np.log(10), self.dof)

    def __sub__(self, other: "Estimate") -> "Estimate":
        """Return the difference of two independent estimates."""
        variance, other_variance, own_dof, other_dof = np.broadcast_arrays(
            self.se**2, other.se**2, self.dof, other.dof
        )
        dof = pooled_dof([variance, other_variance], [own_dof, other_dof])
        return Estimate(self.value - other.value, np.hypot(self.se, other.se), dof)


def leave_one_out(per_replica: np.ndarray) -> np.ndarray:
    """Return the estimates of a sum over the first axis."""
    count = len(per_replica)
    # Sums, not differences: one replica can outweigh the rest by more than the precision.
    included = np.vstack([np.ones(count), 1 - np.eye(count)])
    return np.tensordot(included, per_replica, axes=1)


def standard_error(estimates: np.ndarray) -> np.ndarray:
    """Return the jackknife's standard error, or NaN if leaving a replica out leaves nothing."""
    if len(estimates) < 3:
        return np.full(estimates.shape[1:], np.nan)
    with np.errstate(invalid="ignore", over="ignore"):
        return np.asarray(np.sqrt((len(estimates) - 2) * np.var(estimates[1:], axis=0)))


def jackknifed(estimates: np.ndarray) -> Estimate:
    """Return the estimate from all replicas, with the error that the others imply."""
    return Estimate(estimates[0], standard_error(estimates), len(estimates) - 2)


def mean_of(values: np.ndarray) -> Estimate:
    """Return the mean of independent values. Those that are NaN are left out."""
    values = values[~np.isnan(values)]
    with np.errstate(invalid="ignore", divide="ignore"):
        return jackknifed(leave_one_out(values) / leave_one_out(np.ones(len(values))))


def skewed_error(values: np.ndarray) -> Any:
    """Return the error of ln of the mean along axis 0, for log-normal values other than zero.

    Splitting is right on average but skewed. A few runs may all miss the rare high value, and
    then scatter too little; the variance v of their logarithms still tells of it. The log-normal's
    e^v − 1 becomes v·e^v, because v is itself low in just those runs.
    """
    v = np.minimum(np.ma.filled(np.ma.log(values).var(axis=0, ddof=1), 0), 99)
    return np.sqrt(np.log1p(v * np.exp(v) / len(values)))


def log10_mean(shares: np.ndarray) -> Estimate:
    """Estimate log10 P(λ<0) from independent runs of splitting.

    NaN if one was cut short, or if fewer than three arrived at λ < 0.
    """
    if np.isnan(shares).any() or np.count_nonzero(shares) < 3:
        return Estimate(np.nan, np.nan, np.nan)
    return mean_of(shares).log10().at_least(skewed_error(shares) / np.log(10))


def effective_count(mass: np.ndarray) -> float:
    """Return how many equal networks these masses are worth (Kish). The greatest must be 1."""
    return mass.sum() ** 2 / max((mass**2).sum(), 1)


def as_share(estimate: Estimate, count: float) -> Estimate:
    """Return a share, with at least the binomial error of ``count`` networks.

    Replicas that all say 100 % do not scatter, yet so many networks prove only so much.
    """
    share = (estimate.value * count + 1) / (count + 2)
    se = np.maximum(estimate.se, np.sqrt(share * (1 - share) / (count + 2)))
    # Two quoted errors of ½ reach every share that there is.
    return Estimate(estimate.value, np.minimum(se, 0.5 / widening(estimate.dof)), estimate.dof)
