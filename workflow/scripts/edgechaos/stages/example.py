"""γ of the annealed networks, and from all that were found, the network of Figure 5."""

from typing import Annotated

import numpy as np

from edgechaos.engine.job import Job
from edgechaos.engine.stage import ModelStage


class Example(ModelStage):
    name = "example"
    about = "sizes"
    reads = ("networks", "annealed")
    writes = ("annealed_networks", "example")
    kernels = ("lambda", "gamma")

    entries: Annotated[str, "gamma.entries"]

    def run(self, job: Job) -> None:
        from edgechaos.analysis.example import all_found
        from edgechaos.analysis.showcase import showcase, with_gamma

        links_only = self.entries == "links"
        annealed = with_gamma(job.table("annealed"), self.dynamics, links_only)
        job.write("annealed_networks", annealed)
        found = all_found(job.table("networks"), annealed)
        rng = np.random.default_rng(self.seed)
        job.write("example", showcase(found, self.dynamics, links_only, rng))
