"""The deep tail of D(λ): splitting, from the stable networks of one replica's walk."""

from typing import Annotated, Any

from edgechaos.config.schema import Descent
from edgechaos.engine import cost
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import ReplicaStage, Window
from edgechaos.sampling.design import splitting_mix


class Tail(ReplicaStage):
    name = "tail"
    reads = ("samples",)
    writes = ("tail", "tail_samples")
    kernels = ("lambda", "walk")

    effort: Annotated[Descent, "tail"]
    tuned_moves: bool
    bin_width: float
    window: Window

    @staticmethod
    def numbers(case: Case) -> list[Any]:
        return list(range(case.config.replicas * case.config.has_tail))

    @staticmethod
    def evaluations(case: Case) -> float:
        tail, depth = case.config.tail, -(case.window or [-0.1])[0]
        moves = min(tail.max_moves, 5 * tail.accepted_moves * cost.decades(case))
        return min(tail.max_evaluations, 6 * depth * case.N * tail.population * moves)

    def run(self, job: Job) -> None:
        from edgechaos.sampling.sample import Sample
        from edgechaos.sampling.splitting import Splitting

        sample, effort = Sample.from_columns(job.one("samples"), *self.size), self.effort
        start, goal = sample.take(sample.values < 0), self.window[0] if self.window else None
        mix = splitting_mix(self.tuned_moves, stable=True)
        state = job.drive(Splitting(self.objective(), start, 0.0, goal, effort, mix, job.rng()))
        job.write(
            "tail",
            {"lambda": state.values, "log_mass": state.log_mass},
            converged=state.converged,
            out_of_budget=not state.converged and state.evaluations >= effort.max_evaluations,
            evaluations=state.evaluations,
        )
        job.write("tail_samples", state.kept.columns())
