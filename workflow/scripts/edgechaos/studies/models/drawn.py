"""What direct draws give in the place of a walk's reweighted tables."""

from typing import Any

import numpy as np

from edgechaos.analysis.errors import as_share, jackknifed
from edgechaos.analysis.joint import Population

_BOUND = 3  # with no hit in n draws, P is below 3/n with 95 % confidence


def stable_fraction(drawn: Population, max_error: float) -> dict[str, Any]:
    """One case's columns of the table of that name."""
    draws = drawn["draws"][0]
    any_stable = drawn.stable.any()
    estimates = drawn.mean(drawn.stable, np.ones_like(drawn.stable))
    share = as_share(jackknifed(estimates if any_stable else estimates * np.nan), draws)
    return {
        "p_stable": share.value,
        **share.log10().columns("log10_p"),
        "dof": float(share.dof),
        "p_stable_upper": np.nan if any_stable else min(_BOUND / draws, 1),
        "converged": bool(share.log10().error <= max_error),
    }
