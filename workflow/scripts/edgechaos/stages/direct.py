"""A check of P(λ<0) that shares no sampler with the estimate, where stable networks are common."""

from typing import Annotated

import numpy as np

from edgechaos.engine import cost
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage
from edgechaos.sampling.checks import direct_draws


def first_guess(job: Job) -> float:
    """Of P(λ<0)."""
    weights = job.one("weights")
    return float(np.exp(weights["pilot_log_mass"][weights["lambda_hi"] <= 0]).sum())


class DirectSampling(CaseStage):
    name = "direct"
    reads = ("weights",)
    writes = ("direct",)
    kernels = ("lambda",)
    changes = ("draws are also made where the pilots found no stable network",)

    max_evaluations: Annotated[int, "direct.max_evaluations"]

    @staticmethod
    def evaluations(case: Case) -> float:
        return direct_draws(0.1 ** cost.decades(case), case.config.direct.max_evaluations)

    def run(self, job: Job) -> None:
        from edgechaos.sampling.direct import Direct

        draws = direct_draws(first_guess(job), self.max_evaluations)
        state = job.drive(Direct(self.landscape(), draws, np.zeros(1), job.rng()))
        job.write("direct", {"draws": [draws], "stable": state.counts[:1]})
