"""The fits of Figure 2."""

from edgechaos.analysis.scaling import fit_table
from edgechaos.stages.job import Job


def run(job: Job) -> None:
    job.write("scaling", fit_table(job.one("stable_fraction").frame(), job["series"]))
