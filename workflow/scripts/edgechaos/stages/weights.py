"""The frozen bias of a case, from its pooled pilots or from two smaller sizes."""

from collections import defaultdict
from typing import Annotated, Any

import numpy as np

from edgechaos.pipeline.cases import Case
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import BinWidth, CaseStage, Window
from edgechaos.stability.bias import Design, FirstEstimate, design, unbiased
from edgechaos.stability.extrapolation import Walked, from_smaller_sizes
from edgechaos.stability.grid import bounds
from edgechaos.storage.store import Stored


def read_design(stored: Stored) -> tuple[np.ndarray, Design]:
    """The edges of the bins, and the design that this stage stored for them."""
    marks = {name: stored.summary[name] for name in ("bottom", "top", "splice")}
    columns = stored["log_weight"], stored["mix"], stored["keep"]
    return stored["lambda_lo"][1:], Design(*columns, **marks)


def _walks_by_size(histograms: list[Stored], edges: np.ndarray) -> dict[int, Walked]:
    # Not read_tallies: importing it would make an edit of the convergence criteria rerun all walks.
    by_size = defaultdict(list)
    for histogram in histograms:
        by_size[histogram.settings["case"]["N"]].append(histogram)
    walks = {}
    for N, own in by_size.items():
        log_bias = np.array(own[0].summary["log_weights"])
        visits, accepted = (
            np.sum([np.bincount(each["bin"], each[name], len(log_bias)) for each in own], axis=0)
            for name in ("visits", "accepted")
        )
        walks[N] = Walked(np.array(own[0].summary.get("edges", edges)), log_bias, visits, accepted)
    return walks


class Weights(CaseStage):
    name = "weights"
    reads = ("pilot", "pilot_samples", "histogram")  # pilot_samples only since records list them
    writes = ("weights",)

    histogram: Annotated[str, lambda case: case.production.histogram]
    tuned_moves: bool
    bin_width: BinWidth
    window: Annotated[Window, lambda case: case.window if case.config.flat else None]
    pooled: Annotated[int, "weights.pooled"]
    extrapolated_from: Annotated[list[Any], lambda case: [[c.N, c.k] for c in case.smaller]]

    @staticmethod
    def chosen_inputs(kind: str, case: Case) -> list[tuple[Case, int]]:
        """A fixed number of replicas, so that more of them leave the bias as it is."""
        pooled = range(case.config.weights.pooled)
        if kind == "histogram":
            return [(other, n) for other in case.smaller for n in pooled[: case.config.replicas]]
        return [(case, n) for n in pooled]

    def run(self, job: Job) -> None:
        pilots, edges = job.read("pilot"), self.edges(self.bin_width)
        smaller = _walks_by_size(job.read("histogram"), edges)
        extrapolated = from_smaller_sizes(smaller, self.case["N"], edges)
        estimate = extrapolated or FirstEstimate.pooled(
            edges, [pilot["lambda"] for pilot in pilots], [pilot["log_mass"] for pilot in pilots]
        )
        walk = design(
            estimate,
            self.histogram,
            self.tuned_moves,
            self.window,
            stable_first=self.dynamics.signed,
        )
        stalled = all(pilot.summary.get("stalled") for pilot in pilots)
        if stalled:
            walk = unbiased(walk, estimate)
        columns = {"log_weight": walk.log_bias, "mix": walk.mix, "keep": walk.keep}
        job.write(
            "weights",
            {**bounds(edges), "pilot_log_mass": estimate.binned, **columns},
            converged=extrapolated is not None or all(p.summary["converged"] for p in pilots),
            stalled=stalled,
            bottom=walk.bottom,
            top=walk.top,
            splice=walk.splice,
        )
