"""D(λ) by direct sampling, for the sizes at which that reaches far enough to check the tail."""

from typing import Annotated

from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage
from edgechaos.model.grid import bounds, make_edges


def _draws(case: Case) -> int:
    return sum(e.draws for e in case.config.calibration.direct if (case.N, case.k) in e.pairs())


class Drawn(CaseStage):
    name = "drawn"
    writes = ("drawn",)
    kernels = ("lambda",)

    draws: Annotated[int, _draws]
    bin_width: float

    @staticmethod
    def evaluations(case: Case) -> float:
        return _draws(case)

    def run(self, job: Job) -> None:
        from edgechaos.sampling.direct import Direct

        edges = make_edges(self.bin_width)
        state = job.drive(Direct(self.objective(), self.prior, self.draws, edges, job.rng()))
        job.write("drawn", {**bounds(edges), "hits": state.counts})
