"""A replica's first estimate of D(λ), with networks that its walkers can start from."""

from typing import Annotated, Any

import numpy as np

from edgechaos.config.schema import Descent
from edgechaos.engine import cost
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import ReplicaStage, Window
from edgechaos.model.grid import bin_of, log_histogram, make_edges, window_bins
from edgechaos.sampling.design import SINGLE_MOVES, splitting_mix


def _window(case: Case) -> Window:
    return case.window if case.config.flat or case.config.weights.method != "splitting" else None


def _patience(case: Case) -> int | None:
    """Away from the paper's ensemble, stability may well be impossible."""
    return 8 if case.wired or case.config.model.map else None


def _of_wang_landau(key: str) -> Any:
    return lambda case: (
        getattr(w, key) if (w := case.config.weights).method != "splitting" else None
    )


class Pilot(ReplicaStage):
    name = "pilot"
    writes = ("pilot", "pilot_samples")
    kernels = ("lambda", "walk")

    method: Annotated[str, "weights.method"]
    effort: Annotated[Descent, "weights"]
    tuned_moves: bool
    bin_width: float
    flat: bool
    window: Annotated[Window, _window]
    walkers: Annotated[int | None, _of_wang_landau("walkers")] = None
    flatness: Annotated[float | None, _of_wang_landau("flatness")] = None
    final_ln_f: Annotated[float | None, _of_wang_landau("final_ln_f")] = None
    patience: Annotated[int | None, _patience] = None

    @staticmethod
    def evaluations(case: Case) -> float:
        w, decades = case.config.weights, cost.decades(case)
        descent = 2.1 * decades * w.population * min(w.max_moves, w.accepted_moves * decades)
        return min(w.max_evaluations, descent if w.method == "splitting" else np.inf)

    def run(self, job: Job) -> None:
        rng = job.rng()
        if self.method == "wang_landau":
            state, estimate, starts = self._wang_landau(job, rng)
            trouble = f"ln f = {state.ln_f:.2g} at weights.max_evaluations"
        else:
            goal = (self.window[0] if self.window else None) if self.flat else 0.0
            state = job.drive(self._splitting(goal, rng))
            estimate, starts = {"lambda": state.values, "log_mass": state.log_mass}, state.kept
            trouble = f"the descent ended at λ = {np.fmin.reduce(state.values):.3f}"
        outcome = {"converged": state.converged, "evaluations": state.evaluations}
        job.write("pilot", estimate, **outcome, stalled=getattr(state, "stalled", False))
        job.write("pilot_samples", starts.columns())
        if not state.converged:
            job.say(f"did not converge: {trouble}")

    def _splitting(self, goal: float | None, rng: np.random.Generator) -> Any:
        from edgechaos.sampling.sample import Sample
        from edgechaos.sampling.splitting import Splitting

        objective, mix = self.objective(), splitting_mix(self.tuned_moves, stable=False)
        start = Sample.from_prior(objective, self.effort.population, self.prior, rng)
        return Splitting(objective, start, goal, self.effort, mix, rng, self.patience)

    def _wang_landau(self, job: Job, rng: np.random.Generator) -> tuple[Any, dict[str, Any], Any]:
        from edgechaos.sampling.metropolis import Ensemble
        from edgechaos.sampling.sample import Sample
        from edgechaos.sampling.wang_landau import Schedule, WangLandau

        assert self.walkers
        assert self.flatness
        objective, edges, scouted = self.objective(), make_edges(self.bin_width), np.zeros(0)
        if self.window is None:  # the paper's rule needs a first look at D
            scout = job.drive(self._splitting(None, rng), part="scout")
            scouted = log_histogram(edges, scout.values, scout.log_mass)
        bins = window_bins(edges, scouted, self.window)
        inner = edges[bins.start : bins.stop - 1]  # the end bins are open
        ensemble = Ensemble(inner, np.zeros(len(bins)), np.tile(SINGLE_MOVES, (len(bins), 1)))
        schedule = Schedule(self.effort.max_evaluations, self.flatness, self.final_ln_f)
        walkers = Sample.from_prior(objective, self.walkers, self.prior, rng)
        sampler = WangLandau(objective, ensemble, walkers, schedule, rng)
        state, log_mass = job.drive(sampler), sampler.log_mass()
        centres = edges[bins.start : bins.stop] - self.bin_width / 2
        starts = state.walkers._replace(log_mass=log_mass[bin_of(inner, state.walkers.values)])
        return state, {"lambda": centres, "log_mass": log_mass}, starts
