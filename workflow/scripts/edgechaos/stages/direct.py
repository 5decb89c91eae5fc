"""A check of P(λ<0) that shares no sampler with the estimate, where stable networks are common."""

import numpy as np

from edgechaos.sampling.direct import Direct
from edgechaos.stages.common import objective_of
from edgechaos.stages.job import Job

_WORTHWHILE, _PLENTY = 60, 2500  # stable networks to be expected; the pilots may be low by half


def run(job: Job) -> None:
    weights, budget = job.one("weights"), job["max_evaluations"]
    guess = np.exp(weights["pilot_log_mass"][weights["lambda_hi"] <= 0]).sum()
    draws = int(min(budget, _PLENTY / guess)) if guess * budget >= _WORTHWHILE else 0
    state = job.drive(Direct(objective_of(job), *job.size, draws, job.rng()))
    job.write("direct", {"draws": [state.draws], "stable": [state.stable]})
