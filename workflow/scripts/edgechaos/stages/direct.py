"""A check of P(λ<0) that shares no sampler with the estimate, where stable networks are common."""

from typing import Annotated

import numpy as np

from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage
from edgechaos.stability.direct_draws import direct_draws


def first_guess(job: Job) -> float:
    """Return the pilots' estimate of P(λ<0)."""
    weights = job.one("weights")
    return float(np.exp(weights["pilot_log_mass"][weights["lambda_hi"] <= 0]).sum())


def count_stable(stage: CaseStage, draws: int, job: Job) -> int:
    """Count the stable ones among so many networks from the prior."""
    if draws == 0:  # numba takes longer to load than all the rest of the job
        return 0
    from edgechaos.sampling.direct import Direct

    return int(job.drive(Direct(stage.landscape(), draws, np.zeros(1), job.rng())).counts[0])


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
        draws = direct_draws(first_guess(job), self.max_evaluations)
        job.write("direct", {"draws": [draws], "stable": [count_stable(self, draws, job)]})
