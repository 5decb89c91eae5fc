"""λ of the uniform all-to-all network, over successive stretches of its orbit."""

import numpy as np

from edgechaos.engine.job import Job
from edgechaos.engine.stage import ModelStage


class Uniform(ModelStage):
    name = "uniform"
    about = "sizes"
    writes = ("uniform",)

    def run(self, job: Job) -> None:
        from edgechaos.model.uniform import stretches

        job.write("uniform", stretches(self.dynamics, np.random.default_rng(self.seed)))
