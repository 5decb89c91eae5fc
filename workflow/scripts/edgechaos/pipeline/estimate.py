"""Says before a run what its jobs will cost, and takes a first look at its models."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from edgechaos.models.maps.dynamics import LOGISTIC, Dynamics
from edgechaos.pipeline.cases import Case, Run
from edgechaos.pipeline.plan import PlannedJob, in_order, targets


def _is_the_papers(case: Case) -> bool:
    dynamics, paper = case.config.dynamics, Dynamics()
    same_map = dynamics.map is None and not dynamics.signed and dynamics.a == paper.a
    return same_map and dynamics.epsilon == paper.epsilon and case.wired is None


def _lone_map(dynamics: Dynamics) -> str:
    from edgechaos.stability.expectation import lone_exponents  # it loads numba

    values = lone_exponents(dynamics)
    values = np.sort(values[~np.isnan(values)])
    if len(values) == 0:
        return "the lone map escapes"
    if values[-1] > values[0] + 0.1:
        return f"the lone map has λ from {values[0]:z.2f} to {values[-1]:z.2f}, by its start"
    return f"the lone map has λ = {values[len(values) // 2]:z.2f}"


def _draws(case: Case) -> str:
    from edgechaos.stability.expectation import survey

    found = survey(case.config.dynamics, case.prior)
    name = case.wiring if case.wired else f"N={case.N}, k={case.k}"
    text = f"{name}: {found.stable} of {found.draws} random draws are stable"
    if found.escaped > 0:
        text += f", and {found.escaped} escape"
    if found.hopeless:
        text += ". None can be, since a node with no input is chaotic, so the search will be short"
    return text


def first_look(cases: Iterable[Case]) -> Iterator[str]:
    """Describe each model but the paper's, at its wirings and its smallest and largest size."""
    by_model: dict[Dynamics, dict[str, Case]] = defaultdict(dict)
    for case in cases:
        if not _is_the_papers(case):
            by_model[case.config.dynamics][case.name] = case
    for dynamics, own in by_model.items():
        wired = [case for case in own.values() if case.wired]
        sized = sorted((c for c in own.values() if not c.wired), key=lambda c: (c.N, c.k))
        model = (wired + sized)[0].config.model
        text = model.description or LOGISTIC
        yield f"G = {text}, a = {model.a:g}, ε = {model.epsilon:g}: {_lone_map(dynamics)}."
        for case in wired + sized[:1] + sized[1:][-1:]:
            yield f"  {_draws(case)}."


def hours(jobs: list[PlannedJob]) -> float:
    return sum(job.seconds for job in jobs) / 3600


def describe(run: Run) -> str:
    """Return a table of jobs and core-hours for each case and each stage."""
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
    looks = [] if run.only_compares else first_look(run.sampled.values())
    return "\n".join([*lines, *run.notes, *looks, f"{run.config.name}: {total}"])
