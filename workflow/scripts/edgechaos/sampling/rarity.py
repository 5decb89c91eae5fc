"""How rare stable networks are expected to be. It prices a run, and enters no result."""

import math

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.prior import Prior


def by_the_papers_law(N: int, k: int) -> float:
    """−log10 P(λ<0), fitted to the paper's sizes."""
    extra = max(k - 2, 0)
    return 0.31 * N + 0.04 * N * extra + 0.06 * extra**2


def by_a_survey(dynamics: Dynamics, prior: Prior) -> float:
    """−log10 P(λ<0) from a few hundred draws: ∞ where stability is ruled out."""
    from edgechaos.sampling.survey import survey  # it loads numba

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
