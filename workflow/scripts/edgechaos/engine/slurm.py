"""Runs many jobs in few SLURM submissions. Each submission is a worker: see worker.py."""

import json
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
import uuid
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any

from edgechaos.engine.job import saved_state
from edgechaos.fingerprint import digest

_SECONDS_EACH = 30  # of waiting work, for which one more worker is worth its submission
_LEAST_MINUTES = 30
_STRIKES = 3
_ALIVE = ("PENDING", "CONFIGURING", "RUNNING", "COMPLETING", "SUSPENDED", "STOPPED", "RESIZING")
_BUSY = re.compile(r"MaxSubmit|GrpSubmit|temporar|timed out|Unable to contact", re.IGNORECASE)
# Reasons for which a submission waits for ever.
_HOPELESS = re.compile(r"TimeLimit|MaxWall|MaxMemory|MaxMemPer|PartitionConfig|Invalid|NotAllowed")
_KEYS = {
    "account(?!ing)": "slurm_account",
    "wall|time ?limit[^s]": "max_runtime",
    "memory|MemPer|node configuration": "max_mem_mb",
    "partition": "slurm_partition",
    "qos": "qos",
}


class ClusterError(Exception):
    """SLURM will not run the jobs, and trying again would not help."""


@dataclass(frozen=True)
class Request:
    """What a job needs of a worker. ``sbatch`` is the command without the time and memory."""

    sbatch: str
    partition: str
    megabytes: int
    most_minutes: float


@dataclass
class Task:
    key: Any  # Snakemake's job
    command: str
    request: Request
    seconds: float
    minutes: int
    output: Path
    timing: Path
    started: bool = False
    saved: float = 0
    strikes: int = 0


def _call(command: str, script: str | None = None) -> tuple[bool, str]:
    """Whether it worked, and its output or its complaint."""
    # Inside an allocation, these would describe that job and not the new one.
    inherited = re.compile(r"SLURM_(?!CONF|CLUSTERS)")
    environment = {name: value for name, value in os.environ.items() if not inherited.match(name)}
    options: dict[str, Any] = {"env": environment, "input": script, "text": True, "timeout": 60}
    try:
        done = subprocess.run(f"exec {command}", shell=True, capture_output=True, **options)
    except subprocess.TimeoutExpired:
        return False, f"{command.split()[0]} timed out"
    return done.returncode == 0, (done.stderr if done.returncode else done.stdout).strip()


@cache
def _partition_minutes(partition: str) -> float:
    """SLURM accepts a longer job, and then never starts it."""
    worked, text = _call("sinfo --noheader --all --format '%P %l'")
    for name, limit in map(str.split, text.splitlines() if worked else ()):
        chosen = name.rstrip("*") in partition.split(",") if partition else name.endswith("*")
        if chosen and (found := re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):\d+", limit)):
            days, hours, minutes = (int(each or 0) for each in found.groups())
            return max(1, 1440 * days + 60 * hours + minutes)
    return math.inf


def _refusal(words: str) -> ClusterError:
    key = next((key for sign, key in _KEYS.items() if re.search(sign, words + " ", re.I)), None)
    mend = f"Change {key} under" if key else "Check"
    return ClusterError(
        f"SLURM refuses the jobs:\n  {words}\n{mend} default-resources in the profile."
    )


