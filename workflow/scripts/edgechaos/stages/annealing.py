"""One simulated annealing of Γ."""

from typing import Annotated, Any

import numpy as np

from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import ReplicaStage


class Anneal(ReplicaStage):
    name = "annealing"
    writes = ("annealing", "annealed")
    kernels = ("lambda", "annealing")

    steps: Annotated[int, "annealing.steps"]
    beta_slope: Annotated[float, "annealing.beta_slope"]
    quench: Annotated[float, "annealing.quench"]
    draws: Annotated[int, "annealing.draws"]
    norm: Annotated[float, "annealing.norm"]
    entries: Annotated[str, "annealing.entries"]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return run.annealed

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        return list(range(case.config.annealing.runs))

    @staticmethod
    def evaluations(case: Case) -> float:
        return case.config.annealing.steps * (6 + case.config.annealing.draws * case.N / 100)

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.annealing import annealing_of_response
        from edgechaos.models.maps.response import Perturbation, make_probe

        change = Perturbation(self.norm, self.draws, links_only=self.entries == "links")
        probe = make_probe(self.dynamics, *self.size, change)
        schedule = self.steps, self.beta_slope, round(self.quench * self.steps)
        run = annealing_of_response(self.dynamics, self.prior, probe, *schedule, job.rng())
        state = job.drive(run)
        history = {"Gamma": state.values, "lambda": state.watched, "accepted": state.accepted}
        job.write("annealing", {"step": np.arange(self.steps + 1), **history})
        last = {"Gamma": state.values[-1:], "lambda": state.watched[-1:]}
        job.write("annealed", {**last, **state.member.columns()})
