"""γ of one replica's stored networks, and for a few of them how it grows with the horizon."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from edgechaos.config.load import ConfigError
from edgechaos.config.schema import MAX_N_GAMMA
from edgechaos.engine.cases import Case, Run
from edgechaos.engine.job import Job
from edgechaos.engine.stage import ReplicaStage

_FOR_HORIZONS = 16  # stable networks, and as many chaotic ones


class Gamma(ReplicaStage):
    name = "gamma"
    reads = ("weights", "samples", "tail_samples")
    writes = ("gamma", "horizon")
    kernels = ("gamma",)

    entries: Annotated[str, "gamma.entries"]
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
        return case.config.production.samples * (60 + 0.1 * case.N**2)

    def run(self, job: Job) -> None:
        from edgechaos.model.sensitivity import sensitivities
        from edgechaos.sampling.batches import Batches
        from edgechaos.sampling.sample import Sample

        def gamma(sample: Sample, stretch: int) -> Any:
            dynamics = replace(self.dynamics, steps=stretch * self.dynamics.steps)
            measure = partial(sensitivities, dynamics, links_only=self.entries == "links")
            return job.drive(Batches(measure, sample.networks, rng), f"x{stretch}").results

        rng, splice = job.rng(), job.one("weights").summary["splice"]
        walked = sample = Sample.from_columns(job.one("samples"), *self.size)
        for stored in job.read("tail_samples"):
            deep = Sample.from_columns(stored, *self.size)
            sample = walked.take(~(walked.values < splice)).joined(deep.take(deep.values < splice))
        sample = sample.distinct()
        job.write("gamma", {"gamma": gamma(sample, 1), **sample.columns()})

        chosen = Sample.empty(*self.size)
        for side in (walked.values < 0, walked.values > 0):
            if self.horizons and side.any():
                chosen = chosen.joined(walked.take(side).resampled(_FOR_HORIZONS, rng))
        longer = {f"gamma_x{stretch}": gamma(chosen, stretch) for stretch in (2, 4)}
        job.write("horizon", {"lambda": chosen.values, **longer})
