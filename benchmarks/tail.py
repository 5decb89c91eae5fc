"""Variance × CPU time of log10 D in the deepest third of the window: guided and plain splitting."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import show
from edgechaos.config.load import validate
from edgechaos.config.schema import Tail
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import Prior
from edgechaos.pipeline.plan import MAKERS, in_order, jobs_of, make_run
from edgechaos.pipeline.stage import run_jobs
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.levels import Goal, Level, PlainWalk
from edgechaos.sampling.sample import Sample
from edgechaos.sampling.sampler import Sampler, to_the_end
from edgechaos.sampling.splitting import Splitting, State
from edgechaos.stability.grid import log_histogram
from edgechaos.stability.landscape import of_lambda
from edgechaos.stability.stored import sample_in
from edgechaos.stability.tails import into_the_tail
from edgechaos.storage.store import read

CASES = {(14, 4): -0.28, (20, 3): -0.15}
STARTS, RUNS, POOLED = 8, 32, 8


class _MostlyNudges(PlainWalk):
    def mix(self, level: Level) -> np.ndarray:
        return np.array([0.2, 0, 0, 0.8])


def plain(start: Sample, goal: float, rng: np.random.Generator) -> Sampler:
    """The pilots' splitting, with mostly nudges."""
    landscape = of_lambda(Dynamics(), Prior.regular(*start.members.sources.shape[1:]))
    budget = SplittingBudget(64, accepted_moves=10, max_moves=300, max_evaluations=3_000_000)
    sampler = Splitting(_MostlyNudges(landscape), start, Goal(goal), budget, rng)
    sampler.state = State(start.resampled(64, rng), start.emptied(), np.zeros(0), np.zeros(0), 0.0)
    return sampler


def guided(start: Sample, goal: float, rng: np.random.Generator) -> Sampler:
    prior = Prior.regular(*start.members.sources.shape[1:])
    budget = SplittingBudget(**Tail().model_dump(exclude={"method"}))
    return into_the_tail(Dynamics(), prior, start, goal, budget, True, rng)


def _starts(N: int, k: int) -> list[Sample]:
    """The stable networks of each replica's walk, with a mass of 1."""
    run = make_run(validate({"sizes": [{"N": N, "k": k}], "replicas": STARTS}))
    walks = jobs_of(MAKERS["samples"], run)
    with tempfile.TemporaryDirectory() as folder:
        run_jobs(job.here(Path(folder)) for job in in_order(walks, set()))
        stored = [sample_in(read(Path(folder, j.outputs["samples"])), N, k) for j in walks]
    stable = [each.below(0) for each in stored]
    return [each.scaled(-np.logaddexp.reduce(each.log_mass)) for each in stable]


def _variance(masses: np.ndarray, rng: np.random.Generator) -> float:
    """Of log10 of a run's pooled replicas, on average over the bins that are not empty."""
    pooled = masses[rng.integers(len(masses), size=(500, POOLED))].mean(axis=1)
    return float(np.nanvar(np.log10(np.where(pooled > 0, pooled, np.nan)), axis=0).mean())


def compare(starts: list[Sample], goal: float) -> None:
    (_, N, k), rng = starts[0].members.sources.shape, np.random.default_rng(0)
    edges = goal + 0.01 * np.arange(round(-100 * goal / 3) + 1)
    rows, costs = [], []
    masses, seconds = np.zeros((2, RUNS, len(edges) - 1)), np.zeros(2)
    for n, which in np.ndindex(RUNS, 2):  # in turns
        began = time.process_time()
        sampler = (plain, guided)[which](starts[n % len(starts)], goal, rng)
        to_the_end(sampler)
        found = log_histogram(edges, sampler.state.values, sampler.state.log_mass)
        masses[which, n] = np.exp(found[1:-1])
        seconds[which] += (time.process_time() - began) / RUNS
    for name, own, each in zip(("plain", "guided"), masses, seconds, strict=True):
        again = own[rng.integers(RUNS, size=(300, RUNS))]
        costs.append(each * np.array([_variance(some, rng) for some in (own, *again)]))
        logs = np.log10(np.where(own > 0, own, np.nan))
        typical, single = np.median(own, axis=0), np.nanvar(logs, axis=0, ddof=1).mean()
        numbers = (each, np.log10(typical).mean(), np.log10(own.mean(axis=0)).mean(), single)
        rows.append((name, *numbers, f"{(own == 0).mean():.0%}", costs[-1][0] / each))
    gains = costs[0] / costs[1]
    low, high = np.quantile(gains[1:], [0.05, 0.95])
    columns = ["splitting", "CPU, s", "log10 of the median", "of the mean", "variance of one"]
    show(
        f"The tail at N = {N}, k = {k}: a gain of {gains[0]:.1f} (90 %: {low:.1f} to {high:.1f})",
        [*columns, "empty bins", f"variance of {POOLED} pooled"],
        rows,
    )


def tails() -> None:
    for (N, k), goal in CASES.items():
        compare(_starts(N, k), goal)
