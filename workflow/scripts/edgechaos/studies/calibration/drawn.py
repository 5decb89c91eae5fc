"""D(λ) by direct sampling, for the sizes at which that reaches far enough to check the tail."""

from typing import Annotated

from edgechaos.engine.cases import Case
from edgechaos.engine.job import Job
from edgechaos.engine.stage import BinWidth, CaseStage
from edgechaos.model.grid import bounds


def _draws(case: Case) -> int:
    entries = case.config.calibration.direct
    return sum(entry.draws for entry in entries if (case.N, case.k) in entry.pairs())


class Drawn(CaseStage):
    name = "drawn"
    writes = ("drawn",)
    kernels = ("lambda",)

    draws: Annotated[int, _draws]
    bin_width: BinWidth

    @staticmethod
    def evaluations(case: Case) -> float:
        return _draws(case)

    def run(self, job: Job) -> None:
        from edgechaos.sampling.direct import Direct

        edges = self.edges(self.bin_width)
        state = job.drive(Direct(self.landscape(), self.draws, edges, job.rng()))
        job.write("drawn", {**bounds(edges), "hits": state.counts})
