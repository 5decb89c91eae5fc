"""Copies finished runs into docs/results/, with their measured cost: `make publish`.

The survey is copied too if its folder of models is given, as in `make publish MODELS=folder`.
"""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd

from edgechaos.config.schema import STUDIES
from edgechaos.pipeline.cases import Run
from edgechaos.pipeline.freshness import first_fault
from edgechaos.pipeline.plan import Plan, PlannedJob, in_order, is_of_wirings, targets
from edgechaos.storage import store

TARGET = Path("docs/results")
_TABLES = (  # beside the two that each study is named for
    *("stable_fraction", "density", "claims", "cross_check", "long_run"),
    *("edge_distance", "edge_scaling", "oscillation", "robustness"),
    *("survey_models", "survey_ensembles"),
)
_DONE = re.compile(r"done in ([\d.]+) s of CPU")


def measured_cost(run: Run) -> dict[str, object]:
    """Return the CPU time in the jobs' logs, and the share that no number of cores shortens."""
    total = 0.0
    finish: dict[PlannedJob, float] = {}  # when each job would end, with a core for every job
    for job in in_order(targets(run), set()):
        seconds = float(_DONE.findall(Path(job.log).read_text(encoding="utf-8"))[-1])
        before = [finish[each] for each in job.makers]
        finish[job] = max(before, default=0) + seconds
        total += seconds
    return {
        "run": run.config.name,
        "jobs": len(finish),
        "core_hours": total / 3600,
        "longest_chain_share": max(finish.values()) / total,
    }


def _copy(run: Run) -> bool:
    """Copy a run's figures and main tables, unless any is missing or out of date."""
    jobs = [job for job in targets(run) if not job.case]
    makers = {Path(path): job for job in jobs for path in job.outputs.values()}
    if any(not path.exists() or first_fault(job, [path]) for path, job in makers.items()):
        return False
    tables = (*_TABLES, run.config.study, f"{run.config.study}_claims")
    for path in makers:
        if path.suffix == ".png":
            shutil.copyfile(path, TARGET / path.name)
        elif path.suffix == ".parquet" and path.stem in tables:
            table = store.read(path).frame()
            table.to_csv(TARGET / f"{path.stem}.csv", index=False, float_format="%.6g")
    return True


def _write_costs(costs: list[dict[str, object]]) -> None:
    """Write the costs. Other runs keep their published cost, as they do their figures."""
    table, path = pd.DataFrame(costs), TARGET / "cost.csv"
    if path.exists():
        table = pd.concat([table, pd.read_csv(path)]).drop_duplicates("run")
    table.to_csv(path, index=False, float_format="%.4g")


def main() -> None:
    plan, costs = Plan([], {}), []
    TARGET.mkdir(parents=True, exist_ok=True)
    runs = [plan.active, *(plan.study(study) for study in STUDIES if not is_of_wirings(study))]
    if models := sys.argv[1:]:
        runs += map(Plan([], {"wirings": models}).study, filter(is_of_wirings, STUDIES))
    for run in runs:
        name = run.config.name
        if not _copy(run):
            print(f"results/{name} is unfinished or out of date: not published", file=sys.stderr)
            continue
        try:
            costs.append(measured_cost(run))
        except (FileNotFoundError, IndexError):  # the results came without their logs
            costs.append({"run": name})
        print(f"published results/{name}")
    if not costs:
        sys.exit("Nothing to publish: run `make figures` first.")
    _write_costs(costs)


if __name__ == "__main__":
    main()
