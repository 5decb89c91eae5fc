"""The tables of the study of a and ε."""

from edgechaos.analysis.studies import parameters
from edgechaos.analysis.verdict import as_table
from edgechaos.stages.job import Job


def run(job: Job) -> None:
    table = parameters.grid_table(
        job.one("stable_fraction").frame(), job.one("small_gamma").frame(), job["small"]
    )
    job.write("parameters", table)
    job.write("parameters_claims", as_table(parameters.verdicts(table, job["small"])))
