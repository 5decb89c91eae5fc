"""Copies finished runs into docs/results/, with their measured cost: `make publish`."""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd

from edgechaos import store
from edgechaos.config.schema import STUDIES
from edgechaos.engine.cases import Run
from edgechaos.engine.freshness import first_fault
from edgechaos.engine.plan import Plan, PlannedJob, in_order, job_name, targets

TARGET = Path("docs/results")
_TABLES = ("stable_fraction", "density", "claims", "cross_check", "long_run")  # of the paper
_DONE = re.compile(r"done in ([\d.]+) s of CPU")


def measured_cost(run: Run) -> dict[str, object]:
    """CPU time from the jobs' logs."""
    total, finish = 0.0, dict[PlannedJob, float]()
    for job in in_order(targets(run), set()):
        log = Path(job.path(f"results/{{run}}/logs/{job_name(job.stage)}.log"))
        seconds = float(_DONE.findall(log.read_text(encoding="utf-8"))[-1])
        before = [finish[each] for jobs in job.inputs.values() for each in jobs]
        total, finish[job] = total + seconds, max(before, default=0) + seconds
    return {
        "run": run.config.name,
        "jobs": len(finish),
        "core_hours": total / 3600,
        "longest_chain_share": max(finish.values()) / total,
    }


def main() -> None:
    plan, costs = Plan([], {}), []
    TARGET.mkdir(parents=True, exist_ok=True)
    for run in (plan.active, *map(plan.study, STUDIES)):
        name, study = run.config.name, run.config.study
        files = {Path(p): job for job in targets(run) if not job.case for p in job.outputs.values()}
        if any(not path.exists() or first_fault(job, [path]) for path, job in files.items()):
            print(f"results/{name} is unfinished or out of date: not published", file=sys.stderr)
            continue
        for path in files:
            if path.suffix == ".png":
                shutil.copyfile(path, TARGET / path.name)
            elif path.suffix == ".parquet" and path.stem in (*_TABLES, study, f"{study}_claims"):
                table = store.read(path).frame()
                table.to_csv(TARGET / f"{path.stem}.csv", index=False, float_format="%.6g")
        try:
            costs.append(measured_cost(run))
        except (FileNotFoundError, IndexError):  # the results came without their logs
            costs.append({"run": name})
        print(f"published results/{name}")
    if not costs:
        sys.exit("Nothing to publish: run `make figures` first.")
    cost, path = pd.DataFrame(costs), TARGET / "cost.csv"
    if path.exists():  # runs that are not here keep their published cost, as they do their figures
        cost = pd.concat([cost, pd.read_csv(path)]).drop_duplicates("run")
    cost.to_csv(path, index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
