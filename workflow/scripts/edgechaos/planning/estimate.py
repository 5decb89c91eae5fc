"""The jobs of a run, counted and priced without Snakemake."""

from collections.abc import Iterator
from typing import NamedTuple

from edgechaos.planning import cost
from edgechaos.planning.cases import Case, Run
from edgechaos.planning.plan import cases_of, repeats_of

_SAMPLING = ("pilot", "weights", "production", "tail")
# For each study: the stages that have jobs for each case, and the number of summary jobs.
_STAGES = {
    "none": ((*_SAMPLING, "gamma", "direct", "diagnostics", "annealing"), 13),
    "calibration": (("repeat",), 2),
    "parameters": ((*_SAMPLING, "gamma"), 4),
    "topology": ((*_SAMPLING, "gamma", "attractors"), 3),
    "protocol": ((*_SAMPLING, "gamma", "annealing"), 5),
    "large": (_SAMPLING, 3),
}


class Jobs(NamedTuple):
    stage: str
    case: Case
    number: int


def case_jobs(run: Run) -> Iterator[Jobs]:
    for stage in _STAGES[run.config.study][0]:
        for case in cases_of(run, stage).values():
            count = repeats_of(case, stage)
            if stage == "pilot":
                count = max(case.config.replicas, case.config.weights.pooled)
            if count != 0:
                yield Jobs(stage, case, count or 1)


def describe(run: Run) -> str:
    """A table of jobs and core-hours for each stage and case."""
    jobs, summaries = list(case_jobs(run)), _STAGES[run.config.study][1]
    priced = [(each, each.number * cost.seconds(each.stage, each.case) / 3600) for each in jobs]
    lines = []
    for heading, name_of in (("case", lambda j: j.case.name), ("stage", lambda j: j.stage)):
        lines.append(f"{heading:<40}{'jobs':>8}{'core-hours':>12}")
        for name in dict.fromkeys(map(name_of, jobs)):
            own = [(each.number, hours) for each, hours in priced if name_of(each) == name]
            lines.append(f"{name:<40}{sum(n for n, _ in own):>8}{sum(h for _, h in own):>12.3f}")
        lines.append("")
    summary_hours = summaries * cost.SUMMARY_SECONDS / 3600
    lines[-1] = f"{'tables and figures':<40}{summaries:>8}{summary_hours:>12.3f}"
    total, hours = (
        sum(each.number for each in jobs) + summaries,
        sum(h for _, h in priced) + summary_hours,
    )
    lines.append(
        f"\n{run.config.name}: {total} jobs, about {hours:.2f} core-hours from scratch (rough)"
    )
    return "\n".join(lines)
