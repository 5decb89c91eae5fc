"""Does a network with λ < 0 stay stable? ``fates`` decides, from its λ over a long run."""

from dataclasses import replace
from typing import Any

import numpy as np

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks

_STRETCHES = 20
_SETTLED = -15  # ln of a contraction that leaves an orbit on its cycle for good


def fates(exponents: Any, threshold: float) -> dict[str, Any]:
    """Tell which long-run λ are below, at and above 0. An orbit that escapes counts as chaotic."""
    stable, marginal = exponents < -threshold, np.abs(exponents) <= threshold
    return {"stable": stable, "marginal": marginal, "chaotic": ~(stable | marginal)}


def final_exponents(dynamics: Dynamics, steps: int, networks: Networks) -> np.ndarray:
    """Measure λ over ``steps``, or over their second twentieth if the orbit has settled by then."""
    from edgechaos.models.maps.lyapunov import exponents  # it loads numba, which tables do not need

    stretch = steps // _STRETCHES
    second = replace(
        dynamics,
        transient=dynamics.transient + stretch,
        alignment=dynamics.alignment + stretch,
        steps=stretch,
    )
    found = exponents(second, networks)
    unsettled = np.flatnonzero(~(found * stretch < _SETTLED))
    if len(unsettled):
        found[unsettled] = exponents(dynamics.over(steps), networks.take(unsettled))
    return found
