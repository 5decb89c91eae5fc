"""P(λ<0) beside direct sampling, for the cases where that found at least 100 stable networks."""

import numpy as np
import pandas as pd
from scipy import special

from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE


def compare(stable_fraction: pd.DataFrame, direct: pd.DataFrame) -> pd.DataFrame:
    both = stable_fraction.merge(direct[direct.stable >= 100], on=CASE)
    share = both.stable / both.draws
    drawn = Estimate(np.log10(share), np.sqrt((1 - share) / both.stable) / np.log(10))
    gap = (Estimate.read(both, "log10_p") - drawn).at_least(1e-9)
    # The normal deviate that is as unlikely as this gap.
    z = -np.sign(gap.value) * special.ndtri(special.stdtr(gap.dof, -abs(gap.value) / gap.se))
    both = both.assign(**drawn.columns("direct_log10_p"), z=z)
    return both.drop(columns=["p_stable", "p_stable_upper", "converged"])