@dataclass
class Cluster:
    """Call ``step`` often. ``report`` gets a job with None at its start, and its fault or ""."""

    most_workers: int
    seconds_between_checks: float
    report: Callable[[Any, str | None], None]
    say: Callable[[str], None]
    name: str = field(default_factory=lambda: f"edgechaos-{uuid.uuid4().hex[:8]}")

    def __post_init__(self) -> None:
        self.queue = Path(".snakemake", "edgechaos", self.name).resolve()
        self.logs = Path(".snakemake", "slurm_logs").resolve()
        self.tasks: dict[str, Task] = {}
        self.workers: dict[str, Request] = {}  # by SLURM's id, while they live
        self._where = ""  # the cluster, if there are several
        self._checked = self._refused = -math.inf
        self._stillborn = 0

    def _sbatch(self, request: Request, minutes: int, *flags: str) -> tuple[bool, str]:
        limit = min(request.most_minutes, _partition_minutes(request.partition))
        minutes = int(min(max(minutes, _LEAST_MINUTES), limit))
        words = [f"--time={minutes}", f"--mem={request.megabytes}", "--no-requeue", *flags]
        words += [f"--job-name={self.name}", f"--output={self.logs}/%j.log"]
        worker = [sys.executable, "-I", Path(__file__).with_name("worker.py"), self.queue]
        script = f"#!/bin/sh\nexec {shlex.join(map(str, worker))} {digest(repr(request))}\n"
        worked, text = _call(f"{request.sbatch} {shlex.join(words)}", script)
        # Without a reason of its own, the words on policy come from the limit on submissions.
        crowded = "job submit limit" in text and self.workers and "\n" not in text
        if not (worked or crowded or _BUSY.search(text)):
            raise _refusal(text)
        return worked, text

    def try_out(self, request: Request) -> None:
        self._sbatch(request, 1, "--test-only")

    def add(self, task: Task) -> None:
        # Workers take jobs in the order of their names: the longest first.
        name = f"{max(10**9 - round(task.seconds), 0):010}-{uuid.uuid4().hex[:8]}"
        waiting = self.queue / "waiting" / digest(repr(task.request))
        for folder in (waiting, self.queue / "taken", self.queue / "done", self.logs):
            folder.mkdir(parents=True, exist_ok=True)
        task.started, task.saved = False, saved_state(task.output)
        (self.queue / name).write_text(task.command + "\n", encoding="utf-8")
        self.tasks[name] = task
        (self.queue / name).rename(waiting / name)

    def step(self) -> None:
        if not self.tasks:
            return
        for path in self.queue.glob("taken/*/*"):
            if (task := self.tasks.get(path.name)) and not task.started:
                task.started, self._stillborn = True, 0
                self.report(task.key, None)
        if time.monotonic() - self._checked >= self.seconds_between_checks:
            self._checked = time.monotonic()
            self._check_workers()
        for path in self.queue.glob("done/*"):
            self._finish(path)
        if time.monotonic() - self._refused >= self.seconds_between_checks:
            self._hire()

    def _finish(self, path: Path) -> None:
        outcome = json.loads(path.read_text())
        path.unlink()
        if task := self.tasks.pop(path.name, None):
            code, self._stillborn = outcome.pop("code"), 0
            outcome["h:m:s"] = timedelta(seconds=round(outcome["s"]))
            task.timing.write_text(
                "".join("\t".join(map(str, row)) + "\n" for row in (outcome, outcome.values()))
            )
            killed = f"killed, perhaps for using over {task.request.megabytes} MB (see max_mem_mb)"
            self.report(
                task.key, "" if code == 0 else killed if code == -9 else f"exit code {code}"
            )

    def _check_workers(self) -> None:
        # A worker may have been accepted after sbatch timed out.
        taken = {path.parent.name for path in self.queue.glob("taken/*/*")}
        listing = f"squeue {self._where} --noheader --states=all --name {self.name}"
        worked, text = _call(f"{listing} --format '%i|%T|%r'")
        if not worked:  # a busy controller says nothing about the workers
            return
        rows = {row[0]: row[1:] for row in (line.split("|") for line in text.splitlines())}
        for number in self.workers.keys() | taken:
            state, reason = rows.get(number, ("gone", ""))
            if state == "PENDING" and _HOPELESS.search(reason):
                raise _refusal(f"job {number} can never start: {reason}")
            if state not in _ALIVE:
                self.workers.pop(number, None)
                self._bury(number, state)

    def _bury(self, number: str, state: str) -> None:
        folder, log = self.queue / "taken" / number, self.logs / f"{number}.log"
        words = log.read_text(errors="replace").strip() if log.exists() else ""
        self._stillborn += state in ("FAILED", "gone") and not folder.exists()
        if self._stillborn >= _STRIKES:
            raise ClusterError(
                f"SLURM's jobs end before they begin: {words[-400:]}\n"
                f"The nodes must see this folder and {sys.executable}. Log: {log}"
            )
        if not words:
            log.unlink(missing_ok=True)
        for path in folder.glob("*"):
            path.unlink()
            task = self.tasks.pop(path.name)
            task.strikes = 0 if saved_state(task.output) > task.saved else task.strikes + 1
            if task.strikes < _STRIKES and state != "OUT_OF_MEMORY":
                self.add(task)
            else:
                self.report(task.key, f"no progress in SLURM job {number} ({state}): {log}")

    def _hire(self) -> None:
        have = Counter(self.workers.values())
        for request in {task.request for task in self.tasks.values()}:
            own = [task for task in self.tasks.values() if task.request == request]
            worth = math.ceil(sum(task.seconds for task in own) / _SECONDS_EACH)
            room = self.most_workers - len(self.workers)
            for _turn in range(min(min(len(own), worth) - have[request], room)):
                worked, text = self._sbatch(request, max(task.minutes for task in own))
                if not worked:
                    if self._refused == -math.inf:
                        self.say(
                            f"SLURM takes no more jobs for now; carrying on with fewer:\n  {text}"
                        )
                    self._refused = time.monotonic()
                    return
                number, _, cluster = text.splitlines()[-1].partition(";")
                self.workers[number], self._where = request, cluster and f"--clusters {cluster}"

    def close(self, seconds: float = 20) -> None:
        """End the workers, and wait for their jobs to save their state."""
        shutil.rmtree(self.queue / "waiting", ignore_errors=True)
        if self.workers:
            _call(f"scancel {self._where} --name {self.name}")
        deadline, listing = (
            time.monotonic() + seconds,
            f"squeue {self._where} -h -o %i -n {self.name}",
        )
        while (
            self.tasks
            and time.monotonic() < deadline
            and re.search(r"^\d", _call(listing)[1], re.M)
        ):
            time.sleep(0.5)
        shutil.rmtree(self.queue, ignore_errors=True)
