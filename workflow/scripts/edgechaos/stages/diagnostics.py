"""Draws the diagnostics of one case from its own files, so that other sizes do not affect it."""

import numpy as np
import pandas as pd

from edgechaos.analysis.convergence import assess
from edgechaos.analysis.reweighting import density, stable_fraction
from edgechaos.figures import diagnostics, style
from edgechaos.stages.draw import save
from edgechaos.stages.job import Job
from edgechaos.stages.tallies import read_tallies


def run(job: Job) -> None:
    tallies, evidence = read_tallies(job)
    summary = stable_fraction(tallies) | assess(
        tallies, evidence, job["window"], **job["convergence"]
    )
    shown = tallies.window(job["window"])
    bins = pd.DataFrame(density(tallies, shown))
    bins["log_weight"] = tallies.log_weights[shown]
    bins["pilot"] = np.exp(job.one("weights")["pilot_log_mass"][shown]) / (
        bins.lambda_hi - bins.lambda_lo
    )
    halves = tallies.visits.sum(axis=2)
    replicas = tallies.log10_stable(np.concatenate([halves, tallies.per_replica[:, None]], axis=1))
    traces = [stored.frame() for stored in job.read("trace")]
    style.apply(job["style"]["font_size"])
    heading = "N = {N}, k = {k}, a = {a}, ε = {epsilon}".format(**job["case"])
    save(
        job,
        diagnostics.draw(heading, bins, tallies.per_replica[:, shown], traces, replicas, summary),
    )
