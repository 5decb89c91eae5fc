"""The rank test, and the verdict that follows from it.

If the wiring is one more draw from the null model, it is as likely to hold any rank among the
rewirings, however noisy their measurements. Ties count against a verdict.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from edgechaos.comparison.quantities import FEWEST_STABLE, STABILITY, Quantity, median, quantiles

if TYPE_CHECKING:
    import pandas as pd

FALSE_ALARMS = 0.05  # the most that chance wirings may get any firm verdict
# Bonferroni's bound on each p-value, for up to four quantities. 199 rewirings could reach no bound
# for six, so any further number, such as frustration, is reported without a verdict.
FIRM = FALSE_ALARMS / 4
FEWEST_RANKED = 19  # rewirings with a value
RESOLUTION = 1e-3  # of λ, γ and the logarithm of the others: closer values are tied


def p_value(as_extreme: int, rewirings: int) -> float:
    return min(1.0, 2 * (1 + as_extreme) / (rewirings + 1))


def is_beyond_all(p_values: "pd.Series", rewirings: "pd.Series") -> "pd.Series":
    return p_values <= 2 / (rewirings + 1)


@dataclass(frozen=True)
class Ranking:
    """Where a wiring lies among the rewirings that have a value of one quantity."""

    quantity: Quantity
    value: float
    error: float
    null: np.ndarray
    below: int
    above: int
    rankable: bool

    @classmethod
    def of(cls, quantity: Quantity, measured: "pd.DataFrame", width: float) -> Self:
        """Rank the first row of ``measured`` among the rest. ``width`` is that of the domain."""
        values = measured[quantity.name].to_numpy(float)
        value, null = values[0], values[1:][~np.isnan(values[1:])]
        own, others = (quantity.comparable(each, width) for each in (values[:1], null))
        rankable = not np.isnan(value) and len(null) >= FEWEST_RANKED
        if (measured.member == measured.member.iloc[0]).all():
            rankable = False
        if quantity is STABILITY:
            stable = measured.stable.to_numpy()
            rankable &= bool(max(stable[0], np.median(stable[1:])) >= FEWEST_STABLE)
        return cls(
            quantity,
            value=float(value),
            error=float(measured[f"{quantity.name}_err"].iloc[0]),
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
    def as_extreme(self) -> int:
        """The number of rewirings that lie as far out as the wiring, on its side."""
        return min(self.below, self.above) + self.tied

    @property
    def p_value(self) -> float:
        return p_value(self.as_extreme, len(self.null)) if self.rankable else math.nan

    @property
    def side(self) -> str:
        """The way that it points, whether it is firm or not."""
        return "higher" if self.below > self.above else "lower"

    @property
    def is_firm(self) -> bool:
        return self.p_value <= FIRM

    @property
    def verdict(self) -> str:
        if not self.rankable:
            return "unmeasured"
        return self.side if self.is_firm else "undecided"

    @property
    def central(self) -> tuple[float, float]:
        """The range of the central 95 % of the rewirings."""
        if len(self.null) == 0:
            return math.nan, math.nan
        low, high = quantiles(self.null, 0.025, 0.975)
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


def adjusted(table: "pd.DataFrame", p_values: "pd.Series") -> "pd.Series":
    """Apply Benjamini and Hochberg's correction among the networks of each quantity and null."""
    from scipy.stats import false_discovery_control

    known = p_values.dropna()
    groups = known.groupby([table.keep, table.quantity])
    return groups.transform(false_discovery_control).reindex(p_values.index)


def corrected(table: "pd.DataFrame", further: "pd.DataFrame | None" = None) -> "pd.DataFrame":
    """Add the verdicts that allow for the number of networks.

    ``further`` has the ``p_value`` and ``rewirings`` of each row, if more were drawn.
    """
    final = table if further is None else further
    p_corrected = adjusted(table, final.p_value)
    is_lost = table.verdict.isin(["higher", "lower"]) & (p_corrected > FIRM * (1 + 1e-9))
    return table.assign(
        p_uncorrected=final.p_value,
        p_corrected=p_corrected,
        verdict_corrected=table.verdict.mask(is_lost, "undecided"),
        rewirings_corrected=final.rewirings,
    )
