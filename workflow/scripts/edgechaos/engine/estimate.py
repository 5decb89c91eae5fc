"""The jobs of a run, counted and priced without Snakemake."""

from collections import defaultdict

from edgechaos.engine.cases import Run
from edgechaos.engine.first_look import lines_on
from edgechaos.engine.plan import PlannedJob, in_order, targets


def hours(jobs: list[PlannedJob]) -> float:
    return sum(job.seconds for job in jobs) / 3600


def describe(run: Run) -> str:
    """A table of jobs and core-hours for each case and each stage."""
    jobs, lines = list(in_order(targets(run), set())), []
    for heading in ("case", "stage"):
        groups = defaultdict(list)
        for job in sorted(jobs, key=lambda job: job.case_name is None):
            name = job.case_name if heading == "case" else job.stage.name
            groups[name if job.case_name else "tables and figures"].append(job)
        lines.append(f"{heading:<40}{'jobs':>8}{'core-hours':>12}")
        lines += [f"{name:<40}{len(own):>8}{hours(own):>12.3f}" for name, own in groups.items()]
        lines.append("")
    total = f"{len(jobs)} jobs, about {hours(jobs):.2f} core-hours from scratch (rough)"
    looks = [] if run.only_compares else lines_on(run.sampled.values())
    return "\n".join([*lines, *run.notes, *looks, f"{run.config.name}: {total}"])
