"""Runs jobs in this process, without Snakemake."""

from collections.abc import Iterable

from edgechaos.engine.job import Job
from edgechaos.engine.stage import STAGES


def run_jobs(jobs: Iterable[Job]) -> None:
    """One after another. ``plan.in_order`` puts each after the jobs that write its inputs."""
    for job in jobs:
        STAGES[job.stage](**job.settings).run(job)
