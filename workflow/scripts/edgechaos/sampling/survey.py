"""What can be known of a model within a second, before any search for rare networks."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.lyapunov import exponents
from edgechaos.model.prior import Prior
from edgechaos.sampling.landscape import Landscape

_STARTS, _STEPS = 64, 5000
_SURELY_CHAOTIC = 0.01  # well above the noise of a zero exponent over those steps


@cache
def lone_exponents(dynamics: Dynamics) -> np.ndarray:
    """λ of the map on its own, x ← G(x), from starts that are spread over its domain."""
    rng = np.random.default_rng(0)
    starts = rng.uniform(*dynamics.local_map.domain, (_STARTS, 1))
    # Kernels take two nodes or more. These two are uncoupled, and start together.
    pairs = Prior.regular(2, 1).draw(_STARTS, rng).starting_at(starts)
    return exponents(replace(dynamics, epsilon=0.0, steps=_STEPS), pairs)


@dataclass(frozen=True)
class Survey:
    draws: int
    stable: int
    escaped: int
    hopeless: bool  # a node with no input is chaotic, whatever the weights


@cache
def survey(dynamics: Dynamics, prior: Prior) -> Survey:
    values = Landscape.of(dynamics, prior).first_draws()
    stable = int((values < 0).sum())
    hopeless = False
    if stable == 0 and prior.has_node_without_input:
        hopeless = bool((lone_exponents(dynamics) > _SURELY_CHAOTIC).all())
    return Survey(len(values), stable, int(np.isnan(values).sum()), hopeless)
