"""What becomes of the sampled networks as t → ∞."""

from functools import partial, reduce
from typing import Annotated

import numpy as np

from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.cost import gamma_evaluations, is_hopeless, long_run_evaluations
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage, ReplicaStage
from edgechaos.stages.gamma import Gamma


class LongOrbits(CaseStage):
    """λ over a long run, for a fair sample of each replica's networks with λ < 0."""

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
        from edgechaos.models.maps.lyapunov import exponents
        from edgechaos.sampling.sample import Sample
        from edgechaos.stability import fair
        from edgechaos.stability.stored import sample_in

        rng = job.rng()
        walked = [sample_in(stored, *self.size) for stored in job.read("samples")]
        parts = [fair.of_the_stable(sample, self.networks, rng) for sample in walked]
        chosen = reduce(Sample.joined, parts)
        long = partial(exponents, self.dynamics.over(self.steps))
        replica = np.repeat(np.arange(len(parts)), [part.size for part in parts])
        columns = {"replica": replica, "lambda": chosen.values, "log_mass": chosen.log_mass}
        job.write("long_orbits", {**columns, "lambda_long": job.measure(long, chosen.members)})


_STABLE, _CHAOTIC = 160, 16  # networks whose γ is followed


class Horizon(ReplicaStage):
    """What becomes of one replica's measured networks as t → ∞: their λ, and for some their γ."""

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
        from edgechaos.models.maps.lyapunov import exponents
        from edgechaos.models.maps.sensitivity import sensitivities
        from edgechaos.stability import fair
        from edgechaos.stability.stored import sample_in

        long = partial(exponents, self.dynamics.over(self.steps))
        stored = job.one("gamma")
        measured = sample_in(stored, *self.size)
        in_the_long_run = np.full(measured.size, np.nan)
        in_the_long_run[measured.values < 0] = job.measure(long, measured.below(0).members)
        columns = {name: stored[name] for name in ("lambda", "gamma", "log_mass")}

        walked = sample_in(job.one("samples"), *self.size)
        chosen = fair.of_both_sides(walked, _STABLE, _CHAOTIC, job.rng())
        followed = {"lambda_long": job.measure(long, chosen.members, "chosen")}
        for stretch in (2, 4):
            longer = self.dynamics.over(stretch * self.dynamics.steps)
            gamma = partial(sensitivities, longer, links_only=self.entries == "links")
            followed[f"gamma_x{stretch}"] = job.measure(gamma, chosen.members, f"x{stretch}")
        job.write("lasting", {**columns, "lambda_long": in_the_long_run})
        job.write("horizon", {"lambda": chosen.values, **followed})
