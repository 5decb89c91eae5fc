"""The beginning and end of one Snakemake run."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from edgechaos.config.load import ConfigError
from edgechaos.planning.adoption import check_adopted, note_new_runs
from edgechaos.planning.cases import Run
from edgechaos.planning.plan import Plan, Wildcards

_SCRIPTS = str(Path(__file__).parents[2])
_KERNELS = {
    "samplers": {"pilot", "production", "tail", "repeat"},
    "gamma": {"gamma"},
    "annealing": {"annealing"},
}


@contextmanager
def _plain_errors() -> Iterator[None]:
    """Show a fault in the config as a message. Snakemake would wrap it in a traceback."""
    try:
        yield
    except ConfigError as error:
        error.show()
        os._exit(2)


class WorkflowPlan(Plan):
    """A plan that checks each run when a rule first asks about it.

    It cannot be sooner: Snakemake knows its targets and --forceall only after reading the rules.
    """

    def __init__(self, workflow: Any) -> None:
        # The files are read again: Snakemake's own reading loses duplicate keys and `1e6`.
        given = workflow.config_settings
        with _plain_errors():
            super().__init__(Path(workflow.basedir), given.configfiles, given.config)
        self._workflow, self._checked = workflow, set[str]()

    def study(self, study: str) -> Run:
        with _plain_errors():
            return super().study(study)

    def run(self, name: str) -> Run:
        with _plain_errors():
            run, workflow = super().run(name), self._workflow
            if name not in self._checked:
                self._checked.add(name)
                if workflow.is_main_process and not workflow.dag_settings.forceall:
                    check_adopted(run)
        return run

    def stored_networks(self, wildcards: Wildcards) -> list[str]:
        with _plain_errors():
            return super().stored_networks(wildcards)


def shell_prefix(plan: Plan) -> str:
    """Defines the command `job`. As a prefix, it can change without anything being rerun."""
    seconds = str(plan.active.config.checkpoint_seconds)
    words = ["env", f"PYTHONPATH={_SCRIPTS}", sys.executable, "-m", "edgechaos.stages"]
    command = shlex.join([*words, "--checkpoint-seconds", seconds])
    return f'set -euo pipefail; job() ( exec {command} "$@" ); '


def _lift_default_rate_limit(workflow: Any) -> None:
    """Snakemake's limiter leaves a timer ticking for each finished job, and so fills a core."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def begin(workflow: Any, plan: Plan) -> None:
    """Before the first job. The kernels are compiled here, and not by 32 jobs at once."""
    _lift_default_rate_limit(workflow)
    note_new_runs(plan.runs)
    rules = {job.rule.name for job in workflow.dag.needrun_jobs()}
    groups = {group for group, users in _KERNELS.items() if rules & users}
    command = [sys.executable, "-m", "edgechaos.stages.warm"]
    environment = {**os.environ, "PYTHONPATH": _SCRIPTS}
    for process in [subprocess.Popen([*command, group], env=environment) for group in groups]:
        process.wait()  # if it failed, so will the jobs, and they have logs


def closing_words(plan: Plan) -> None:
    """Say where the results are, and which of them not to trust."""
    from edgechaos import store

    for name, run in plan.runs.items():
        root = Path("results", name)
        lines = [
            f"{what.capitalize()}: {root / what}/"
            for what in ("figures", "tables")
            if (root / what).exists()
        ]
        if name in plan.reweighted and (root / "tables/convergence.parquet").exists():
            rows = store.read(root / "tables/convergence.parquet").table.to_pylist()
            failed = {
                case: row
                for case, row in zip(run.sampled, rows, strict=False)
                if not row["converged"]
            }
            lines.append(f"{len(rows) - len(failed)} of {len(rows)} cases converged.")
            lines += [
                f"NOT CONVERGED: N={row['N']}, k={row['k']} ({case}): {row['advice']}"
                for case, row in failed.items()
            ]
            if (root / "tables/cross_check.parquet").exists():
                lines += [
                    f"N={row['N']}, k={row['k']} is {row['z']:+.1f} σ from direct sampling."
                    for row in store.read(root / "tables/cross_check.parquet").table.to_pylist()
                    if abs(row["z"]) > 4
                ]
        if name in plan.reweighted or len(plan.runs) == 1 or run is not plan.active:
            print("\n".join(lines), file=sys.stderr)
