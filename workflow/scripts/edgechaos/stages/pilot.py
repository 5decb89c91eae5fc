"""A replica's first estimate of D(λ), with networks that its walkers can start from."""

import numpy as np

from edgechaos.analysis.grid import bin_of, log_histogram, make_edges, window_bins
from edgechaos.analysis.weights import SINGLE_MOVES, splitting_mix
from edgechaos.sampling.metropolis import Ensemble
from edgechaos.sampling.sample import Sample
from edgechaos.sampling.splitting import Effort, Splitting
from edgechaos.sampling.wang_landau import Schedule, WangLandau
from edgechaos.stages.common import objective_of, sample_columns
from edgechaos.stages.job import Job


def _splitting(job: Job, goal: float | None, rng: np.random.Generator) -> Splitting:
    objective, effort = objective_of(job), Effort(**job["effort"])
    start = Sample.from_prior(objective, effort.population, *job.size, rng)
    return Splitting(
        objective, start, np.inf, goal, effort, splitting_mix(job["tuned_moves"], stable=False), rng
    )


def _wang_landau(job: Job, rng: np.random.Generator) -> None:
    objective, edges, scouted = objective_of(job), make_edges(job["bin_width"]), np.zeros(0)
    if job["window"] is None:  # the paper's rule needs a first look at D
        scout = job.drive(_splitting(job, None, rng), part="scout")
        scouted = log_histogram(bin_of(edges, scout.values), scout.log_mass, len(edges) + 1)
    bins = window_bins(edges, scouted, job["window"])
    inner = edges[bins.start : bins.stop - 1]  # the end bins are open
    ensemble = Ensemble(inner, np.zeros(len(bins)), np.tile(SINGLE_MOVES, (len(bins), 1)))
    schedule = Schedule(job["effort"]["max_evaluations"], job["flatness"], job["final_ln_f"])
    walkers = Sample.from_prior(objective, job["walkers"], *job.size, rng)
    sampler = WangLandau(objective, ensemble, walkers, schedule, rng)
    state, log_mass = job.drive(sampler), sampler.log_mass()
    centres = edges[bins.start : bins.stop] - job["bin_width"] / 2
    job.write(
        "pilot",
        {"lambda": centres, "log_mass": log_mass},
        converged=state.converged,
        evaluations=state.evaluations,
    )
    starts = state.walkers._replace(log_mass=log_mass[bin_of(inner, state.walkers.values)])
    job.write("pilot_samples", sample_columns(starts))
    if not state.converged:
        job.say(f"Wang-Landau did not converge: ln f = {state.ln_f:.2g} at weights.max_evaluations")


def run(job: Job) -> None:
    rng = job.rng()
    if job["method"] == "wang_landau":
        _wang_landau(job, rng)
        return
    goal = (job["window"] or [None])[0] if job["flat"] else 0.0
    state = job.drive(_splitting(job, goal, rng))
    job.write(
        "pilot",
        {"lambda": state.values, "log_mass": state.log_mass},
        converged=state.converged,
        evaluations=state.evaluations,
    )
    job.write("pilot_samples", sample_columns(state.kept))
    if not state.converged:
        job.say(f"did not converge: the descent ended at λ = {np.nanmin(state.values):.3f}")
