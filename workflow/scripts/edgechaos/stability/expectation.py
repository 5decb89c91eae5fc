"""How rare stable networks are expected to be, from what can be known within a second.

It prices a run, and enters no result.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import Prior

_STARTS, _STEPS = 64, 5000
_SURELY_CHAOTIC = 0.01  # well above the noise of a zero exponent over those steps


@cache
def lone_exponents(dynamics: Dynamics) -> np.ndarray:
    """λ of the map on its own, x ← G(x), from starts that are spread over its domain."""
    from edgechaos.models.maps.lyapunov import exponents  # it loads numba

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
    from edgechaos.stability.landscape import first_draws  # it loads numba

    values = first_draws(dynamics, prior)
    stable = int((values < 0).sum())
    hopeless = False
    if stable == 0 and prior.has_node_without_input:
        hopeless = bool((lone_exponents(dynamics) > _SURELY_CHAOTIC).all())
    return Survey(len(values), stable, int(np.isnan(values).sum()), hopeless)


def by_the_papers_law(N: int, k: int) -> float:
    """−log10 P(λ<0), fitted to the paper's sizes."""
    extra = max(k - 2, 0)
    return 0.31 * N + 0.04 * N * extra + 0.06 * extra**2


def by_a_survey(dynamics: Dynamics, prior: Prior) -> float:
    """−log10 P(λ<0) from a few hundred draws: ∞ where stability is ruled out."""
    found = survey(dynamics, prior)
    if found.hopeless:
        return math.inf
    if found.stable > 0:
        return math.log10(found.draws / found.stable)
    beyond_reach = math.log10(found.draws) + 1
    if dynamics.signed:  # no law is known
        return beyond_reach
    N = len(prior.degrees)
    return max(beyond_reach, by_the_papers_law(N, round(sum(prior.degrees) / N)))
