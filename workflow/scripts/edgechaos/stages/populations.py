"""Collects the networks of each case that has γ, and reweights them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from edgechaos.analysis.frames import each_case, sampled_rows
from edgechaos.analysis.joint import Population
from edgechaos.stages.job import Job


def stacked(job: Job, kind: str) -> pd.DataFrame:
    """All inputs of one kind as one table."""
    return pd.concat((stored.frame() for stored in job.read(kind)), ignore_index=True)


def populations(job: Job, kind: str = "gamma") -> Iterator[tuple[dict[str, Any], Population]]:
    jackknife = job.one("jackknife").frame()
    for case, networks in each_case(stacked(job, kind)):
        yield case, Population.reweighted(networks, sampled_rows(jackknife, case))
