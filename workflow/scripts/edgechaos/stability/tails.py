"""The two uses of guided splitting: the deep tail of D(λ), and a second estimate of P(λ<0)."""

import numpy as np

from edgechaos.models.maps import lyapunov
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import Prior
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.guided import GuidedSplitting
from edgechaos.sampling.sample import Sample
from edgechaos.stability import screened
from edgechaos.stability.landscape import goal_at, of_lambda
from edgechaos.stability.walks import ScreenedWalk, SharedLinksWalk, TunedWalk


def into_the_tail(
    dynamics: Dynamics,
    prior: Prior,
    walked: Sample,
    goal: float | None,
    budget: SplittingBudget,
    tuned_moves: bool,
    rng: np.random.Generator,
) -> GuidedSplitting:
    """Descend from the stable networks of a multicanonical walk, down to ``goal``."""
    plain = TunedWalk(of_lambda(dynamics, prior), tuned_moves)
    walk = ScreenedWalk(plain, screened.ShortExponents(dynamics, prior))
    return GuidedSplitting(walk, walked.below(0), 0.0, goal_at(goal), budget, rng)


def from_the_prior(
    dynamics: Dynamics,
    prior: Prior,
    budget: SplittingBudget,
    tuned_moves: bool,
    rng: np.random.Generator,
) -> GuidedSplitting:
    """Descend from fresh networks to λ = 0. They have no attractor to screen proposals by."""
    landscape = of_lambda(dynamics, prior)
    shared = lyapunov.of_prior(dynamics, prior, shared=True)
    walk = SharedLinksWalk(TunedWalk(landscape, tuned_moves), shared)
    start = landscape.draw(budget.population, rng)
    return GuidedSplitting(walk, start, np.inf, goal_at(0.0), budget, rng, gives_up=True)


def stable_share(finished: GuidedSplitting) -> float:
    """Return P(λ<0) by one descent: 0 if it got stuck, and NaN if it was cut short."""
    if finished.out_of_budget():
        return np.nan
    state = finished.state
    return float(np.exp(state.log_mass[state.values < 0]).sum())
