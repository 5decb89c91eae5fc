"""Tabulates what the networks with λ < 0 at the paper's horizon do in the long run."""

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import as_share, effective_count, jackknifed, leave_one_out
from edgechaos.analysis.frames import each_case, rows_of
from edgechaos.models.maps.long_run import fates


def table(
    stable_fraction: pd.DataFrame, long_orbits: pd.DataFrame, threshold: float, replicas: int
) -> pd.DataFrame:
    """Give, for each case, the share of its networks with λ < 0 that meets each fate."""
    rows = []
    for case, sampled in each_case(stable_fraction):
        own = rows_of(long_orbits, case)
        if sampled.p_stable.isna().any():  # then the stored networks stand for nothing
            own = own.head(0)
        mass = np.exp(own.log_mass - own.log_mass.max()).to_numpy()
        replica = own.replica.to_numpy()
        totals = leave_one_out(np.bincount(replica, mass, replicas))
        row = dict(case)
        for fate, members in fates(own.lambda_long.to_numpy(), threshold).items():
            sums = leave_one_out(np.bincount(replica[members], mass[members], replicas))
            with np.errstate(invalid="ignore"):
                share = jackknifed(sums / totals)
            row |= as_share(share, effective_count(mass)).columns(f"{fate}_share")
        converged = sampled.converged.all()
        rows.append({**row, "dof": replicas - 1, "networks": len(own), "converged": converged})
    return pd.DataFrame(rows)
