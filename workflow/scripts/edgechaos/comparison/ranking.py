"""The rank test, and the verdict that follows from it.

If the wiring is one more draw from the null model, it is as likely to hold any rank among the
rewirings, however noisy their measurements. Ties count against a verdict.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING, Self

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

QUANTITIES = ("log10_p", "gamma_median", "lambda_mean", "knockout")
FALSE_ALARMS = 0.05  # the most that chance wirings may get any firm verdict
FIRM = FALSE_ALARMS / len(QUANTITIES)  # Bonferroni's bound on each p-value
FEWEST_STABLE = 8  # draws, for a wiring's stability or γ to count as measured
FEWEST_RANKED = 19  # rewirings with a value

RESOLUTION = 1e-3  # of λ, γ and the logarithm of the others: closer values are tied
_NEGLIGIBLE = 1e-6  # of the domain's width. Responses below it are rounding noise, and all tied


def mean(values: np.ndarray) -> tuple[float, float]:
    """With its standard error. One value of −∞ makes it −∞."""
    if len(values) == 0:
        return math.nan, math.nan
    if len(values) == 1 or not np.isfinite(values).all():
        return float(values.mean()), math.nan
    return float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values)))


def _quantiles(values: np.ndarray, *shares: float) -> list[float]:
    # Without interpolation, which would make NaN of an infinite value.
    return list(map(float, np.quantile(values, shares, method="inverted_cdf")))


def median(values: np.ndarray) -> tuple[float, float]:
    """With its standard error, from the values that lie one binomial error to either side."""
    if len(values) == 0:
        return math.nan, math.nan
    reach = 0.5 / math.sqrt(len(values))
    low, high = _quantiles(values, 0.5 - reach, 0.5 + reach)
    return float(np.median(values)), (high - low) / 2 if math.isfinite(low) else math.nan


def _comparable(quantity: str, values: np.ndarray, width: float) -> np.ndarray:
    """On a scale where ``RESOLUTION`` is the least difference that means anything."""
    if quantity == "knockout":
        return np.asarray(np.log(np.maximum(values, _NEGLIGIBLE * width)))
    if quantity == "gamma_median":
        return np.asarray(np.maximum(values, math.log(_NEGLIGIBLE * width)))
    return values


def stands_out(links: "pd.DataFrame") -> "pd.Series":
    """The critical links: those whose loss moves the orbit more than the average link's does.

    The margin allows for the number of links, so that among equal links the luckiest is not named.
    """
    errors = NormalDist().inv_cdf(1 - FALSE_ALARMS / len(links))
    lead = links.knockout - links.knockout.mean()
    return (lead > errors * links.knockout_err) & (lead > _NEGLIGIBLE)


@dataclass(frozen=True)
class Ranking:
    """Where a wiring lies among the rewirings that have a value of one quantity."""

    quantity: str
    value: float
    error: float
    null: np.ndarray
    below: int
    above: int
    rankable: bool

    @classmethod
    def of(cls, quantity: str, measured: "pd.DataFrame", width: float) -> Self:
        """``measured`` has the wiring, and then its rewirings. ``width`` is that of the domain."""
        values = measured[quantity].to_numpy(float)
        value, null = values[0], values[1:][~np.isnan(values[1:])]
        own, others = (_comparable(quantity, each, width) for each in (values[:1], null))
        rankable = not np.isnan(value) and len(null) >= FEWEST_RANKED
        if (measured.member == measured.member.iloc[0]).all():
            rankable = False
        if quantity == "log10_p":
            stable = measured.stable.to_numpy()
            rankable &= bool(max(stable[0], np.median(stable[1:])) >= FEWEST_STABLE)
        return cls(
            quantity,
            value=float(value),
            error=float(measured[f"{quantity}_err"].iloc[0]),
            null=null,
            below=int((others < own - RESOLUTION).sum()),
            above=int((others > own + RESOLUTION).sum()),
            rankable=rankable,
        )

    @property
    def tied(self) -> int:
        return len(self.null) - self.below - self.above

    @property
    def rank(self) -> float:
        """The share of the rewirings below the wiring. Ties count half."""
        return (self.below + self.tied / 2) / len(self.null) if self.rankable else math.nan

    @property
    def p_value(self) -> float:
        if not self.rankable:
            return math.nan
        as_extreme = min(self.below, self.above) + self.tied
        return min(1.0, 2 * (1 + as_extreme) / (len(self.null) + 1))

    @property
    def is_firm(self) -> bool:
        return self.p_value <= FIRM

    @property
    def verdict(self) -> str:
        if not self.rankable:
            return "unmeasured"
        if not self.is_firm:
            return "undecided"
        return "higher" if self.below > self.above else "lower"

    @property
    def central(self) -> tuple[float, float]:
        """The range of the central 95 % of the rewirings."""
        if len(self.null) == 0:
            return math.nan, math.nan
        low, high = _quantiles(self.null, 0.025, 0.975)
        return low, high

    def columns(self) -> dict[str, float]:
        null, null_error = median(self.null)
        low, high = self.central
        return {
            "value": self.value,
            "value_err": self.error,
            "null": null,
            "null_err": null_error,
            "null_low": low,
            "null_high": high,
            "difference": self.value - null,
            "difference_err": math.hypot(self.error, null_error),
            "rank": self.rank,
            "p_value": self.p_value,
            "rewirings": len(self.null),
        }
