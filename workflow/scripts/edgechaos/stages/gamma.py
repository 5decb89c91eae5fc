"""γ of one replica's stored networks."""

from functools import cache, partial
from typing import Annotated

from edgechaos.config.load import ConfigError
from edgechaos.config.schema import MAX_N_GAMMA, Config, pairs_of
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.cost import gamma_evaluations
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import ReplicaStage


class Gamma(ReplicaStage):
    name = "gamma"
    reads = ("weights", "samples", "tail_samples")
    writes = ("gamma",)
    kernels = ("lambda", "gamma")

    entries: Annotated[str, "gamma.entries"]

    @staticmethod
    @cache
    def cases(run: Run) -> dict[str, Case]:
        """In a study of γ, all. Otherwise those of gamma.sizes, or else the smallest size."""

        def sizes(config: Config) -> list[tuple[int, int]]:
            sampled = pairs_of(config.sizes)
            if config.study != "none" and Gamma.name in run.stages:
                return sampled
            chosen = [pair for pair in pairs_of(config.gamma.sizes) if pair in sampled]
            return chosen or sorted(sampled)[:1]

        return run.cases({"model", "orbit", "gamma"}, sizes) | run.wired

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
        from edgechaos.models.maps.sensitivity import sensitivities
        from edgechaos.stability.stored import columns_of, distinct, sample_in, spliced

        sample = sample_in(job.one("samples"), *self.size)
        for stored in job.read("tail_samples"):
            deep = sample_in(stored, *self.size)
            sample = spliced(sample, deep, job.one("weights").summary["splice"])
        sample = distinct(sample)
        gamma = partial(sensitivities, self.dynamics, links_only=self.entries == "links")
        measured = job.measure(gamma, sample.members, "x1")
        job.write("gamma", {"gamma": measured, **columns_of(sample)})
