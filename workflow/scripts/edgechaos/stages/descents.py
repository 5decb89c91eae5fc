"""A check of P(λ<0) where direct draws find too few stable networks: splitting from the prior."""

from typing import Annotated

import numpy as np
from pydantic import Field

from edgechaos.engine import cost
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage
from edgechaos.sampling.budgets import RepeatedSplitting
from edgechaos.sampling.checks import ENOUGH_HITS
from edgechaos.stages.direct import first_guess


class SplittingCheck(CaseStage):
    name = "descents"
    reads = ("weights", "direct")  # only to learn whether there is anything to do
    writes = ("descents",)
    kernels = ("lambda", "walk")

    budget: Annotated[RepeatedSplitting, "descents"] = Field(alias="effort")
    tuned_moves: bool

    @staticmethod
    def evaluations(case: Case) -> float:
        budget, decades = case.config.descents, cost.decades(case)
        expected_hits = case.config.direct.max_evaluations * 0.1**decades
        if expected_hits >= ENOUGH_HITS or cost.is_hopeless(case):
            return 0
        moves = min(budget.max_moves, 0.7 * budget.accepted_moves * decades)
        return budget.count * min(budget.max_evaluations, 3.3 * decades * budget.population * moves)

    def run(self, job: Job) -> None:
        shares, evaluations = [], []
        if first_guess(job) > 0 and job.one("direct")["stable"].sum() < ENOUGH_HITS:
            from edgechaos.sampling.tails import from_the_prior, stable_share

            for n, rng in enumerate(job.rng().spawn(self.budget.count)):
                run = from_the_prior(self.dynamics, self.prior, self.budget, self.tuned_moves, rng)
                evaluations.append(job.drive(run, part=str(n)).evaluations)
                shares.append(stable_share(run))
        columns = {"p_stable": np.array(shares, float), "evaluations": np.array(evaluations, int)}
        job.write("descents", columns)
