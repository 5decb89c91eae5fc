"""γ of networks drawn straight from the prior, in the cases where enough of them are stable."""

from functools import cache, partial
from typing import Annotated

import numpy as np

from edgechaos.config.schema import MAX_STORED_LINKS
from edgechaos.pipeline import cost
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import CaseStage
from edgechaos.stages.direct import first_guess
from edgechaos.stages.gamma import Gamma

_WORTHWHILE = 0.2  # of the stable networks that are wanted. With fewer, the walks do as well


def _wanted(case: Case) -> int:
    wanted = case.config.shares.networks
    if wanted is None:
        wanted = 8 * case.config.production.samples
    return min(wanted, MAX_STORED_LINKS // (case.N * case.k))


def _most_draws(case: Case) -> int:
    return case.config.shares.max_evaluations or 10 * case.config.direct.max_evaluations


def _is_worthwhile(guess: float, wanted: int, most_draws: int) -> bool:
    """Given a guess of P(λ<0)."""
    return 0 < _WORTHWHILE * wanted <= guess * most_draws


class DirectGamma(CaseStage):
    name = "direct_gamma"
    reads = ("weights",)  # only to learn whether there is anything to do
    writes = ("direct_gamma",)
    kernels = ("lambda", "gamma")

    entries: Annotated[str, "gamma.entries"]
    wanted: Annotated[int, _wanted]
    most_draws: Annotated[int, _most_draws]

    @staticmethod
    @cache
    def cases(run: Run) -> dict[str, Case]:
        """A wiring has draws of its own, in its comparison with chance."""
        return {name: case for name, case in Gamma.cases(run).items() if not case.wired}

    @staticmethod
    def evaluations(case: Case) -> float:
        guess, wanted, most_draws = 0.1 ** cost.decades(case), _wanted(case), _most_draws(case)
        if not _is_worthwhile(guess, wanted, most_draws):
            return 0
        return min(most_draws, wanted / guess) + wanted * cost.gamma_evaluations(case)

    def run(self, job: Job) -> None:
        if not _is_worthwhile(first_guess(job), self.wanted, self.most_draws):
            nothing = {name: np.zeros(0) for name in ("lambda", "log_mass", "gamma")}
            job.write("direct_gamma", {"replica": np.zeros(0, int), **nothing})
            return
        from edgechaos.models.maps.sensitivity import sensitivities
        from edgechaos.stability.collecting import Collecting

        sampler = Collecting(self.dynamics, self.prior, self.wanted, self.most_draws, job.rng())
        groups, sample = job.drive(sampler).groups, sampler.sample()
        gamma = partial(sensitivities, self.dynamics, links_only=self.entries == "links")
        columns = {
            "replica": groups,
            "lambda": sample.values,
            "log_mass": sample.log_mass,
            "gamma": job.measure(gamma, sample.members, "gamma"),
        }
        job.write("direct_gamma", columns)
