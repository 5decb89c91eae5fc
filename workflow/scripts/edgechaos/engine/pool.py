"""Runs planned jobs in memory, on one core or several, under a progress bar.

The calling thread only waits. Python raises KeyboardInterrupt there, and so never in the middle
of compiled code or of the compiler, which do not survive it.
"""

import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from queue import SimpleQueue

from tqdm import tqdm

from edgechaos.engine.child import Child
from edgechaos.engine.memory import MemoryJob, Tables
from edgechaos.engine.plan import PlannedJob
from edgechaos.engine.runner import run_jobs

_REFRESH_SECONDS = 0.5
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"


class _Stopped(Exception):
    """Ends a job whose result is no longer wanted."""


class _Pool:
    """Runs jobs for its threads: in this process if there is one core, and else in children."""

    def __init__(self, jobs: Sequence[PlannedJob], tables: Tables, cores: int) -> None:
        self.tables = tables
        self.progress = dict.fromkeys(jobs, 0.0)
        self.stopped = threading.Event()
        self.threads = ThreadPoolExecutor(cores)
        self.children: list[Child] = []
        self.idle: SimpleQueue[Child] = SimpleQueue()

    def add_child(self) -> None:
        self.children.append(Child())
        self.idle.put(self.children[-1])

    def run(self, planned: PlannedJob) -> None:
        def report(progress: float) -> None:
            if self.stopped.is_set():
                raise _Stopped
            self.progress[planned] = max(self.progress[planned], progress)

        job = MemoryJob(**vars(planned.here(Path())), report=report)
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

    def seconds_done(self) -> float:
        """By the plan's estimates."""
        return sum(job.seconds * share for job, share in self.progress.items())

    def close(self) -> None:
        self.stopped.set()
        for child in self.children:
            child.kill()
        self.threads.shutdown(cancel_futures=True)
        for child in self.children:
            child.close()


def _is_ready(job: PlannedJob, unfinished: set[PlannedJob]) -> bool:
    return all(unfinished.isdisjoint(makers) for makers in job.inputs.values())


def run_in_memory(
    jobs: Sequence[PlannedJob], tables: Tables, cores: int, heading: str, show_progress: bool
) -> None:
    """Add the jobs' outputs to ``tables``, each job's whole or not at all.

    A job goes without an input that is neither in ``tables`` nor made by one of ``jobs``.
    """
    cores = min(cores, len(jobs))
    waiting, unfinished = list(jobs), set(jobs)
    running: dict[Future[None], PlannedJob] = {}
    pool = _Pool(jobs, tables, cores)
    total = sum(job.seconds for job in jobs)
    with tqdm(desc=heading, total=total, bar_format=_BAR, disable=not show_progress) as bar:
        try:
            while cores > 1 and len(pool.children) < cores:
                pool.add_child()
            while unfinished:
                ready = [job for job in waiting if _is_ready(job, unfinished)]
                for job in ready[: cores - len(running)]:
                    waiting.remove(job)
                    running[pool.threads.submit(pool.run, job)] = job
                stages = sorted({job.stage.name for job in running.values()})
                bar.set_postfix_str(", ".join(stages), refresh=False)
                finished, _ = wait(running, _REFRESH_SECONDS, FIRST_COMPLETED)
                for future in finished:
                    future.result()
                    unfinished.remove(running.pop(future))
                bar.n = min(pool.seconds_done(), total)
                bar.refresh()
            bar.set_postfix_str("")
        finally:
            pool.close()
