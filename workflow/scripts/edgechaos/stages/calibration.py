"""The tables of the calibration."""

from edgechaos.analysis.studies import calibration
from edgechaos.analysis.verdict import as_table
from edgechaos.stages.job import Job
from edgechaos.stages.populations import stacked


def run(job: Job) -> None:
    repeats = calibration.with_references(stacked(job, "repeat"), job["references"])
    densities = stacked(job, "repeat_density")
    job.write("calibration", repeats)
    job.write("calibration_density", calibration.by_bin(densities))
    job.write("calibration_claims", as_table(calibration.verdicts(repeats, densities)))
