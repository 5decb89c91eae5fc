"""Does a network with λ < 0 stay stable? ``fates`` decides, from its λ over a long run.

Two shortcuts spare most of that run. ``final_exponents`` is for the sampled networks, whose λ is
stored, so it stops early only on a cycle. ``stay_stable`` is for the many draws of a comparison,
which need no λ, so it gives up on chaos too. It thereby misses an orbit that settles after a long
chaotic spell. Stored results rest on each, so neither can take the other's place.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks

if TYPE_CHECKING:
    from edgechaos.models.maps.sparse.orbits import Window

_STRETCHES = 20
_SETTLED = -15  # ln of a contraction that leaves an orbit on its cycle for good
_DECISIVE = 30.0  # a log growth that no torus reaches: the orbit has converged, or is chaotic


def fates(exponents: Any, threshold: float) -> dict[str, Any]:
    """Which long-run λ are below, at and above 0. An orbit that escapes counts as chaotic."""
    stable, marginal = exponents < -threshold, np.abs(exponents) <= threshold
    return {"stable": stable, "marginal": marginal, "chaotic": ~(stable | marginal)}


def final_exponents(dynamics: Dynamics, steps: int, networks: Networks) -> np.ndarray:
    """λ over ``steps``, or over their second twentieth if the orbit has settled by then."""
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


def stay_stable(window: "Window", steps: int, threshold: float) -> tuple[np.ndarray, int]:
    """Which draws have λ < 0, and also λ < −threshold over ``steps`` steps.

    An orbit is followed only until its tangent has shrunk or grown beyond doubt, so that little
    but the tori goes the whole way. Also gives the cost, as steps of eight draws.
    """
    dynamics, stable = window.closing.dynamics, np.zeros(len(window.exponents), bool)
    log_factor = math.log(abs(dynamics.local_map.factor))
    index = np.flatnonzero(window.exponents < 0)
    orbits, time, cost = window.closing.take(index), dynamics.steps, 0
    growth = window.exponents[index] * time
    while time < steps:
        converged = growth < -max(_DECISIVE, threshold * steps)
        stable[index[converged]] = True
        open_ = ~converged & (growth < _DECISIVE)
        if not open_.any():
            return stable, cost
        index, stretch = index[open_], min(time, steps - time)
        orbits, gained, _ = orbits.take(open_).after(0, stretch)
        growth = np.where(orbits.escaped, np.inf, growth[open_] + gained + stretch * log_factor)
        time += stretch
        cost += stretch * orbits.vectors
    stable[index] = fates(growth / time, threshold)["stable"]
    return stable, cost
