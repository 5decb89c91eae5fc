"""P(λ<0) beside an estimate that shares no weights or walkers with it."""

import numpy as np
import pandas as pd
from scipy import special

from edgechaos.analysis.errors import Estimate, mean_of, skewed_error
from edgechaos.analysis.frames import CASE, each_case, rows_of
from edgechaos.analysis.verdict import RISK
from edgechaos.sampling.checks import ENOUGH_HITS


def log10_mean(shares: np.ndarray) -> Estimate:
    """log10 P(λ<0) from independent runs of splitting.

    NaN if one was cut short, or if fewer than three arrived at λ < 0.
    """
    if np.isnan(shares).any() or np.count_nonzero(shares) < 3:
        return Estimate(np.nan, np.nan, np.nan)
    return mean_of(shares).log10().at_least(skewed_error(shares) / np.log(10))


def compare(
    stable_fraction: pd.DataFrame, direct: pd.DataFrame, descents: pd.DataFrame
) -> pd.DataFrame:
    """The cases that have a second estimate, and whether it disagrees with the first.

    It is from direct sampling or, for rare cases, from the runs of splitting in ``descents``.
    """
    both = stable_fraction.merge(direct, on=CASE)
    share = (both.stable / both.draws).where(both.stable >= ENOUGH_HITS)
    drawn = Estimate(np.log10(share), np.sqrt((1 - share) / both.stable) / np.log(10))
    both = both.assign(**drawn.columns("direct_log10_p"), **drawn.columns("check_log10_p"))
    both = both.assign(check_dof=np.inf, method="direct")
    is_checked = share.notna()
    for case, own in each_case(descents):
        split, rows = log10_mean(own.p_stable.to_numpy()), rows_of(both, case).index
        columns = {**split.columns("check_log10_p"), "check_dof": split.dof, "method": "splitting"}
        both.loc[rows, list(columns)] = list(columns.values())
        is_checked[rows] = True
    both = both[is_checked].reset_index(drop=True)
    gap = Estimate.read(both, "log10_p") - Estimate.read(both, "check_log10_p", "check_dof")
    gap = gap.at_least(1e-9)
    chance = 2 * special.stdtr(gap.dof, -abs(gap.value) / gap.se)
    # z is the normal deviate that is as unlikely as the gap.
    both["z"] = -np.sign(gap.value) * special.ndtri(chance / 2)
    both["disagrees"] = chance * len(both) < RISK
    return both.drop(columns=["p_stable", "p_stable_upper", "converged"])
