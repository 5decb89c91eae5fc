"""λ of the uniform all-to-all network, over successive stretches of its orbit."""

from dataclasses import replace

import numpy as np

from edgechaos.model.lyapunov import exponent
from edgechaos.model.network import from_matrices
from edgechaos.model.objective import evaluate
from edgechaos.model.stepper import layouts
from edgechaos.stages.common import dynamics_of
from edgechaos.stages.job import Job

_SIZES, _STRETCHES = (4, 10, 30, 100), 16


def run(job: Job) -> None:
    dynamics, rows = dynamics_of(job), []
    for N in _SIZES:
        network = from_matrices((1 - np.eye(N))[None] / (N - 1))
        layout = layouts(N, N - 1, single=True)[0]
        for stretch in range(_STRETCHES):
            later = replace(dynamics, transient=dynamics.transient + stretch * dynamics.steps)
            rows.append(
                (N, later.transient, evaluate(exponent(later, N, N - 1, layout), network)[0])
            )
    job.write(
        "uniform", dict(zip(("N", "transient", "lambda"), zip(*rows, strict=True), strict=True))
    )
