"""D(λ), P(λ<0) and the verdict on convergence, for every case of a run."""

from collections import defaultdict
from typing import Annotated, Any

from edgechaos.config.schema import Convergence
from edgechaos.engine.cases import Run
from edgechaos.engine.job import Job
from edgechaos.engine.stage import Stage


def _windows(run: Run) -> list[Any]:
    return list({(c.N, c.k): [c.N, c.k, c.window] for c in run.sampled.values()}.values())


class Reweight(Stage):
    name = "reweight"
    reads = ("weights", "histogram", "tail")
    writes = ("stable_fraction", "density", "convergence", "jackknife")

    windows: Annotated[list[Any], _windows]
    convergence: Convergence

    def run(self, job: Job) -> None:
        import pandas as pd

        from edgechaos.analysis.tallies import case_tables

        windows, frames = {(N, k): window for N, k, window in self.windows}, defaultdict(list)
        for own in job.by_case():
            weights = own.one("weights")
            case = weights.settings["case"]
            window = windows[case["N"], case["k"]]
            walks = own.read("histogram"), own.read("tail")
            for name, columns in case_tables(weights, *walks, window, self.convergence).items():
                frames[name].append(pd.DataFrame({**case, **columns}))
        for name, parts in frames.items():
            job.write(name, pd.concat(parts))
