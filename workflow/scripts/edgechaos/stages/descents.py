"""A check of P(λ<0) where direct draws find too few stable networks: splitting from the prior."""

from typing import Annotated

import numpy as np

from edgechaos.config import schema
from edgechaos.config.schema import ENOUGH
from edgechaos.engine import cost
from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage
from edgechaos.stages.direct import first_guess


class Descents(CaseStage):
    name = "descents"
    reads = ("weights", "direct")  # only to learn whether there is anything to do
    writes = ("descents",)
    kernels = ("lambda", "walk")

    effort: Annotated[schema.Descents, "descents"]
    tuned_moves: bool

    @staticmethod
    def evaluations(case: Case) -> float:
        effort, decades = case.config.descents, cost.decades(case)
        if case.config.direct.max_evaluations * 0.1 ** min(decades, 99) >= ENOUGH:
            return 0
        moves = min(effort.max_moves, 0.7 * effort.accepted_moves * decades)
        return effort.count * min(effort.max_evaluations, 3.3 * decades * effort.population * moves)

    def run(self, job: Job) -> None:
        needed = first_guess(job) > 0 and job.one("direct")["stable"].sum() < ENOUGH
        found = np.zeros((self.effort.count * needed, 2))
        for n, rng in enumerate(job.rng().spawn(len(found))):
            found[n] = self._descend(job, str(n), rng)
        job.write("descents", {"p_stable": found[:, 0], "evaluations": found[:, 1].astype(int)})

    def _descend(self, job: Job, part: str, rng: np.random.Generator) -> tuple[float, int]:
        from edgechaos.sampling.guided import Guided
        from edgechaos.sampling.sample import Sample

        objective, shared, effort = self.objective(), self.objective(shared=True), self.effort
        start = Sample.from_prior(objective, effort.population, self.prior, rng)
        sampler = Guided(objective, shared, start, np.inf, 0.0, effort, self.tuned_moves, rng)
        state = job.drive(sampler, part)
        # One that got stuck counts as 0. One that was cut short says nothing.
        cut_short = not state.converged and state.evaluations >= effort.max_evaluations
        share = np.exp(state.log_mass[state.values < 0]).sum()
        return np.nan if cut_short else share, state.evaluations
