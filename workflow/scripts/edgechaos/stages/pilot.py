"""A replica's first estimate of D(λ), with networks that its walkers can start from."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import BinWidth, ReplicaStage, Window
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.stability.stored import columns_of

if TYPE_CHECKING:
    from edgechaos.stability import pilots

_PATIENCE = 8  # levels without headway, after which splitting gives up


def _window(case: Case) -> Window:
    needed = case.config.flat or case.config.weights.method == "wang_landau"
    return case.window if needed else None


def _patience(case: Case) -> int | None:
    """Away from the paper's ensemble, stability may well be impossible."""
    model = case.config.model
    return _PATIENCE if case.wired or model.map or model.signed else None


def _for_wang_landau(key: str) -> Callable[[Case], Any]:
    def setting(case: Case) -> Any:
        keys = case.config.weights
        return getattr(keys, key) if keys.method == "wang_landau" else None

    return setting


class Pilot(ReplicaStage):
    name = "pilot"
    writes = ("pilot", "pilot_samples")
    kernels = ("lambda", "walk")

    method: Annotated[str, "weights.method"]
    budget: Annotated[SplittingBudget, "weights"] = Field(alias="effort")
    tuned_moves: bool
    bin_width: BinWidth
    flat: bool
    window: Annotated[Window, _window]
    walkers: Annotated[int | None, _for_wang_landau("walkers")] = None
    flatness: Annotated[float | None, _for_wang_landau("flatness")] = None
    final_ln_f: Annotated[float | None, _for_wang_landau("final_ln_f")] = None
    patience: Annotated[int | None, _patience] = None

    @staticmethod
    def evaluations(case: Case) -> float:
        keys, decades = case.config.weights, cost.decades(case)
        if keys.method == "wang_landau":
            return keys.max_evaluations
        levels = 2 * _PATIENCE if cost.is_hopeless(case) else 2.1 * decades
        moves = min(keys.max_moves, keys.accepted_moves * decades)
        return min(keys.max_evaluations, levels * keys.population * moves)

    def run(self, job: Job) -> None:
        pilot = self._pilot(job)
        job.write(
            "pilot",
            {"lambda": pilot.values, "log_mass": pilot.log_mass},
            converged=pilot.converged,
            evaluations=pilot.evaluations,
            stalled=pilot.stalled,
        )
        job.write("pilot_samples", columns_of(pilot.starts))
        if not pilot.converged:
            job.say(f"did not converge: {pilot.ending}")

    def _pilot(self, job: Job) -> "pilots.Pilot":
        from edgechaos.sampling.wang_landau import Schedule
        from edgechaos.stability import pilots

        landscape, rng = self.landscape(), job.rng()
        by_splitting = partial(
            pilots.by_splitting,
            landscape,
            budget=self.budget,
            tuned_moves=self.tuned_moves,
            rng=rng,
            patience=self.patience,
        )
        if self.method == "splitting":
            lowest = self.window[0] if self.window else None
            return by_splitting(lowest if self.flat else 0.0, drive=job.drive)

        assert self.walkers
        assert self.flatness
        assert self.final_ln_f
        window = self.window or by_splitting(None, drive=partial(job.drive, part="scout"))
        most = self.budget.max_evaluations
        schedule = Schedule(self.walkers, self.flatness, self.final_ln_f, most)
        edges = self.edges(self.bin_width)
        return pilots.by_wang_landau(landscape, edges, window, schedule, rng, job.drive)
