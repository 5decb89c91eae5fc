"""The deep tail of D(λ): splitting, from the stable networks of one replica's walk."""

from typing import Annotated, Any

from pydantic import Field

from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import ReplicaStage, Window
from edgechaos.sampling.budgets import SplittingBudget


class Tail(ReplicaStage):
    name = "tail"
    reads = ("samples",)
    writes = ("tail", "tail_samples")
    kernels = ("lambda", "walk", "screens")
    changes = ("splitting favours the networks that can still move, and screens its proposals",)

    budget: Annotated[SplittingBudget, "tail"] = Field(alias="effort")
    tuned_moves: bool
    window: Window

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        return list(range(case.config.replicas)) if case.config.has_tail else []

    @staticmethod
    def evaluations(case: Case) -> float:
        if cost.is_hopeless(case):
            return 0
        tail, depth = case.tail, -case.window[0] if case.window else 0.1
        moves = min(tail.max_moves, 5 * tail.accepted_moves * cost.decades(case))
        return min(tail.max_evaluations, 4.5 * depth * case.N * tail.population * moves)

    def run(self, job: Job) -> None:
        from edgechaos.stability.stored import columns_of, sample_in
        from edgechaos.stability.tails import into_the_tail

        walked = sample_in(job.one("samples"), *self.size)
        goal = self.window[0] if self.window else None
        sampler = into_the_tail(
            self.dynamics, self.prior, walked, goal, self.budget, self.tuned_moves, job.rng()
        )
        state = job.drive(sampler)
        job.write(
            "tail",
            {"lambda": state.values, "log_mass": state.log_mass},
            converged=state.converged,
            out_of_budget=sampler.out_of_budget(),
            evaluations=state.evaluations,
        )
        job.write("tail_samples", columns_of(state.kept))
