"""P(λ<0) beside an estimate that shares no weights or walkers with it."""

import numpy as np
import pandas as pd
from scipy import special

from edgechaos.analysis.errors import Estimate, mean_of
from edgechaos.analysis.frames import CASE, each_case, rows_of
from edgechaos.analysis.verdict import RISK
from edgechaos.stages.direct import ENOUGH


def log10_mean(shares: np.ndarray) -> Estimate:
    """Of independent descents, which are right on average but skewed.

    A few may all miss the rare high value, and then scatter too little. The scatter of their
    logarithms still tells of it, so the error is at least that of a log-normal's mean.
    """
    mean, logs = mean_of(shares), np.log(shares[shares > 0])
    if np.isnan(shares).any() or len(logs) < 3:
        return Estimate(np.nan, np.nan, np.nan)
    skewed = np.sqrt(np.expm1(min(logs.var(ddof=1), 99)) / len(shares))
    return Estimate(np.log10(mean.value), max(mean.se / mean.value, skewed) / np.log(10), mean.dof)


def compare(
    stable_fraction: pd.DataFrame, direct: pd.DataFrame, descents: pd.DataFrame
) -> pd.DataFrame:
    both = stable_fraction.merge(direct, on=CASE)
    share = (both.stable / both.draws).where(both.stable >= ENOUGH)
    drawn = Estimate(np.log10(share), np.sqrt((1 - share) / both.stable) / np.log(10))
    both = both.assign(**drawn.columns("direct_log10_p"), **drawn.columns("check_log10_p"))
    both = both.assign(check_dof=np.inf, method=np.where(share.notna(), "direct", ""))
    for case, own in each_case(descents):
        split = log10_mean(own.p_stable.to_numpy())
        columns = {**split.columns("check_log10_p"), "check_dof": split.dof, "method": "splitting"}
        both.loc[rows_of(both, case).index, list(columns)] = list(columns.values())
    both = both[both.method != ""].reset_index(drop=True)
    gap = Estimate.read(both, "log10_p") - Estimate.read(both, "check_log10_p", "check_dof")
    gap = gap.at_least(1e-9)
    chance = 2 * special.stdtr(gap.dof, -abs(gap.value) / gap.se)
    # z is the normal deviate that is as unlikely as the gap.
    both["z"] = -np.sign(gap.value) * special.ndtri(chance / 2)
    both["disagrees"] = chance * len(both) < RISK
    return both.drop(columns=["p_stable", "p_stable_upper", "converged"])
