"""The λ of the attractor that an orbit ends on, at a fraction of the cost of the whole long run."""

from dataclasses import replace

import numpy as np

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.lyapunov import exponents
from edgechaos.model.network import Networks

_STRETCHES = 20
_SETTLED = -15  # ln of a contraction that leaves an orbit on its cycle for good


def final_exponents(dynamics: Dynamics, steps: int, networks: Networks) -> np.ndarray:
    """λ over ``steps``, or over their second twentieth if the orbit has settled by then."""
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
