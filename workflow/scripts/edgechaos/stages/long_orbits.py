"""λ over a long run, for a fair sample of each replica's networks with λ < 0."""

from functools import partial, reduce
from typing import Annotated

import numpy as np

from edgechaos.engine.cases import Case
from edgechaos.engine.cost import is_hopeless, long_run_evaluations
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage


class LongOrbits(CaseStage):
    name = "long_orbits"
    reads = ("samples",)
    writes = ("long_orbits",)
    kernels = ("lambda",)

    steps: Annotated[int, "long_run.steps"]
    networks: Annotated[int, "long_run.networks"]

    @staticmethod
    def evaluations(case: Case) -> float:
        if is_hopeless(case):
            return 0
        return case.config.replicas * case.config.long_run.networks * long_run_evaluations(case)

    def run(self, job: Job) -> None:
        from edgechaos.model.lyapunov import exponents
        from edgechaos.sampling import fair
        from edgechaos.sampling.sample import Sample

        rng = job.rng()
        walked = [Sample.from_columns(stored, *self.size) for stored in job.read("samples")]
        parts = [fair.of_the_stable(sample, self.networks, rng) for sample in walked]
        chosen = reduce(Sample.joined, parts)
        long = partial(exponents, self.dynamics.over(self.steps))
        replica = np.repeat(np.arange(len(parts)), [part.size for part in parts])
        columns = {"replica": replica, "lambda": chosen.values, "log_mass": chosen.log_mass}
        job.write("long_orbits", {**columns, "lambda_long": job.measure(long, chosen.networks)})
