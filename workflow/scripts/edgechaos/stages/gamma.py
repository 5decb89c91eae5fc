"""γ of one replica's stored networks."""

from functools import partial
from typing import Annotated

from edgechaos.config.load import ConfigError
from edgechaos.config.schema import MAX_N_GAMMA
from edgechaos.engine.cases import Case, Run
from edgechaos.engine.cost import gamma_evaluations
from edgechaos.engine.job import Job
from edgechaos.engine.stage import ReplicaStage


class Gamma(ReplicaStage):
    name = "gamma"
    reads = ("weights", "samples", "tail_samples")
    writes = ("gamma",)
    kernels = ("lambda", "gamma")

    entries: Annotated[str, "gamma.entries"]
    # Unused, but stored records have it, and would no longer match without it.
    horizons: Annotated[bool, lambda case: case.config.study == "none"]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return run.measured

    @staticmethod
    def chosen_inputs(kind: str, case: Case) -> None:
        # Not among the config's own checks, because P(λ<0) alone can be had at any size.
        if case.N > MAX_N_GAMMA:
            raise ConfigError(
                f"γ would be measured at N = {case.N}, past the limit of {MAX_N_GAMMA}; put a "
                "smaller size in sizes and gamma.sizes, or ask for tables/stable_fraction.parquet"
            )

    @staticmethod
    def evaluations(case: Case) -> float:
        return case.config.production.samples * gamma_evaluations(case)

    def run(self, job: Job) -> None:
        from edgechaos.model.sensitivity import sensitivities
        from edgechaos.sampling.sample import Sample

        splice = job.one("weights").summary["splice"]
        walked = sample = Sample.from_columns(job.one("samples"), *self.size)
        for stored in job.read("tail_samples"):
            deep = Sample.from_columns(stored, *self.size)
            sample = walked.take(~(walked.values < splice)).joined(deep.take(deep.values < splice))
        sample = sample.distinct()
        gamma = partial(sensitivities, self.dynamics, links_only=self.entries == "links")
        job.write("gamma", {"gamma": job.measure(gamma, sample.networks, "x1"), **sample.columns()})
