"""The deep tail of D(λ): splitting, from the stable networks of one replica's walk."""

from typing import Annotated, Any

from edgechaos.config.schema import Descent
from edgechaos.engine import cost
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import ReplicaStage, Window


class Tail(ReplicaStage):
    name = "tail"
    reads = ("samples",)
    writes = ("tail", "tail_samples")
    kernels = ("lambda", "walk", "glance")
    changes = ("splitting favours the networks that can still move, and screens its proposals",)

    effort: Annotated[Descent, "tail"]
    tuned_moves: bool
    bin_width: float
    window: Window

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        return list(range(case.config.replicas * case.config.has_tail))

    @staticmethod
    def evaluations(case: Case) -> float:
        tail, depth = case.tail, -(case.window or [-0.1])[0]
        moves = min(tail.max_moves, 5 * tail.accepted_moves * cost.decades(case))
        return min(tail.max_evaluations, 4.5 * depth * case.N * tail.population * moves)

    def run(self, job: Job) -> None:
        from edgechaos.model.glance import Glances
        from edgechaos.sampling.guided import Guided
        from edgechaos.sampling.sample import Sample

        sample, effort = Sample.from_columns(job.one("samples"), *self.size), self.effort
        start, goal = sample.take(sample.values < 0), self.window[0] if self.window else None
        tools = self.objective(), Glances(self.dynamics, self.prior)
        sampler = Guided(*tools, start, 0.0, goal, effort, self.tuned_moves, job.rng())
        state = job.drive(sampler)
        job.write(
            "tail",
            {"lambda": state.values, "log_mass": state.log_mass},
            converged=state.converged,
            out_of_budget=not state.converged and state.evaluations >= effort.max_evaluations,
            evaluations=state.evaluations,
        )
        job.write("tail_samples", state.kept.columns())
