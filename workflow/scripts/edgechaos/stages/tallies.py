"""Collects the files of each case into the arrays that reweighting works on."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from edgechaos.analysis.convergence import Evidence
from edgechaos.analysis.grid import bin_of, log_histogram
from edgechaos.analysis.reweighting import Tallies
from edgechaos.stages.job import Job
from edgechaos.store import Stored, StoreError


def by_case(job: Job) -> Iterator[Job]:
    """The job once for each case, with that case's inputs alone."""
    groups: dict[Path, list[Path]] = defaultdict(list)
    for path in job.inputs:
        groups[path.parent.parent if path.stem.isdigit() else path.parent].append(path)
    return (replace(job, inputs=paths) for paths in groups.values())


def _visits(histogram: Stored, bins: int) -> np.ndarray:
    visits = np.zeros((2, histogram.settings["budget"]["walkers"], bins), np.int64)
    block = histogram["block"]
    half = (block >= (block.max() + 1) // 2).astype(int)
    np.add.at(visits, (half, histogram["walker"], histogram["bin"]), histogram["visits"])
    return visits


def read_tallies(job: Job) -> tuple[Tallies, Evidence]:
    weights, histograms, tails = job.one("weights"), job.read("histogram"), job.read("tail")
    edges, log_weights = weights["lambda_lo"][1:], weights["log_weight"]
    for histogram in histograms:
        # Reweighting with other weights than the walk's own would give a plausible wrong number.
        if not np.array_equal(histogram.summary["log_weights"], log_weights):
            raise StoreError(
                f"replica {histogram.settings['replica']} of {histogram.settings['case']} "
                "was run with other weights than those stored; pass --forcerun production"
            )
    tail = None
    if tails:
        masses = np.array(
            [
                log_histogram(bin_of(edges, t["lambda"]), t["log_mass"], len(log_weights))
                for t in tails
            ]
        )
        tail = np.exp(masses - max(masses.max(), -1e300))
    visits = np.array([_visits(histogram, len(log_weights)) for histogram in histograms])
    evidence = Evidence(
        [histogram.summary["round_trips"] for histogram in histograms],
        weights.summary["converged"],
        sum(each.summary["out_of_budget"] for each in tails),
    )
    return Tallies(edges, log_weights, visits, tail, weights.summary["splice"]), evidence
