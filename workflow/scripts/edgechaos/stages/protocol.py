"""The tables of the study of the protocol."""

from edgechaos.analysis.studies import protocol
from edgechaos.analysis.verdict import as_table
from edgechaos.stages.job import Job


def run(job: Job) -> None:
    stable, small_gamma, runs = (
        job.one(name).frame() for name in ("stable_fraction", "small_gamma", "annealing_runs")
    )
    table = protocol.outcome_table(stable, small_gamma, runs, job["small"])
    job.write("protocol", table)
    job.write("protocol_claims", as_table(protocol.verdicts(table, runs, job["small"])))
