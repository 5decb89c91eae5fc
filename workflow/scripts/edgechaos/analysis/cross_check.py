"""P(λ<0) beside direct sampling, for the cases where that found at least 100 stable networks."""

import numpy as np
import pandas as pd

from edgechaos.analysis.frames import CASE


def compare(stable_fraction: pd.DataFrame, direct: pd.DataFrame) -> pd.DataFrame:
    both = stable_fraction.merge(direct[direct.stable >= 100], on=CASE)
    share = both.stable / both.draws
    both["direct_log10_p"] = np.log10(share)
    both["direct_log10_p_err"] = np.sqrt((1 - share) / both.stable) / np.log(10)
    error = np.hypot(both.log10_p_err, both.direct_log10_p_err).clip(lower=1e-9)
    both["z"] = (both.log10_p - both.direct_log10_p) / error
    return both.drop(columns=["p_stable", "converged"])
