"""What becomes of one replica's measured networks as t → ∞: their λ, and for some their γ."""

from functools import partial
from typing import Annotated

import numpy as np

from edgechaos.engine.cases import Case, Run
from edgechaos.engine.cost import gamma_evaluations, long_run_evaluations
from edgechaos.engine.job import Job
from edgechaos.engine.stage import ReplicaStage
from edgechaos.stages.gamma import Gamma

_STABLE, _CHAOTIC = 160, 16  # networks whose γ is followed


class Horizon(ReplicaStage):
    name = "horizon"
    reads = ("samples", "gamma")
    writes = ("lasting", "horizon")
    kernels = ("lambda", "gamma")

    entries: Annotated[str, "gamma.entries"]
    steps: Annotated[int, "long_run.steps"]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return Gamma.cases(run)

    @staticmethod
    def evaluations(case: Case) -> float:
        followed = 6 * (_STABLE + _CHAOTIC) * gamma_evaluations(case)
        return followed + 0.4 * case.config.production.samples * long_run_evaluations(case)

    def run(self, job: Job) -> None:
        from edgechaos.model.lyapunov import exponents
        from edgechaos.model.sensitivity import sensitivities
        from edgechaos.sampling import fair
        from edgechaos.sampling.sample import Sample

        long = partial(exponents, self.dynamics.over(self.steps))
        stored = job.one("gamma")
        measured = Sample.from_columns(stored, *self.size)
        in_the_long_run = np.full(measured.size, np.nan)
        in_the_long_run[measured.values < 0] = job.measure(long, measured.stable().networks)
        columns = {name: stored[name] for name in ("lambda", "gamma", "log_mass")}

        walked = Sample.from_columns(job.one("samples"), *self.size)
        chosen = fair.of_both_sides(walked, _STABLE, _CHAOTIC, job.rng())
        followed = {"lambda_long": job.measure(long, chosen.networks, "chosen")}
        for stretch in (2, 4):
            longer = self.dynamics.over(stretch * self.dynamics.steps)
            gamma = partial(sensitivities, longer, links_only=self.entries == "links")
            followed[f"gamma_x{stretch}"] = job.measure(gamma, chosen.networks, f"x{stretch}")
        job.write("lasting", {**columns, "lambda_long": in_the_long_run})
        job.write("horizon", {"lambda": chosen.values, **followed})
