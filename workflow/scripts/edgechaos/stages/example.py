"""The networks that are set beside the paper's Figure 5."""

from typing import Annotated

from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import ModelStage


class Example(ModelStage):
    """γ of the annealed networks, and from all that were found, the network of Figure 5."""

    name = "example"
    about = "sizes"
    reads = ("networks", "annealed", "robust_networks")
    writes = ("annealed_networks", "example")
    changes = ("Figure 5 shows a sampled network, and none that was tuned",)
    kernels = ("lambda", "gamma")

    entries: Annotated[str, "gamma.entries"]

    def run(self, job: Job) -> None:
        from edgechaos.analysis.example import all_found
        from edgechaos.analysis.showcase import showcase, with_gamma

        links_only = self.entries == "links"
        annealed = with_gamma(job.table("annealed"), self.dynamics, links_only)
        job.write("annealed_networks", annealed)
        robust = job.table("robust_networks")
        found = all_found(job.table("networks"), annealed, robust)
        job.write("example", showcase(found, robust, self.dynamics))


class LinksOnly(ModelStage):
    """γ by its other reading, over the links alone, for the stable networks of Figure 5's size."""

    name = "links_only"
    about = "sizes"
    reads = ("networks",)
    writes = ("links_only",)
    kernels = ("lambda", "gamma")

    def run(self, job: Job) -> None:
        from edgechaos.analysis.example import SIZE
        from edgechaos.analysis.frames import CASE, rows_of
        from edgechaos.analysis.showcase import with_gamma
        from edgechaos.models.maps.prior import RANDOM

        networks = rows_of(job.table("networks"), {**SIZE, "wiring": RANDOM})
        measured = with_gamma(networks[networks["lambda"] < 0], self.dynamics, links_only=True)
        job.write("links_only", measured[[*CASE, "replica", "lambda", "gamma", "mass"]])
