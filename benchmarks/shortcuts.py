"""What the two faster walks of splitting gain, in accepted moves for each second of CPU."""

import time

import numpy as np

from benchmarks.timing import show
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponent
from edgechaos.models.maps.prior import Prior
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.guided import GuidedSplitting
from edgechaos.sampling.levels import Goal, Level, LevelWalk
from edgechaos.sampling.sample import Sample
from edgechaos.sampling.sampler import to_the_end
from edgechaos.stability.landscape import of_lambda
from edgechaos.stability.screened import ShortExponents
from edgechaos.stability.walks import ScreenedWalk, SharedLinksWalk, TunedWalk

SIZES = [(14, 4), (20, 5), (30, 2)]
BUDGET = SplittingBudget(population=96, accepted_moves=8, max_moves=100, max_evaluations=10**7)
STEPS, TURNS = 16, 60


def _gain(
    plain: LevelWalk, fast: LevelWalk, members: Sample, ceiling: float, rng: np.random.Generator
) -> float:
    """The two take turns on one population."""
    accepted, seconds = np.zeros(2), np.zeros(2)
    for turn in range(TURNS):
        level = Level(ceiling, acceptance=0, steps_taken=turn * STEPS)
        for which, walk in enumerate((plain, fast)):
            began = time.process_time()
            accepted[which] += walk(members, level, STEPS, rng).accepted.sum()
            seconds[which] += time.process_time() - began
    slow, quick = accepted / seconds
    return float(quick / slow)


def shortcuts() -> None:
    rows, rng = [], np.random.default_rng(0)
    for N, k in SIZES:
        prior = Prior.regular(N, k)
        landscape = of_lambda(Dynamics(), prior)
        plain = TunedWalk(landscape, tuned_moves=True)
        shared = SharedLinksWalk(plain, exponent(Dynamics(), N, k, shared=True))
        screened = ScreenedWalk(plain, ShortExponents(Dynamics(), prior))
        gains = []
        for walk, ceiling in ((shared, 0.05), (screened, 0.0)):
            start = landscape.draw(BUDGET.population, rng)
            descent = GuidedSplitting(plain, start, np.inf, Goal(ceiling), BUDGET, rng)
            kept = to_the_end(descent).kept
            members = kept.take(kept.values < ceiling).resampled(BUDGET.population, rng)
            walk(members, Level(ceiling, 0, STEPS), STEPS, rng)  # compiles it
            gains.append(_gain(plain, walk, members, ceiling, rng))
        rows.append((f"{N}, {k}", *gains))
    show("Over the plain walk", ["N, k", "shared links, λ < 0.05", "screens, λ < 0"], rows)
