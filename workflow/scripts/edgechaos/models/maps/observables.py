"""The observables that are built in: λ and γ, each with any shortcut that its tail allows."""

import numpy as np

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponents
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.sensitivity import sensitivities

# Under the paper's model, and not under all, γ is above 5 wherever λ is above 0.02.
LARGE_GAMMA, _CHAOTIC = 5.0, 0.02


def stable_gamma(
    dynamics: Dynamics, links_only: bool, networks: Networks, ceiling: float = np.inf
) -> np.ndarray:
    """Return γ of the networks that have λ < 0, and NaN for the others."""
    values, stable = np.full(len(networks.sources), np.nan), exponents(dynamics, networks) < 0
    values[stable] = sensitivities(dynamics, networks.take(stable), links_only, ceiling)
    return values


def has_shortcut(dynamics: Dynamics, links_only: bool, below: float) -> bool:
    """Tell whether ``small_gamma`` may stand in for γ on the way to that threshold."""
    return dynamics == Dynamics() and not links_only and below <= LARGE_GAMMA - 2


def small_gamma(networks: Networks, ceiling: float = np.inf) -> np.ndarray:
    """Return γ under the paper's model where it is small. Larger values are ordered by λ.

    λ costs a hundredth of γ, and most proposals are chaotic.
    """
    exponent = exponents(Dynamics(), networks)
    values, calm = LARGE_GAMMA + 20 * np.maximum(exponent, 0), exponent <= _CHAOTIC
    gamma = sensitivities(Dynamics(), networks.take(calm), ceiling=min(ceiling, LARGE_GAMMA))
    values[calm] = np.where(gamma < LARGE_GAMMA, gamma, values[calm])
    return values
