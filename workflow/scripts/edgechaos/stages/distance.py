"""How far from the edge the networks lie that stay stable, at every size."""

from functools import cache, partial, reduce
from typing import Annotated

import numpy as np

from edgechaos.config.schema import MAX_N_GAMMA
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage, Series, Small
from edgechaos.pipeline.summary import Drawing, Summary


def _has_gamma(case: Case) -> bool:
    return case.N <= MAX_N_GAMMA


class EdgeOrbits(CaseStage):
    name = "edge_orbits"
    reads = ("weights", "samples", "tail_samples")
    writes = ("edge_orbits",)
    kernels = ("lambda", "gamma")

    steps: Annotated[int, "long_run.steps"]
    entries: Annotated[str, "gamma.entries"]
    has_gamma: Annotated[bool, _has_gamma]
    networks: Annotated[int, "long_run.networks"]

    @staticmethod
    @cache
    def cases(run: Run) -> dict[str, Case]:
        """A wiring has one size, and so no law in N."""
        return {name: case for name, case in run.sampled.items() if not case.wired}

    @staticmethod
    def evaluations(case: Case) -> float:
        if cost.is_hopeless(case):
            return 0
        for_each = cost.long_run_evaluations(case)
        if _has_gamma(case):
            for_each += cost.gamma_evaluations(case)
        return case.config.replicas * case.config.long_run.networks * for_each

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.long_run import final_exponents
        from edgechaos.models.maps.sensitivity import sensitivities
        from edgechaos.sampling.sample import Sample
        from edgechaos.stability.fair import favouring_depth
        from edgechaos.stability.stored import sample_in, spliced

        rng, splice = job.rng(), job.one("weights").summary["splice"]
        samples = [sample_in(stored, *self.size) for stored in job.read("samples")]
        for replica, stored in enumerate(job.read("tail_samples")):
            deep = sample_in(stored, *self.size)
            samples[replica] = spliced(samples[replica], deep, splice)
        parts = [favouring_depth(sample, self.networks, rng) for sample in samples]
        chosen = reduce(Sample.joined, parts)
        long = partial(final_exponents, self.dynamics, self.steps)
        gamma = partial(sensitivities, self.dynamics, links_only=self.entries == "links")
        columns = {
            "replica": np.repeat(np.arange(len(parts)), [part.size for part in parts]),
            "lambda": chosen.values,
            "log_mass": chosen.log_mass,
            "lambda_long": job.measure(long, chosen.members, "long"),
            "gamma": np.full(chosen.size, np.nan),
        }
        if self.has_gamma:
            columns["gamma"] = job.measure(gamma, chosen.members, "gamma")
        job.write("edge_orbits", columns)


class EdgeDistance(Summary):
    name = "edge_distance"
    about = "sizes"
    reads = ("stable_fraction", "edge_orbits")
    writes = ("edge_distance", "edge_scaling", "edge_profile")
    function = "analysis.distance:tables"

    series: Series
    small: Small
    threshold: Annotated[float, "long_run.threshold"]
    replicas: int


class EdgeFigure(Drawing):
    name = "draw_edge_distance"
    about = "sizes"
    reads = ("edge_distance", "edge_scaling", "edge_profile")
    writes = ("edge_distance",)
    function = "figures.distance:draw"
    changes = ("a fit needs three sizes to be drawn",)

    series: Series
