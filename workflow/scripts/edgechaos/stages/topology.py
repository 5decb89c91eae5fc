"""The tables of the study of topology."""

from edgechaos.analysis.studies import topology
from edgechaos.analysis.verdict import as_table
from edgechaos.stages.job import Job
from edgechaos.stages.populations import populations


def run(job: Job) -> None:
    table = topology.comparison_table(populations(job, "features"), job["small"])
    job.write("topology", table)
    job.write(
        "topology_claims", as_table(topology.verdicts(table, job.one("stable_fraction").frame()))
    )
