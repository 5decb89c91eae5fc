"""Runs planned jobs in memory, on one core or several, under a progress bar."""

import threading
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from edgechaos.pipeline.child import Child, packed
from edgechaos.pipeline.memory import MemoryJob, Tables
from edgechaos.pipeline.plan import PlannedJob
from edgechaos.pipeline.stage import run_jobs
from edgechaos.threads import Pool

Function = Callable[..., Any] | None


class _Stopped(Exception):
    """Ends a job whose result is no longer wanted."""


class _Work:
    """What a pool's threads do: run jobs in this process if it has one core, else in children."""

    def __init__(self, jobs: Sequence[PlannedJob], tables: Tables, function: Function) -> None:
        self.tables, self.function = tables, function
        self.progress = dict.fromkeys(jobs, 0.0)
        self.unfinished = set(jobs)
        self.stopped = threading.Event()
        self.children: list[Child] = []
        self.idle: SimpleQueue[Child] = SimpleQueue()

    def add_child(self, packed_function: bytes) -> None:
        self.children.append(Child(packed_function))
        self.idle.put(self.children[-1])

    def run(self, planned: PlannedJob) -> None:
        def report(progress: float) -> None:
            if self.stopped.is_set():
                raise _Stopped
            self.progress[planned] = max(self.progress[planned], progress)

        job = MemoryJob(**vars(planned.here(Path())), report=report, function=self.function)
        job.inputs = [path for path in job.inputs if path in self.tables]
        job.tables = {path: self.tables[path] for path in job.inputs}
        if self.children and planned.case:
            child = self.idle.get()
            try:
                child.run(job)
            finally:
                self.idle.put(child)
        else:  # a summary is made sooner than a child could import pandas
            run_jobs([job])
        self.tables.update(job.tables)
        self.progress[planned] = 1
        self.unfinished.remove(planned)

    def is_ready(self, job: PlannedJob) -> bool:
        return all(self.unfinished.isdisjoint(makers) for makers in job.inputs.values())

    def status(self, running: Iterable[PlannedJob]) -> tuple[float, str]:
        """By the plan's estimates."""
        done = sum(job.seconds * share for job, share in self.progress.items())
        total = sum(job.seconds for job in self.progress)
        return min(done / total, 1), ", ".join(sorted({job.stage.name for job in running}))

    def stop(self) -> None:
        self.stopped.set()
        for child in self.children:
            child.kill()


def run_in_memory(
    jobs: Sequence[PlannedJob],
    tables: Tables,
    cores: int,
    heading: str,
    show_progress: bool,
    function: Function = None,
) -> None:
    """Add the jobs' outputs to ``tables``, each job's whole or not at all.

    A job goes without an input that is neither in ``tables`` nor made by one of ``jobs``.
    ``function`` is a user's observable, for the jobs that need it.
    """
    cores = min(cores, len(jobs))
    work = _Work(jobs, tables, function)
    try:
        packed_function = packed(function) if cores > 1 else b""
        while cores > 1 and len(work.children) < cores:
            work.add_child(packed_function)
        Pool(cores, bool(show_progress)).map(work.run, jobs, heading, overseer=work)
    finally:
        work.stop()
        for child in work.children:
            child.close()
