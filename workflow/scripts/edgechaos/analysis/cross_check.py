"""P(λ<0) beside an estimate that shares no weights or walkers with it."""

import numpy as np
import pandas as pd
from scipy import special

from edgechaos.analysis.errors import Estimate, mean_of, skewed_error
from edgechaos.analysis.frames import CASE, each_case, rows_of
from edgechaos.analysis.verdict import RISK
from edgechaos.config.schema import ENOUGH


def log10_mean(shares: np.ndarray) -> Estimate:
    """Of independent descents. NaN if one was cut short, or if fewer than three arrived."""
    if np.isnan(shares).any() or np.count_nonzero(shares) < 3:
        return Estimate(np.nan, np.nan, np.nan)
    return mean_of(shares).log10().at_least(skewed_error(shares) / np.log(10))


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
