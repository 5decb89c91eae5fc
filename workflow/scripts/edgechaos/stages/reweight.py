"""D(λ), P(λ<0) and the verdict on convergence, for every case of a run."""

from collections import defaultdict
from typing import Annotated

from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import Stage, Window
from edgechaos.sampling.budgets import Criteria
from edgechaos.storage.store import labels_of


class Reweight(Stage):
    name = "reweight"
    reads = ("pilot", "weights", "histogram", "tail", "direct")
    writes = ("stable_fraction", "density", "convergence", "jackknife")
    changes = (
        "errors allow for their degrees of freedom, and P(λ<0) needs a round trip",
        "errors in the deep tail allow for its skew",
        "the advice is right where every orbit escapes, and names no key that has no effect",
        "a walk that finds stable networks by chance must be longer to count as converged",
    )

    windows: Annotated[list[Window], lambda run: [case.window for case in run.sampled.values()]]
    convergence: Criteria

    def run(self, job: Job) -> None:
        import pandas as pd

        from edgechaos.analysis.tallies import case_tables

        frames = defaultdict(list)
        for own, window in zip(job.by_case(), self.windows, strict=True):
            case = labels_of(own.one("weights").settings)
            for name, columns in case_tables(own.read, window, self.convergence).items():
                frames[name].append(pd.DataFrame({**case, **columns}))
        for name, parts in frames.items():
            job.write(name, pd.concat(parts))
