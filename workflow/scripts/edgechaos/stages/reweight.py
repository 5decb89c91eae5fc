"""D(λ), P(λ<0) and the verdict on convergence, for every case of a run."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.convergence import assess
from edgechaos.analysis.reweighting import density, stable_fraction
from edgechaos.stages.job import Job
from edgechaos.stages.tallies import by_case, read_tallies


def case_tables(job: Job, window: list[float] | None) -> dict[str, dict[str, Any]]:
    tallies, evidence = read_tallies(job)
    verdict = assess(tallies, evidence, window, **job["convergence"])
    histograms = job.read("histogram")
    cost = {"evaluations": sum(h.summary["evaluations"] for h in histograms)}
    acceptance = sum(h["accepted"].sum() for h in histograms) / tallies.visits.sum()
    left_out, bins = seen = np.nonzero(np.isfinite(tallies.log_mass))
    return {
        "stable_fraction": {**stable_fraction(tallies), "converged": [verdict["converged"]]},
        "density": density(tallies, tallies.window(window)),
        "convergence": {**verdict, **cost, "acceptance": [acceptance]},
        "jackknife": {
            "left_out": left_out - 1,
            "lambda_lo": np.append(-np.inf, tallies.edges)[bins],
            "lambda_hi": np.append(tallies.edges, np.inf)[bins],
            "log_mass": tallies.log_mass[seen],
        },
    }


def run(job: Job) -> None:
    windows = {(N, k): window for N, k, window in job["windows"]}
    frames = defaultdict(list)
    for part in by_case(job):
        case = part.one("weights").settings["case"]
        for name, columns in case_tables(part, windows[case["N"], case["k"]]).items():
            frames[name].append(pd.DataFrame({**case, **columns}))
    for name, parts in frames.items():
        job.write(name, pd.concat(parts))
