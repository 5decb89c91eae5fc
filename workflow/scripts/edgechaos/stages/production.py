"""One replica's multicanonical walk."""

from typing import Annotated

import numpy as np

from edgechaos.config.schema import Budget
from edgechaos.engine import cost
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import ReplicaStage


class Production(ReplicaStage):
    name = "production"
    reads = ("weights", "pilot_samples")
    writes = ("histogram", "trace", "samples")
    kernels = ("lambda", "walk")

    budget: Annotated[Budget, "production"]

    @staticmethod
    def evaluations(case: Case) -> float:
        budget = case.production
        trip = 125 * 10 ** (0.235 * cost.decades(case)) * (3 if case.config.flat else 1)
        return min(budget.max_evaluations, max(budget.min_evaluations, budget.round_trips * trip))

    def run(self, job: Job) -> None:
        from edgechaos.sampling.metropolis import Ensemble
        from edgechaos.sampling.multicanonical import Course, Multicanonical
        from edgechaos.sampling.sample import Sample

        weights = job.one("weights")
        ensemble = Ensemble(weights["lambda_lo"][1:], weights["log_weight"], weights["mix"])
        course = Course(weights.summary["bottom"], weights.summary["top"], weights["keep"])
        pilot = Sample.from_columns(job.one("pilot_samples"), *self.size)
        budget = self.budget
        if weights.summary.get("stalled"):  # no round trip may be possible
            most = min(budget.min_evaluations, budget.max_evaluations)
            budget = budget.model_copy(update={"max_evaluations": most})
        sampler = Multicanonical(self.objective(), ensemble, course, pilot, budget, job.rng())
        state = job.drive(sampler)

        block, walker, bins = seen = np.nonzero(state.visits)
        counts = {"visits": state.visits[seen], "accepted": state.accepted[seen]}
        job.write(
            "histogram",
            {"block": block, "walker": walker, "bin": bins, **counts},
            round_trips=state.crossings // 2,
            evaluations=state.evaluations,
            log_weights=ensemble.log_weights.tolist(),
        )
        sweeps = np.arange(len(state.trace)) * state.trace_stride
        job.write("trace", {"sweep": sweeps, "lambda": state.trace})
        job.write("samples", state.kept.columns())
