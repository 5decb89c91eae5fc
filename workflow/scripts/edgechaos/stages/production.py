"""One replica's multicanonical run."""

import numpy as np

from edgechaos.sampling.metropolis import Ensemble
from edgechaos.sampling.multicanonical import Budget, Course, Multicanonical
from edgechaos.stages.common import objective_of, sample_columns, sample_of
from edgechaos.stages.job import Job


def run(job: Job) -> None:
    weights = job.one("weights")
    ensemble = Ensemble(weights["lambda_lo"][1:], weights["log_weight"], weights["mix"])
    course = Course(weights.summary["bottom"], weights.summary["top"], weights["keep"])
    pilot, budget = sample_of(job.one("pilot_samples")), Budget(**job["budget"])
    sampler = Multicanonical(objective_of(job), ensemble, course, pilot, budget, job.rng())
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
    job.write(
        "trace", {"sweep": np.arange(len(state.trace)) * state.trace_stride, "lambda": state.trace}
    )
    job.write("samples", sample_columns(state.kept))
