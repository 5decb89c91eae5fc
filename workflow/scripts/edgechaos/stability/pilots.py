"""A pilot is a first, rough estimate of D(λ), with networks that walkers can start from."""

from dataclasses import dataclass

import numpy as np

from edgechaos.models.maps.metropolis import CompiledLandscape
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.sample import Sample
from edgechaos.sampling.sampler import Drive, to_the_end
from edgechaos.sampling.splitting import Patience, Splitting
from edgechaos.sampling.wang_landau import Schedule, WangLandau
from edgechaos.stability.grid import bin_of, centres, log_histogram, window_bins
from edgechaos.stability.landscape import goal_at
from edgechaos.stability.walks import TunedWalk


@dataclass(frozen=True)
class Pilot:
    values: np.ndarray  # of λ, each standing for a mass
    log_mass: np.ndarray
    starts: Sample
    evaluations: int
    converged: bool
    stalled: bool  # it gave up, since there may be no stable network
    ending: str  # how it ended, in words


def by_splitting(
    landscape: CompiledLandscape,
    goal: float | None,
    budget: SplittingBudget,
    tuned_moves: bool,
    rng: np.random.Generator,
    patience: int | None = None,
    drive: Drive = to_the_end,
) -> Pilot:
    """Descend to ``goal``, or without one, to the end of the automatic window."""
    walk = TunedWalk(landscape, tuned_moves, nudges=False)
    start = landscape.draw(budget.population, rng)
    hope = Patience(patience, mark=0.0) if patience else None
    state = drive(Splitting(walk, start, goal_at(goal), budget, rng, hope))
    return Pilot(
        values=state.values,
        log_mass=state.log_mass,
        starts=state.kept,
        evaluations=state.evaluations,
        converged=state.converged,
        stalled=state.stalled,
        ending=f"splitting ended at λ = {np.fmin.reduce(state.values):.3f}",
    )


def by_wang_landau(
    landscape: CompiledLandscape,
    edges: np.ndarray,
    window: list[float] | Pilot,
    schedule: Schedule,
    rng: np.random.Generator,
    drive: Drive = to_the_end,
) -> Pilot:
    """Walk over a window, or over the one that the paper's rule makes of an earlier pilot."""
    if isinstance(window, Pilot):
        bins = window_bins(edges, log_histogram(edges, window.values, window.log_mass), None)
    else:
        bins = window_bins(edges, np.zeros(0), window)
    inner = edges[bins.start : bins.stop - 1]  # the end bins are open
    sampler = WangLandau(landscape, inner, schedule, rng)
    state = drive(sampler)
    log_mass = sampler.log_mass()
    return Pilot(
        values=centres(edges)[bins.start : bins.stop],
        log_mass=log_mass,
        starts=state.walkers._replace(log_mass=log_mass[bin_of(inner, state.walkers.values)]),
        evaluations=state.evaluations,
        converged=state.converged,
        stalled=False,
        ending=f"ln f = {state.ln_f:.2g} at weights.max_evaluations",
    )
