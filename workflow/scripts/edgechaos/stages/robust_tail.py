"""The most robust of the stable networks, sampled by γ itself."""

import math
from functools import cache, partial
from typing import Annotated

import numpy as np

from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import ReplicaStage, Resolution, Small
from edgechaos.pipeline.summary import Drawing, Summary
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.stages.gamma import Gamma

_OTHER_STARTS = 8  # from which each network is followed again


def _decades(case: Case) -> float:
    return case.config.robust_tail.decades_at(case.N, case.k)


def _levels(decades: float) -> int:
    """Each level halves the mass. One more gives the last decade networks of its own."""
    return math.ceil(decades / math.log10(2)) + 1


class RobustTail(ReplicaStage):
    """Splitting on γ, from the stable networks of one replica's walk."""

    name = "robust_tail"
    reads = ("gamma",)
    writes = ("robust_samples",)
    kernels = ("lambda", "moves", "gamma")

    decades: Annotated[float, _decades]
    budget: Annotated[SplittingBudget, "robust_tail"]
    entries: Annotated[str, "gamma.entries"]
    tuned_moves: bool

    @staticmethod
    @cache
    def cases(run: Run) -> dict[str, Case]:
        measured = Gamma.cases(run).items()
        return {name: case for name, case in measured if not case.wired and _decades(case) > 0}

    @staticmethod
    def evaluations(case: Case) -> float:
        keys = case.config.robust_tail
        proposals = _levels(_decades(case)) * keys.population * keys.max_moves
        return min(proposals, keys.max_evaluations) * (1 + 0.2 * cost.gamma_evaluations(case))

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.lyapunov import exponents
        from edgechaos.models.maps.metropolis import RandomNetworks
        from edgechaos.models.maps.observables import stable_gamma
        from edgechaos.models.maps.prior.mixes import splitting_mix
        from edgechaos.sampling.landscape import CutShort
        from edgechaos.sampling.tail import TailSplitting
        from edgechaos.stability.stored import distinct, sample_in

        stored, rng, decades = job.one("gamma"), job.rng(), 0.0
        walked = sample_in(stored, *self.size)
        found = walked._replace(values=stored["gamma"]).take(walked.values < 0)
        if found.size > 1:
            gamma = partial(stable_gamma, self.dynamics, self.entries == "links")
            landscape = CutShort(RandomNetworks(self.prior.under(self.dynamics)), gamma)
            start = found.scaled(-np.logaddexp.reduce(found.log_mass))
            mix, levels = splitting_mix(self.tuned_moves, stable=True), _levels(self.decades)
            state = job.drive(
                TailSplitting(landscape, mix, -np.inf, self.budget, rng, start, levels)
            )
            found = distinct(state.kept)
            decades = min(self.decades, (len(state.ceilings) - 1) * math.log10(2))

        starts = rng.uniform(
            *self.dynamics.local_map.domain, (_OTHER_STARTS, found.size, self.size[0])
        )
        stays = [exponents(self.dynamics, found.members.starting_at(x0)) < 0 for x0 in starts]
        columns = {
            "lambda": exponents(self.dynamics, found.members),
            "gamma": found.values,
            "log_mass": found.log_mass,
            "stays_stable": np.mean(stays, axis=0),
            "decades": np.full(found.size, decades),
        }
        job.write("robust_samples", columns | found.members.columns())


class Robustness(Summary):
    name = "robustness"
    reads = ("robust_samples", "networks", "jackknife", "joint_density")
    writes = ("robustness", "robust_networks", "robust_density")
    function = "analysis.robustness:tables"

    small: Small
    resolution: Resolution


class RobustnessFigure(Drawing):
    name = "draw_robustness"
    about = "sizes"
    reads = ("robustness",)
    writes = ("robustness",)
    function = "figures.robustness:draw"
