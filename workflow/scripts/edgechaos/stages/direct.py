"""A check of P(λ<0) that shares no sampler with the estimate, where stable networks are common."""

from typing import Annotated

import numpy as np

from edgechaos.engine import cost
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage

_WORTHWHILE, _PLENTY = 60, 2500  # stable networks to be expected; the pilots may be low by half


def first_guess(job: Job) -> float:
    """Of P(λ<0)."""
    weights = job.one("weights")
    return float(np.exp(weights["pilot_log_mass"][weights["lambda_hi"] <= 0]).sum())


def _draws(guess: float, budget: int) -> int:
    if guess == 0:  # with no hit either, they give an upper bound
        return budget
    return int(min(budget, _PLENTY / guess)) if guess * budget >= _WORTHWHILE else 0


class DirectSampling(CaseStage):
    name = "direct"
    reads = ("weights",)
    writes = ("direct",)
    kernels = ("lambda",)
    changes = ("draws are also made where the pilots found no stable network",)

    max_evaluations: Annotated[int, "direct.max_evaluations"]

    @staticmethod
    def evaluations(case: Case) -> float:
        return _draws(10 ** -min(cost.decades(case), 99), case.config.direct.max_evaluations)

    def run(self, job: Job) -> None:
        from edgechaos.sampling.direct import Direct

        draws = _draws(first_guess(job), self.max_evaluations)
        state = job.drive(Direct(self.objective(), self.prior, draws, np.zeros(1), job.rng()))
        job.write("direct", {"draws": [draws], "stable": state.counts[:1]})
