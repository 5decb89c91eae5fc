"""The tables of the study of large networks."""

from edgechaos.analysis.studies import large
from edgechaos.analysis.verdict import as_table
from edgechaos.stages.job import Job


def run(job: Job) -> None:
    stable = job.one("stable_fraction").frame()
    table = large.prediction_table(stable, job["series"])
    job.write("large", table)
    job.write("large_claims", as_table(large.verdicts(table, stable, job["series"])))
