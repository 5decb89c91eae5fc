"""A user's wirings against their null models."""

from typing import Annotated, Any

import numpy as np

from edgechaos.engine.cases import Case, Run
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage
from edgechaos.engine.summary import Drawing, Summary


class Given(CaseStage):
    """λ and γ of the very network in a file. It has no row if the file has no weights."""

    name = "given"
    writes = ("given",)
    kernels = ("lambda", "gamma")

    weights: Annotated[Any, lambda case: case.file.weights]
    entries: Annotated[str, "gamma.entries"]

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return {name: case for name, case in run.wired.items() if case.file}

    @classmethod
    def is_local(cls, run: Run) -> bool:
        return True

    def run(self, job: Job) -> None:
        from edgechaos.model.lyapunov import exponents
        from edgechaos.model.sensitivity import sensitivities

        network = self.prior.draw(1 if self.weights else 0, job.rng())
        for row, weights in enumerate(self.weights or ()):
            network.weights[0, row, : len(weights)] = np.divide(weights, sum(weights))
        columns = {"lambda": exponents(self.dynamics, network)}
        columns["gamma"] = sensitivities(self.dynamics, network, self.entries == "links")
        job.write("given", {**columns, **network._asdict()})


class Wirings(Summary):
    name = about = "wirings"
    reads = ("stable_fraction", "jackknife", "gamma", "given")
    writes = ("wirings", "nodes")
    function = "analysis.wirings:tables"

    names: Annotated[dict[str, Any], lambda run: {n: w.names for n, w in run.wirings.items()}]


class WiringsFigure(Drawing):
    name = "draw_wirings"
    about = "wirings"
    reads = ("density", "networks", "wirings")
    writes = ("wirings",)
    function = "figures.wirings:draw"
