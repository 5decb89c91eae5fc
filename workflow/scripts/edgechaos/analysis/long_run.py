"""What the networks with λ < 0 at the paper's horizon do in the long run."""

from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import as_share, jackknifed, leave_one_out
from edgechaos.analysis.frames import each_case, rows_of


def fates(exponents: Any, threshold: float) -> dict[str, Any]:
    """An orbit that escapes counts as chaotic."""
    stable, marginal = exponents < -threshold, np.abs(exponents) <= threshold
    return {"stable": stable, "marginal": marginal, "chaotic": ~(stable | marginal)}


def table(
    stable_fraction: pd.DataFrame, long_orbits: pd.DataFrame, threshold: float, replicas: int
) -> pd.DataFrame:
    rows = []
    for case, sampled in each_case(stable_fraction):
        # Without a measured P(λ<0), the stored networks stand for nothing.
        own = rows_of(long_orbits, case)[: None if sampled.p_stable.notna().all() else 0]
        mass, row = np.exp(own.log_mass - own.log_mass.max()).to_numpy(), dict(case)
        replica, count = own.replica.to_numpy(), mass.sum() ** 2 / max((mass**2).sum(), 1)
        totals = leave_one_out(np.bincount(replica, mass, replicas))
        for fate, members in fates(own.lambda_long.to_numpy(), threshold).items():
            with np.errstate(invalid="ignore"):
                shares = leave_one_out(np.bincount(replica, mass * members, replicas)) / totals
            row |= as_share(jackknifed(shares), count).columns(f"{fate}_share")
        converged = sampled.converged.all()
        rows.append({**row, "dof": replicas - 1, "networks": len(own), "converged": converged})
    return pd.DataFrame(rows)
