"""The paper's chaotic phase, in which P(λ<0) goes to 0 as N grows."""

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE
from edgechaos.analysis.verdict import Row, Verdict

DECAY = -0.01  # decades for each node: slower than tenfold in 100 nodes is no decay
SYSTEM = [name for name in CASE if name != "N"]
# By the verdict on "P(λ<0) falls with N".
PHASES: dict[Verdict, str] = {"holds": "chaotic", "fails": "ordered", "undecided": "unknown"}


def with_phases(stable: pd.DataFrame) -> pd.DataFrame:
    """Adds ``phase`` and the ``slope`` of log10 P, from each system's two largest converged N."""
    systems, parts = stable.groupby(SYSTEM, sort=False), []
    for _, own in systems:
        slope, known = Estimate(np.nan, np.nan), own[own.converged].sort_values("N")
        if len(known) >= 2:
            one, other = known.tail(2).to_dict("records")
            step = Estimate.read(other, "log10_p") - Estimate.read(one, "log10_p")
            slope = step.times(1 / (other["N"] - one["N"]))
        falls = Row("P(λ<0) falls", "", "slope", slope, high=DECAY, family=len(systems))
        parts.append(own.assign(**slope.columns("slope"), phase=PHASES[falls.verdict]))
    return pd.concat(parts).loc[stable.index]
