"""The two uses of guided splitting: the deep tail of D(λ), and a second estimate of P(λ<0)."""

import numpy as np

from edgechaos.models.maps import lyapunov
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import Prior
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.guided import GuidedSplitting
from edgechaos.sampling.sample import Sample
from edgechaos.stability import screened
from edgechaos.stability.landscape import Landscape
from edgechaos.stability.walks import PlainWalk, ScreenedWalk, SharedLinksWalk


def into_the_tail(
    dynamics: Dynamics,
    prior: Prior,
    walked: Sample,
    goal: float | None,
    budget: SplittingBudget,
    tuned_moves: bool,
    rng: np.random.Generator,
) -> GuidedSplitting:
    """From the stable networks of a multicanonical walk, down to ``goal``."""
    plain = PlainWalk(Landscape.of(dynamics, prior), tuned_moves)
    walk = ScreenedWalk(plain, screened.ShortExponents(dynamics, prior))
    return GuidedSplitting(walk, walked.stable(), 0.0, goal, budget, rng)


def from_the_prior(
    dynamics: Dynamics,
    prior: Prior,
    budget: SplittingBudget,
    tuned_moves: bool,
    rng: np.random.Generator,
) -> GuidedSplitting:
    """From fresh networks, down to λ = 0. They have no attractor that could screen proposals."""
    landscape = Landscape.of(dynamics, prior)
    shared = lyapunov.exponent(dynamics, *prior.size, loops=prior.loops, shared=True)
    walk = SharedLinksWalk(PlainWalk(landscape, tuned_moves), shared)
    start = landscape.draw(budget.population, rng)
    return GuidedSplitting(walk, start, np.inf, 0.0, budget, rng, gives_up=True)


def stable_share(finished: GuidedSplitting) -> float:
    """P(λ<0) by one run from the prior: 0 if it got stuck, and NaN if it was cut short."""
    if finished.out_of_budget():
        return np.nan
    state = finished.state
    return float(np.exp(state.log_mass[state.values < 0]).sum())
