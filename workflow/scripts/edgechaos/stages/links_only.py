"""γ by its other reading, over the links alone, for the stable networks of Figure 5's size."""

from edgechaos.engine.job import Job
from edgechaos.engine.stage import ModelStage


class LinksOnly(ModelStage):
    name = "links_only"
    about = "sizes"
    reads = ("networks",)
    writes = ("links_only",)
    kernels = ("lambda", "gamma")

    def run(self, job: Job) -> None:
        from edgechaos.analysis.example import SIZE
        from edgechaos.analysis.frames import CASE, rows_of
        from edgechaos.analysis.showcase import with_gamma
        from edgechaos.model.prior import RANDOM

        networks = rows_of(job.table("networks"), {**SIZE, "wiring": RANDOM})
        measured = with_gamma(networks[networks["lambda"] < 0], self.dynamics, links_only=True)
        job.write("links_only", measured[[*CASE, "replica", "lambda", "gamma", "mass"]])
