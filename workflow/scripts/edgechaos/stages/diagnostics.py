"""Draws how one case was sampled, from its own files, so that other sizes do not affect it."""

from typing import Any

import numpy as np

from edgechaos.analysis.criteria import Criteria
from edgechaos.engine.job import Job
from edgechaos.engine.stage import CaseStage, Window
from edgechaos.engine.summary import Drawing


class Diagnostics(CaseStage, Drawing):
    name = "diagnostics"
    reads = ("pilot", "weights", "histogram", "trace", "tail")
    writes = ("diagnostics",)
    place = ("figures/{kind}/{case}.png", "figures/{kind}/{case}.pdf")
    function = "figures.diagnostics:draw"
    target = uses_pandas = True

    window: Window
    convergence: Criteria

    def arguments(self, job: Job) -> dict[str, Any]:
        import pandas as pd

        from edgechaos.analysis.convergence import assess
        from edgechaos.analysis.reweighting import density, stable_fraction
        from edgechaos.analysis.tallies import read_tallies

        weights = job.one("weights")
        tallies, evidence = read_tallies(job.read)
        verdict = assess(tallies, evidence, self.window, **vars(self.convergence))
        shown = tallies.window(self.window)
        bins = pd.DataFrame(density(tallies, shown))
        bins["log_weight"] = tallies.log_weights[shown]
        bins["pilot"] = np.exp(weights["pilot_log_mass"][shown]) / (bins.lambda_hi - bins.lambda_lo)
        parts = np.concatenate([tallies.visits.sum(axis=2), tallies.per_replica[:, None]], axis=1)
        size = "N = {N}, k = {k}, a = {a}, ε = {epsilon}".format(**self.case)
        heading = self.case.get("wiring"), self.formula, size
        return {
            "heading": ", ".join(filter(None, heading)),
            "bins": bins,
            "visits": tallies.per_replica[:, shown],
            "traces": [stored.frame() for stored in job.read("trace")],
            "replicas": tallies.log10_stable(parts),
            "summary": stable_fraction(tallies) | verdict,
        }
