"""One replica's multicanonical walk."""

from typing import Annotated

import numpy as np

from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import ReplicaStage
from edgechaos.sampling.budgets import WalkBudget
from edgechaos.stages.weights import read_design


class Production(ReplicaStage):
    name = "production"
    reads = ("weights", "pilot_samples")
    writes = ("histogram", "trace", "samples")
    kernels = ("lambda", "walk")

    budget: Annotated[WalkBudget, "production"]

    @staticmethod
    def evaluations(case: Case) -> float:
        budget = case.production
        if cost.is_hopeless(case):
            return min(budget.min_evaluations, budget.max_evaluations)
        trip = 125 * 10 ** (0.235 * cost.decades(case)) * (3 if case.config.flat else 1)
        return min(budget.max_evaluations, max(budget.min_evaluations, budget.round_trips * trip))

    def run(self, job: Job) -> None:
        from edgechaos.sampling.multicanonical import Multicanonical
        from edgechaos.stability.stored import columns_of, sample_in

        stored = job.one("weights")
        edges, design = read_design(stored)
        pilot = sample_in(job.one("pilot_samples"), *self.size)
        budget = self.budget.shortest() if stored.summary.get("stalled") else self.budget
        how = design.bias(edges), design.keep, (design.bottom, design.top)
        state = job.drive(Multicanonical(self.landscape(), *how, pilot, budget, job.rng()))

        seen = np.nonzero(state.visits)
        places = dict(zip(("block", "walker", "bin"), seen, strict=True))
        job.write(
            "histogram",
            {**places, "visits": state.visits[seen], "accepted": state.accepted[seen]},
            round_trips=state.crossings // 2,
            evaluations=state.evaluations,
            log_weights=design.log_bias.tolist(),
            **({"edges": edges.tolist()} if self.dynamics.signed else {}),  # each size has its own
        )
        sweeps = np.arange(len(state.trace)) * state.trace_stride
        job.write("trace", {"sweep": sweeps, "lambda": state.trace})
        job.write("samples", columns_of(state.kept))
