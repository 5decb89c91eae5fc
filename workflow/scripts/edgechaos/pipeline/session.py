"""Does and says what comes before the first job of a run, and after the last."""

import os
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from edgechaos.analysis import remarks
from edgechaos.config.load import ConfigError
from edgechaos.fingerprint import PACKAGE
from edgechaos.pipeline.cases import Run
from edgechaos.pipeline.freshness import first_fault
from edgechaos.pipeline.plan import PlannedJob, jobs_of
from edgechaos.pipeline.stage import STAGES
from edgechaos.storage import store


def wait_for_no_timer_at_exit() -> None:
    """Keep Python from sitting out the span of max-jobs-per-timespan with nothing left to do."""

    def cancel_timers() -> None:
        threading.main_thread().join()
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()

    threading.Thread(target=cancel_timers, daemon=True).start()


def opening_words(jobs: Sequence[PlannedJob], base: Path) -> Iterator[str]:
    """Say how many jobs there are to run, and where their logs go."""
    for name, count in Counter(job.run.config.name for job in jobs).items():
        yield f"Up to {count} jobs to run. Their logs go to {base / 'results' / name / 'logs'}/."


def _needs_compiling(name: str) -> bool:
    from edgechaos.kernels.jit import precompiled  # it loads numba

    return not os.path.exists(precompiled(name))  # Path.exists raises for an unreadable cache


def warm_up(jobs: Iterable[PlannedJob]) -> None:
    """Compile the kernels here, so that 32 jobs do not do it at once."""
    command = [sys.executable, "-m", "edgechaos.precompile"]
    environment = {**os.environ, "PYTHONPATH": str(PACKAGE.parent)}
    for names in zip_longest(*{job.stage.kernels for job in jobs}):
        missing = filter(_needs_compiling, {*names} - {None})
        started = [subprocess.Popen([*command, name], env=environment) for name in missing]
        for process in started:
            process.wait()  # if it failed, so will the jobs, and they have logs


def remove_orphans(run: Run, base: Path) -> None:
    """Delete the diagnostics of sizes that were removed. Their samples stay."""
    for path in base.glob(f"results/{run.config.name}/figures/diagnostics/N*_k*_a*.p[nd][gf]"):
        if path.stem not in run.sampled:
            path.unlink()


def _results(run: Run, base: Path) -> Iterator[tuple[Path, bool]]:
    """Yield each table, figure and page on disk, and whether it is current."""
    for job in (job for stage in STAGES.values() if stage.target for job in jobs_of(stage, run)):
        for path in filter(Path.exists, (base / each for each in job.outputs.values())):
            try:
                yield path, not first_fault(job, [path])
            except ConfigError:  # this config cannot make it
                yield path, False


def closing_words(run: Run, base: Path) -> Iterator[str]:
    """Say where the results are, their main numbers, and which of them not to trust."""
    root, current = base / "results" / run.config.name, dict(_results(run, base))
    for folder in (root / "figures", root / "tables"):
        own = [path for path in current if folder in path.parents]
        if good := [path for path in own if current[path]]:
            where = f"{folder}/" if good == own else ", ".join(map(str, good))
            yield f"{folder.name.capitalize()}: {where}"
    if stale := sum(not each for each in current.values()):
        yield f"OUT OF DATE: {stale} other tables and figures of this run come from other settings."

    def rows_of(table: str) -> list[dict[str, Any]]:
        path = root / f"tables/{table}.parquet"
        return list(store.read(path).table.to_pylist()) if current.get(path) else []

    study = run.config.study
    if study == "none":
        numbers = rows_of("stable_fraction"), rows_of("small_gamma")
        yield from remarks.main_numbers(*numbers, run.config.gamma.small)
    yield from remarks.on_claims(rows_of("claims" if study == "none" else f"{study}_claims"))
    if convergence := rows_of("convergence"):
        converged = sum(row["converged"] for row in convergence)
        yield f"{converged} of {len(convergence)} cases converged."
        for case, row in zip(run.sampled, convergence, strict=True):
            yield from remarks.on_convergence(case, row)
    for row in rows_of("rarity"):
        yield from remarks.on_rarity(row)
    for row in rows_of("cross_check"):
        yield from remarks.on_cross_check(row)
    if current.get(path := root / "tables/wirings.parquet"):
        yield from store.record(path)["summary"]["words"]
        yield from run.omissions
