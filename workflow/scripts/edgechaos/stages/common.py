"""Between stored tables and the compiled code's own types."""

from typing import Any

import numpy as np

from edgechaos.model.lyapunov import exponent
from edgechaos.model.objective import Objective
from edgechaos.model.orbit import Dynamics
from edgechaos.sampling.sample import Sample
from edgechaos.stages.job import Job
from edgechaos.store import Stored


def dynamics_of(job: Job) -> Dynamics:
    return Dynamics(**job["dynamics"])


def objective_of(job: Job) -> Objective:
    return exponent(dynamics_of(job), *job.size)


def sample_columns(sample: Sample) -> dict[str, Any]:
    return {
        "lambda": sample.values,
        "log_mass": sample.log_mass,
        "sources": sample.sources,
        "weights": sample.weights,
    }


def sample_of(stored: Stored) -> Sample:
    values, case = stored["lambda"], stored.settings["case"]
    shape = len(values), case["N"], case["k"]
    sources, weights = stored["sources"].astype(np.int32), stored["weights"].astype(float)
    return Sample(sources.reshape(shape), weights.reshape(shape), values, stored["log_mass"])
