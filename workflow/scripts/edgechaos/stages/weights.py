"""The frozen weights of a case, from its pooled pilots or from two smaller sizes."""

from functools import reduce

import numpy as np

from edgechaos.analysis.extrapolation import extra_time, extrapolate
from edgechaos.analysis.grid import bin_of, log_histogram, make_edges, window_bins
from edgechaos.analysis.weights import Cells, design, landmarks
from edgechaos.stages.job import Job


def _refine(
    job: Job, edges: np.ndarray, cell_mass: np.ndarray, mix: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Wang-Landau with a 1/t schedule over the cells between ``edges``."""
    # Imported here because numba is most of this job's time, and refinement is off by default.
    from edgechaos.sampling.metropolis import Ensemble
    from edgechaos.sampling.sample import Sample
    from edgechaos.sampling.wang_landau import Schedule, WangLandau
    from edgechaos.stages.common import objective_of, sample_of

    rng, starts = job.rng(), reduce(Sample.joined, map(sample_of, job.read("pilot_samples")))
    walkers = starts.scaled(-cell_mass[bin_of(edges, starts.values)]).resampled(job["walkers"], rng)
    schedule = Schedule(job["refinement"], job["flatness"], one_over_t=True)
    sampler = WangLandau(
        objective_of(job), Ensemble(edges, -cell_mass, mix), walkers, schedule, rng
    )
    converged = job.drive(sampler).converged
    return sampler.log_mass(), converged


def _from_smaller_sizes(job: Job, zero: int) -> tuple[np.ndarray, np.ndarray] | None:
    """ln of each bin's mass, and its extra time. None if the job has no walks that can tell."""
    # Not read_tallies: importing it would make an edit of the convergence criteria rerun all walks.
    counts: dict[int, np.ndarray] = {}
    log_weights = {}
    for each in job.read("histogram"):
        N = each.settings["case"]["N"]
        log_weights[N] = np.array(each.summary["log_weights"])
        tally = counts.setdefault(N, np.zeros((len(log_weights[N]), 2)))
        np.add.at(tally, each["bin"], np.column_stack([each["visits"], each["accepted"]]))
    with np.errstate(divide="ignore"):
        known = {N: np.log(tally[:, 0]) - log_weights[N] for N, tally in counts.items()}
    if not known or (log_mass := extrapolate(known, job.size[0], zero)) is None:
        return None
    visits, accepted = counts[max(counts)].T
    return log_mass, extra_time(visits, accepted, zero)


def run(job: Job) -> None:
    pilots, edges = job.read("pilot"), make_edges(job["bin_width"])
    values = np.concatenate([pilot["lambda"] for pilot in pilots])
    values[np.isnan(values)] = np.inf
    masses = np.concatenate([pilot["log_mass"] for pilot in pilots]) - np.log(len(pilots))
    log_mass = log_histogram(bin_of(edges, values), masses, len(edges) + 1)
    converged, zero = all(pilot.summary["converged"] for pilot in pilots), int(bin_of(edges, 0.0))
    time = None
    if extrapolated := _from_smaller_sizes(job, zero):
        (log_mass, time), converged = extrapolated, True
        seen = np.isfinite(log_mass)
        centres = np.append(edges, edges[-1] + job["bin_width"]) - job["bin_width"] / 2
        values, masses = centres[seen], log_mass[seen]

    first = window_bins(edges, log_mass, job["window"]).start if job["flat"] else zero
    cells = Cells.around(first, log_mass)
    cell_mass = cells.gather(log_mass)
    plan = design(edges, log_mass, cells, cell_mass, job["histogram"], job["tuned_moves"], time)
    if job["refinement"]:
        span = slice(cells.first - 1, cells.mode + 1)
        cell_mass, converged = _refine(job, edges[span][:-1], cell_mass, plan["mix"][span])
        plan = design(edges, log_mass, cells, cell_mass, job["histogram"], job["tuned_moves"], time)

    bounds = {"lambda_lo": np.append(-np.inf, edges), "lambda_hi": np.append(edges, np.inf)}
    columns = {**bounds, "pilot_log_mass": log_mass, **plan}
    job.write("weights", columns, converged=converged, **landmarks(edges, values, masses))
