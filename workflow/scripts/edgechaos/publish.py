"""Copies finished runs into docs/results/, with their measured cost: `make publish`."""

import re
import shutil
import sys
from collections import defaultdict
from pathlib import Path

import pandas as pd

from edgechaos import store
from edgechaos.config.schema import STUDIES
from edgechaos.planning.cases import Run
from edgechaos.planning.estimate import case_jobs
from edgechaos.planning.plan import FIGURES, Plan

TARGET = Path("docs/results")
_DONE = re.compile(r"done in ([\d.]+) s of CPU")
_CHAIN = ("pilot", "weights", "production", "tail", "gamma", "attractors")


def _seconds(log: Path) -> float:
    return float(_DONE.findall(log.read_text(encoding="utf-8"))[-1])


def measured_cost(run: Run) -> dict[str, object]:
    """CPU time from the jobs' logs. A chain counts each stage's slowest job, and all summaries."""
    logs = Path("results", run.config.name, "logs")
    times = [_seconds(log) for log in logs.glob("*.log")]
    summaries, chains = sum(times), defaultdict[str, float](float)
    for stage, case, number in case_jobs(run):
        single = logs / stage / f"{case.name}.log"
        paths = (
            [single]
            if single.exists()
            else [logs / stage / case.name / f"{n}.log" for n in range(number)]
        )
        own = [_seconds(path) for path in paths]
        times += own
        chains[case.name if stage in _CHAIN else f"{stage} {case.name}"] += max(own)
    return {
        "run": run.config.name,
        "jobs": len(times),
        "core_hours": sum(times) / 3600,
        "longest_chain_share": (max(chains.values()) + summaries) / sum(times),
    }


def main() -> None:
    plan, costs = Plan(Path.cwd(), [], {}), []
    TARGET.mkdir(parents=True, exist_ok=True)
    for run in (plan.active, *map(plan.study, STUDIES)):
        root, study = Path("results", run.config.name), run.config.study
        figures: list[str] = [study]
        tables: list[str] = [study, f"{study}_claims"]
        if study == "none":
            figures, tables = list(FIGURES), ["stable_fraction", "claims", "cross_check"]
        if not all((root / f"figures/{name}.png").exists() for name in figures):
            print(f"{root} is not finished, so it is not published", file=sys.stderr)
            continue
        for name in figures:
            shutil.copyfile(root / f"figures/{name}.png", TARGET / f"{name}.png")
        for name in tables:
            store.read(root / f"tables/{name}.parquet").frame().to_csv(
                TARGET / f"{name}.csv", index=False, float_format="%.6g"
            )
        costs.append(measured_cost(run))
        print(f"published {root}")
    if not costs:
        sys.exit("Nothing to publish: run `make figures` first.")
    cost, path = pd.DataFrame(costs), TARGET / "cost.csv"
    if path.exists():  # runs that are not here keep their published cost, as they do their figures
        cost = pd.concat([cost, pd.read_csv(path)]).drop_duplicates("run")
    cost.to_csv(path, index=False, float_format="%.3g")


if __name__ == "__main__":
    main()
