"""The networks of a model that is sampled by direct draws alone, with their γ and long-run λ."""

from functools import cache, partial
from typing import Annotated

import numpy as np

from edgechaos.config.load import ConfigError, merged, validate
from edgechaos.config.schema import MAX_N_GAMMA
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage

_SHORTCUT = 10  # how many times as fast γ is for a settled orbit, roughly


def _draws(case: Case) -> int:
    (variant,) = (each for each in case.config.direct_variants if each.label == case.variant)
    return sum(entry.draws for entry in variant.sizes if (case.N, case.k) in entry.pairs())


class Collect(CaseStage):
    name = "collect"
    writes = ("collected",)
    kernels = ("lambda", "gamma", "stable_gamma")

    steps: Annotated[int, "long_run.steps"]
    entries: Annotated[str, "gamma.entries"]
    most_draws: Annotated[int, _draws]
    wanted: Annotated[int, "production.samples"]

    @staticmethod
    @cache
    def cases(run: Run) -> dict[str, Case]:
        cases = []
        for variant in run.config.direct_variants:
            changes = variant.model_dump(exclude_unset=True, exclude={"label", "sizes"})
            pairs = sorted({pair for entry in variant.sizes for pair in entry.pairs()})
            changes["sizes"] = [{"N": N, "k": k} for N, k in pairs]
            config = validate(merged(run.config.model_dump(), changes))
            cases += [Case(N, k, variant.label, config) for N, k in pairs]
        if run.config.gamma.entries == "links" and any(case.N > MAX_N_GAMMA for case in cases):
            raise ConfigError(
                f"γ over the links takes N up to {MAX_N_GAMMA}; list smaller sizes in "
                "direct_variants, or write direct_variants: []"
            )
        return {case.name: case for case in cases}

    @staticmethod
    def evaluations(case: Case) -> float:
        most_stable = min(_draws(case), case.config.production.samples)
        for_each = cost.long_run_evaluations(case) + cost.gamma_evaluations(case) / _SHORTCUT
        return _draws(case) + most_stable * for_each

    def run(self, job: Job) -> None:
        from edgechaos.models.maps.long_run import final_exponents
        from edgechaos.models.maps.sensitivity import sensitivities
        from edgechaos.models.maps.sparse.sensitivity import of_stable_networks
        from edgechaos.stability.collecting import Collecting
        from edgechaos.stability.stored import columns_of

        sampler = Collecting(self.dynamics, self.prior, self.wanted, self.most_draws, job.rng())
        groups, sample = job.drive(sampler).groups, sampler.sample()
        measures = {
            "lambda_long": partial(final_exponents, self.dynamics, self.steps),
            "gamma": partial(of_stable_networks, self.dynamics),
        }
        if self.entries == "links":
            measures["gamma"] = partial(sensitivities, self.dynamics, links_only=True)
        columns = {"replica": groups, "draws": np.full(sample.size, sampler.draws)}
        for name, measure in measures.items():
            columns[name] = np.full(sample.size, np.nan)
            columns[name][sample.values < 0] = job.measure(measure, sample.below(0).members, name)
        job.write("collected", columns | columns_of(sample))
