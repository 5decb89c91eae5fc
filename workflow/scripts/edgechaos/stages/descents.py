"""A check of P(λ<0) where stable networks are rare: splitting from the prior.

Under some maps splitting scatters so widely that even a few hits of direct draws tell more. That is
known only afterwards, so those draws are made here.
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage
from edgechaos.sampling.budgets import RepeatedSplitting
from edgechaos.stability.direct_draws import ENOUGH_HITS, would_beat_splitting
from edgechaos.stages.direct import count_stable, first_guess


def _late_draws(job: Job, shares: np.ndarray) -> int:
    """The budget of direct draws, if it is still unspent and would give the better check."""
    direct = job.one("direct")
    if len(shares) == 0 or direct["draws"].any():
        return 0
    from edgechaos.analysis.errors import log10_mean

    budget = int(direct.settings["max_evaluations"])
    guess = max(first_guess(job), np.nan_to_num(shares).mean())  # both lean low
    return budget if would_beat_splitting(guess * budget, log10_mean(shares).error) else 0


class SplittingCheck(CaseStage):
    name = "descents"
    reads = ("weights", "direct")  # only to learn whether there is anything to do
    writes = ("descents", "late_direct")
    kernels = ("lambda", "walk")
    changes = ("a run that is stuck gives up, and direct draws follow where they tell more",)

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
            from edgechaos.stability.tails import from_the_prior, stable_share

            for n, rng in enumerate(job.rng().spawn(self.budget.count)):
                run = from_the_prior(self.dynamics, self.prior, self.budget, self.tuned_moves, rng)
                evaluations.append(job.drive(run, part=str(n)).evaluations)
                shares.append(stable_share(run))
        columns = {"p_stable": np.array(shares, float), "evaluations": np.array(evaluations, int)}
        job.write("descents", columns)
        draws = _late_draws(job, np.array(shares))
        job.write("late_direct", {"draws": [draws], "stable": [count_stable(self, draws, job)]})
