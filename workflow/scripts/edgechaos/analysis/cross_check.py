"""Sets P(λ<0) beside an estimate that shares no weights or walkers with it."""

import numpy as np
import pandas as pd
from scipy import special

from edgechaos.analysis.errors import Estimate, log10_mean
from edgechaos.analysis.frames import CASE, each_case, rows_of
from edgechaos.analysis.verdict import RISK
from edgechaos.stability.direct_draws import FEWEST_HITS


def _gap(both: pd.DataFrame) -> Estimate:
    """Return the difference between the two estimates of log10 P.

    Few hits are far from normal on a logarithmic scale, but their root has an error of ½ whatever
    their number. The error of a direct check is rescaled so that the test is one of roots.
    """
    own = Estimate.read(both, "log10_p")
    check = Estimate.read(both, "check_log10_p", "check_dof")
    to_roots = special.exprel((own.value - check.value) * np.log(10) / 2)
    se = check.se / np.where(both.method == "direct", to_roots, 1)
    return (own - Estimate(check.value, se, check.dof)).at_least(1e-9)


def compare(
    stable_fraction: pd.DataFrame,
    direct: pd.DataFrame,
    descents: pd.DataFrame,
    late_direct: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Return the cases that have a second estimate, and whether it disagrees with the first.

    It is the more precise of direct sampling and the runs of splitting in ``descents``.
    """
    counts = pd.concat([direct, late_direct]).groupby(CASE, as_index=False)[["draws", "stable"]]
    both = stable_fraction.merge(counts.sum(), on=CASE)
    share = (both.stable / both.draws).where(both.stable >= FEWEST_HITS)
    drawn = Estimate(np.log10(share), np.sqrt((1 - share) / both.stable) / np.log(10))
    both = both.assign(**drawn.columns("direct_log10_p"), **drawn.columns("check_log10_p"))
    both = both.assign(check_dof=np.inf, method="direct")
    is_checked = share.notna()
    for case, own in each_case(descents):
        split, (row,) = log10_mean(own.p_stable.to_numpy()), rows_of(both, case).index
        if not is_checked[row] or split.error < drawn.error[row]:
            columns = {**split.columns("check_log10_p"), "check_dof": split.dof}
            both.loc[row, [*columns, "method"]] = [*columns.values(), "splitting"]
            is_checked[row] = True
    both = both[is_checked].reset_index(drop=True)
    gap = _gap(both)
    chance = 2 * special.stdtr(gap.dof, -abs(gap.value) / gap.se)
    # z is the normal deviate that is as unlikely as the gap.
    both["z"] = -np.sign(gap.value) * special.ndtri(chance / 2)
    both["disagrees"] = chance * len(both) < RISK
    return both.drop(columns=["p_stable", "p_stable_upper", "converged"])
