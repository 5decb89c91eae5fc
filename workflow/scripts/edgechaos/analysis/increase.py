"""Judges whether D(λ) increases towards λ = 0, and how deep the data show it.

That no fall is seen proves nothing where the errors span decades. So a rise must be seen, over
every stretch of a few bins. All stretches must pass, so they need no allowance for their number.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, student
from edgechaos.analysis.verdict import RISK, Decided, Row

_CLAIM = "D(λ) increases for λ ≤ 0"
_STRETCH = 5  # bins. Between neighbours, a rise is soon lost in the errors
_RULE = f"D rises over every {_STRETCH} bins, and no pair of bins falls, by its margin"


class _Rises:
    """Holds the rises of log10 D between pairs of bins, given by their positions in the table."""

    def __init__(self, bins: pd.DataFrame, lower: np.ndarray, upper: np.ndarray) -> None:
        errors = bins.log10_density_err.where(bins.log10_density_err > 0)
        bins = bins.assign(log10_density=np.log10(bins.density), log10_density_err=errors)
        self.lower, self.upper = (bins.iloc[side].reset_index(drop=True) for side in (lower, upper))
        start, end = (Estimate.read(side, "log10_density") for side in (self.lower, self.upper))
        self.rise = end - start

    def in_margins(self, risk: float) -> np.ndarray:
        """Return each rise in units of its margin, or NaN where a bin is empty or has no error."""
        return np.asarray(self.rise.value / (self.rise.se * student(self.rise.dof, risk)))

    def row(self, case: str, pair: int, depth: float) -> Decided:
        """Return an undecided row about one pair."""
        start, end = (
            (side.lambda_lo[pair] + side.lambda_hi[pair]) / 2 for side in (self.lower, self.upper)
        )
        statistic = f"weakest rise in log10 D from λ={depth:g} up, λ={start:.3f} to {end:.3f}"
        estimate = Estimate(self.rise.value[pair], self.rise.se[pair], self.rise.dof[pair])
        return Decided(_CLAIM, case, statistic, estimate, text=_RULE)


def _from_zero_down(bins: pd.DataFrame) -> pd.DataFrame:
    return bins[bins.lambda_hi <= 0].sort_values("lambda_lo", ascending=False)


def _stretches(bins: pd.DataFrame) -> _Rises:
    length = min(_STRETCH, len(bins) - 1)
    upper = np.arange(len(bins) - length)
    return _Rises(bins, upper + length, upper)


def in_whole_window(case: str, bins: pd.DataFrame, family: int = 1) -> Row:
    """Return the verdict on all the stable bins of a table of densities."""
    bins = _from_zero_down(bins)
    if (bins.log10_density_err > 0).sum() < 2:
        row = Decided(_CLAIM, case, "none", Estimate(np.nan, np.nan), text=_RULE)
        return row.needs(False, "two stable bins with an error")
    depth = bins.lambda_lo.min()
    upper, lower = np.triu_indices(len(bins), 1)
    pairs = _Rises(bins, lower, upper)
    any_rise = pairs.in_margins(RISK / family / len(upper))
    if np.nanmin(any_rise) < -1:
        fall = pairs.row(case, int(np.nanargmin(any_rise)), depth)
        return replace(fall, comparisons=len(upper), outcome="fails")
    stretches = _stretches(bins)
    shown = stretches.in_margins(RISK / family)
    row = stretches.row(case, int(np.argmin(shown)), depth)  # a NaN counts as the least
    if (shown > 1).all():
        row = replace(row, outcome="holds")
    return row.needs(np.isfinite(shown).all(), "a value and an error in every bin")


def as_deep_as_shown(case: str, bins: pd.DataFrame, family: int = 1) -> Row:
    """Judge the bins from λ = 0 down to the first stretch that shows no rise."""
    bins = _from_zero_down(bins)
    if len(bins) > _STRETCH:
        is_shown = _stretches(bins).in_margins(RISK / family) > 1
        in_a_row = int(np.cumprod(is_shown).sum())
        bins = bins.head(_STRETCH + max(in_a_row, 1))
    row = in_whole_window(case, bins, family)
    return replace(row, claim=f"{_CLAIM}, as deep as the data reach")
