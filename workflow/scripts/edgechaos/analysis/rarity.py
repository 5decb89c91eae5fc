"""From the descents into a tail to its probability, and to the density of its observable.

Here a *depth* is a value with the sign that makes the tail the lower one.
"""

from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, mean_of, skewed_error
from edgechaos.analysis.frames import each_case, rows_of
from edgechaos.sampling.tail import ARRIVED, FLAT, SPENT, STUCK

_FEW_VALUES = 100  # so many different ones get a bin each
_BULK = np.arange(0.1, 1, 0.1)  # the shares at which the other bins end,
_DECADES_IN_BIN = 0.4  # and their steps in the tail
_DENSITY_COLUMNS = [
    *("value_lo", "value_hi", "threshold", "share", "share_err"),
    *("density", "density_err", "log10_p", "log10_p_err"),
]
_ADVICE = {
    FLAT: (
        "the observable gave one value for all of the first draws, so nothing leads to its tail. "
        "Make it graded: return how near a network comes, and not only a yes or a no"
    ),
    STUCK: (
        "the descent made next to no headway, so the threshold may be out of reach. If it is not, "
        "raise max_moves and population"
    ),
    SPENT: "the budget ended first; raise max_evaluations",
}


def _sign(side: str) -> int:
    return 1 if side == "below" else -1


def _log10_mean(shares: np.ndarray) -> Estimate:
    """Return log10 of the mean of the replicas' shares, each of which is right on average."""
    if np.count_nonzero(shares) < 2:
        return Estimate(np.log10(shares.mean()) if shares.any() else np.nan, np.nan, np.nan)
    scale = shares.max()  # the squares of rare shares would underflow
    found = mean_of(shares / scale).log10().at_least(skewed_error(shares) / np.log(10))
    return Estimate(found.value + np.log10(scale), found.se, found.dof)


class Descents:
    """Holds all the networks that the replicas of one case dropped."""

    def __init__(self, dropped: pd.DataFrame, sign: int) -> None:
        self.depths, self.replicas = sign * dropped.value.to_numpy(), dropped.replica.to_numpy()
        self.mass = np.exp(dropped.log_mass.to_numpy())
        # The first level is of direct draws, which have the greatest mass of all.
        self.first_draws = np.count_nonzero(self.mass == self.mass.max())

    def shares(self, which: np.ndarray) -> np.ndarray:
        """Return each replica's estimate of the share of these networks."""
        if which.all():  # the masses sum to 1 only on average
            return np.ones(self.replicas.max() + 1)
        return np.bincount(self.replicas, self.mass * which)

    def log10_tail(self, depth: float) -> Estimate:
        inside = self.depths <= depth
        shares = self.shares(inside)
        # The rest of a common tail was dropped at the first levels, and is better known.
        if shares.mean() > 0.5:
            shares = 1 - self.shares(~inside)
        found = _log10_mean(shares)
        return found.at_least(1 / self.first_draws / np.log(10))

    def edges(self, deepest: float) -> np.ndarray:
        """Return the depths at which bins end, from the ``deepest`` on."""
        finite = np.isfinite(self.depths)
        depths = np.unique(self.depths[finite])
        if len(depths) > _FEW_VALUES:
            order = np.argsort(self.depths[finite])
            ladder = np.cumsum(self.mass[finite][order])
            decades = np.arange(
                1 + _DECADES_IN_BIN, np.log10(ladder[-1] / ladder[0]), _DECADES_IN_BIN
            )
            shares = np.concatenate([0.1**decades, _BULK, [0.97, 1]])
            depths = self.depths[finite][order][np.searchsorted(ladder, shares * ladder[-1])]
        if not np.isfinite(deepest):
            return np.zeros(0)
        return np.unique(np.append(depths[depths > deepest], deepest))


def _rarity(descents: Descents, runs: pd.DataFrame, max_error: float) -> dict[str, Any]:
    asked, sign = runs.iloc[0], _sign(runs.side.iloc[0])
    endings, reached = set(runs.ending) - {ARRIVED}, (sign * runs.reached).max()
    unknown = Estimate(np.nan, np.nan, np.nan)
    at_reached = descents.log10_tail(reached) if reached < np.inf else unknown
    found = unknown if endings else at_reached
    advice = next((words for ending, words in _ADVICE.items() if ending in endings), "")
    if not advice and not found.error <= max_error:
        advice = (
            f"the replicas leave an error of {found.error:.2g} decades, over the max_error of "
            f"{max_error:g}; raise replicas, or population and accepted_moves"
        )
    return {
        **asked[["observable", "side", "threshold"]],
        **found.columns("log10_p"),
        "dof": found.dof,
        "converged": not advice,
        "reached": sign * reached if reached < np.inf else np.nan,
        **at_reached.columns("log10_reached"),
        "nan_share": descents.shares(np.isnan(descents.depths)).mean(),
        "evaluations": runs.evaluations.sum(),
        "advice": advice,
    }


def density(descents: Descents, deepest: float, sign: int) -> pd.DataFrame:
    """Return a row for each bin. The first is open, and is the tail as far as it was reached."""
    inner = descents.edges(deepest)
    outer, rows = np.append(-np.inf, inner[:-1])[: len(inner)], []
    for low, high in zip(outer, inner, strict=True):
        share = mean_of(descents.shares((low < descents.depths) & (descents.depths <= high)))
        height = share.times(1 / (high - low) if low > -np.inf else np.nan)
        tail = descents.log10_tail(high)
        ends = [*sorted([sign * low, sign * high]), sign * high]
        rows.append([*ends, *(x for e in (share, height, tail) for x in (e.value, e.error))])
    return pd.DataFrame(rows, columns=_DENSITY_COLUMNS, dtype=float).sort_values("threshold")


def tables(
    rare: pd.DataFrame, rare_descent: pd.DataFrame, max_errors: dict[str, float]
) -> list[pd.DataFrame]:
    """Return the probability of each tail, and the density of its observable on the way there."""
    rows, densities = [], []
    for case, runs in each_case(rare_descent):
        sign = _sign(runs.side.iloc[0])
        descents = Descents(rows_of(rare, case), sign)
        rows.append(case | _rarity(descents, runs, max_errors[case["variant"]]))
        bins = density(descents, sign * rows[-1]["reached"], sign)
        densities.append(pd.DataFrame({**case, **bins}))
    return [pd.DataFrame(rows), pd.concat(densities)]


def networks(rare_measured: pd.DataFrame, rarity: pd.DataFrame) -> pd.DataFrame:
    """Return the networks that were kept, each with the share of all that it stands for."""
    parts = []
    for case, own in each_case(rare_measured):
        (observable,) = rows_of(rarity, case).observable
        mass = np.exp(own.log_mass) / own.replica.nunique()
        value = own.gamma if observable == "gamma" else own.value  # a shortcut leaves some out
        parts.append(own.drop(columns="log_mass").assign(value=value, mass=mass))
    return pd.concat(parts)
