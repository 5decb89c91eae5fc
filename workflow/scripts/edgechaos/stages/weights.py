"""The frozen weights of a case, from its pooled pilots or from two smaller sizes."""

from functools import reduce
from typing import Annotated, Any

import numpy as np
from pydantic import computed_field

from edgechaos.engine.cases import Case, Run
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage, Window
from edgechaos.model.grid import bin_of, bounds, log_histogram, make_edges, window_bins
from edgechaos.sampling.design import Cells, design, landmarks, quantile
from edgechaos.sampling.extrapolation import extra_time, extrapolate


def _from_smaller_sizes(job: Job, N: int, zero: int) -> tuple[np.ndarray, np.ndarray] | None:
    """ln of each bin's mass, and its extra time. None if the job has no walks that can tell."""
    # Not read_tallies: importing it would make an edit of the convergence criteria rerun all walks.
    counts: dict[int, np.ndarray] = {}
    log_weights = {}
    for each in job.read("histogram"):
        size = each.settings["case"]["N"]
        log_weights[size] = np.array(each.summary["log_weights"])
        tally = counts.setdefault(size, np.zeros((len(log_weights[size]), 2)))
        np.add.at(tally, each["bin"], np.column_stack([each["visits"], each["accepted"]]))
    with np.errstate(divide="ignore"):
        known = {size: np.log(tally[:, 0]) - log_weights[size] for size, tally in counts.items()}
    if not known or (log_mass := extrapolate(known, N, zero)) is None:
        return None
    visits, accepted = counts[max(counts)].T
    return log_mass, extra_time(visits, accepted, zero)


class Weights(CaseStage):
    name = "weights"
    reads = ("pilot", "pilot_samples", "histogram")
    writes = ("weights",)

    histogram: Annotated[str, lambda case: case.production.histogram]
    tuned_moves: bool
    bin_width: float
    window: Annotated[Window, lambda case: case.window if case.config.flat else None]
    pooled: Annotated[int, "weights.pooled"]
    extrapolated_from: Annotated[list[Any], lambda case: [[c.N, c.k] for c in case.smaller]]
    refinement: Annotated[int, "weights.refinement"]
    walkers: Annotated[int, "weights.walkers"]
    flatness: Annotated[float, "weights.flatness"]

    @computed_field  # stored records have it, and would no longer match without it
    def flat(self) -> bool:
        return self.histogram == "flat"

    @staticmethod
    def chosen_inputs(kind: str, case: Case) -> list[tuple[Case, int]]:
        """A fixed number of replicas, so that more of them leave the weights as they are."""
        pooled = range(case.config.weights.pooled)
        if kind == "histogram":
            return [(other, n) for other in case.smaller for n in pooled[: case.config.replicas]]
        return [(case, n) for n in pooled]

    @classmethod
    def is_local(cls, run: Run) -> bool:
        return not run.config.weights.refinement

    @staticmethod
    def evaluations(case: Case) -> float:
        return case.config.weights.refinement

    def run(self, job: Job) -> None:
        pilots, edges = job.read("pilot"), make_edges(self.bin_width)
        values = np.concatenate([pilot["lambda"] for pilot in pilots])
        values[np.isnan(values)] = np.inf
        masses = np.concatenate([pilot["log_mass"] for pilot in pilots]) - np.log(len(pilots))
        log_mass, zero, time = log_histogram(edges, values, masses), int(bin_of(edges, 0.0)), None
        converged = all(pilot.summary["converged"] for pilot in pilots)
        if extrapolated := _from_smaller_sizes(job, self.size[0], zero):
            (log_mass, time), converged = extrapolated, True
            seen = np.isfinite(log_mass)
            centres = np.append(edges, edges[-1] + self.bin_width) - self.bin_width / 2
            values, masses = centres[seen], log_mass[seen]

        flat = self.histogram == "flat"
        first = window_bins(edges, log_mass, self.window).start if flat else zero
        cells = Cells.around(first, log_mass)
        cell_mass = cells.gather(log_mass)
        plan = design(edges, log_mass, cells, cell_mass, self.histogram, self.tuned_moves, time)
        if self.refinement:
            span = slice(cells.first - 1, cells.mode + 1)
            cell_mass, converged = self._refine(job, edges[span][:-1], cell_mass, plan["mix"][span])
            plan = design(edges, log_mass, cells, cell_mass, self.histogram, self.tuned_moves, time)
        stalled = all(pilot.summary.get("stalled") for pilot in pilots)
        if stalled:
            # There is nothing to walk down to, so the walk samples the prior as it is.
            values = np.maximum(values, quantile(values, masses, 0.25))
            plan["log_weight"][:] = 0
        columns = {**bounds(edges), "pilot_log_mass": log_mass, **plan}
        marks = landmarks(edges, values, masses)
        job.write("weights", columns, converged=converged, stalled=stalled, **marks)

    def _refine(
        self, job: Job, edges: np.ndarray, cell_mass: np.ndarray, mix: np.ndarray
    ) -> tuple[np.ndarray, bool]:
        """Wang-Landau with a 1/t schedule over the cells between ``edges``."""
        from edgechaos.sampling.metropolis import Ensemble
        from edgechaos.sampling.sample import Sample
        from edgechaos.sampling.wang_landau import Schedule, WangLandau

        samples = (Sample.from_columns(each, *self.size) for each in job.read("pilot_samples"))
        rng, starts = job.rng(), reduce(Sample.joined, samples)
        starts = starts.scaled(-cell_mass[bin_of(edges, starts.values)])
        walkers, ensemble = starts.resampled(self.walkers, rng), Ensemble(edges, -cell_mass, mix)
        schedule = Schedule(self.refinement, self.flatness, None)
        sampler = WangLandau(self.objective(), ensemble, walkers, schedule, rng)
        converged = job.drive(sampler).converged
        return sampler.log_mass(), converged
