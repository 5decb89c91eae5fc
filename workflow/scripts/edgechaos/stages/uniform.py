"""λ of the uniform all-to-all network, over successive stretches of its orbit."""

from dataclasses import replace

import numpy as np

from edgechaos.engine.job import Job
from edgechaos.engine.stage import Stage
from edgechaos.model.dynamics import Dynamics

_SIZES, _STRETCHES = (4, 10, 30, 100), 16


class Uniform(Stage):
    name = "uniform"
    about = "sizes"
    writes = ("uniform",)

    dynamics: Dynamics

    def run(self, job: Job) -> None:
        from edgechaos.model.lyapunov import exponent
        from edgechaos.model.objective import evaluate
        from edgechaos.model.prior.check import from_matrices
        from edgechaos.model.vector.layout import layouts

        dynamics, sizes, values = self.dynamics, np.repeat(_SIZES, _STRETCHES), []
        transients = dynamics.transient + dynamics.steps * (np.arange(len(sizes)) % _STRETCHES)
        for N, transient in zip(sizes.tolist(), transients.tolist(), strict=True):
            network = from_matrices((1 - np.eye(N))[None] / (N - 1))
            later, layout = replace(dynamics, transient=transient), layouts(N, N - 1, True)[0]
            values.append(evaluate(exponent(later, N, N - 1, layout), network)[0])
        job.write("uniform", {"N": sizes, "transient": transients, "lambda": values})
