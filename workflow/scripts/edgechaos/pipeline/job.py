"""Gives a stage its inputs, outputs, random stream, log and checkpoint."""

import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from edgechaos import __version__
from edgechaos.fingerprint import digest
from edgechaos.pipeline import checkpoint
from edgechaos.sampling.sampler import Batches
from edgechaos.storage import store
from edgechaos.storage.atomic import remove_partials
from edgechaos.storage.journal import Journal

if TYPE_CHECKING:
    import pandas as pd

_REPORT_SECONDS = 10  # between the first reports of progress
_RAREST_REPORT_SECONDS = 600
_WORTH_SAVING_SECONDS = 3  # a part of a job that ends sooner is simply done again


class InterruptedJob(Exception):
    """A signal ended the job after its state was saved."""


@contextmanager
def _deferred_signals() -> Iterator[list[int]]:
    """Collect SIGTERM and SIGINT instead of dying of them. SLURM may send two."""
    received: list[int] = []

    def collect(number: int, _frame: Any) -> None:
        received.append(number)

    before = {number: signal.signal(number, collect) for number in (signal.SIGTERM, signal.SIGINT)}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_IGN if received else handler)


def _is_of_a_replica(path: Path) -> bool:
    return path.stem.isdigit()


def kind_of(path: Path) -> str:
    """Name what a file holds: "pilot" for …/pilot/3.parquet, "weights" for …/weights.parquet."""
    return path.parent.name if _is_of_a_replica(path) else path.stem


def _case_folder(path: Path) -> Path:
    """Return the folder of the case that a file belongs to."""
    return path.parent.parent if _is_of_a_replica(path) else path.parent


@dataclass
class Job:
    """A job is one piece of work. A stage reaches the world through it alone."""

    stage: str
    code_hash: str
    settings: dict[str, Any]
    inputs: list[Path]
    outputs: list[Path]
    log: Path
    checkpoint_seconds: float = 60

    def rng(self) -> np.random.Generator:
        """Return a stream that depends on the seed and on which job this is, and nothing else."""
        settings = self.settings
        size = [settings["case"]["N"], settings["case"]["k"]]
        identity = [self.stage, size, settings["dynamics"], settings.get("replica")]
        if "wired" in settings:
            identity.append(settings["wired"])
        return np.random.default_rng([settings["seed"], int(digest(identity), 16)])

    def say(self, message: str) -> None:
        """Write a line in the log. The view of progress reads the last one."""
        who = self.stage
        if "case" in self.settings:
            who += " N={N} k={k}".format(**self.settings["case"])
        if "replica" in self.settings:
            who += f" #{self.settings['replica']}"
        line = f"{time.strftime('%H:%M:%S')} {who}: {message}\n"
        # A full disk is not worth the job.
        with suppress(OSError), self.log.open("a", encoding="utf-8") as file:
            file.write(line)

    def read(self, kind: str) -> list[store.Stored]:
        """Read all inputs of one kind."""
        return [self._load(path) for path in self.inputs if kind_of(path) == kind]

    def one(self, kind: str) -> store.Stored:
        """Read the only input of one kind."""
        (stored,) = self.read(kind)
        return stored

    def by_case(self) -> Iterator["Job"]:
        """Return the job once for each case, with that case's inputs alone."""
        groups: dict[Path, list[Path]] = {}
        for path in self.inputs:
            groups.setdefault(_case_folder(path), []).append(path)
        return (replace(self, inputs=paths) for paths in groups.values())

    def table(self, kind: str) -> "pd.DataFrame":
        """Read all inputs of one kind as one table."""
        import pandas as pd

        return pd.concat((stored.frame() for stored in self.read(kind)), ignore_index=True)

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """Return the record that its outputs and checkpoints carry."""
        return {
            "edgechaos": __version__,
            "stage": self.stage,
            "seed": self.settings["seed"],
            "settings": self.settings,
            "code_hash": self.code_hash,
            "inputs": store.inputs_hash(map(self._record, self.inputs)),
            "made_from": [os.path.relpath(path, self.outputs[0].parent) for path in self.inputs],
        }

    def write(self, kind: str, columns: Any, **summary: Any) -> None:
        """Store an output. The tables of one case begin with its labels."""
        (path,) = (path for path in self.outputs if kind_of(path) == kind)
        labels = store.labels_of(self.settings)
        if "replica" in self.settings:
            labels["replica"] = self.settings["replica"]
        columns = dict(columns.items())
        rows = len(next(iter(columns.values())))
        label_columns = {name: np.full(rows, value) for name, value in labels.items()}
        record = {**self.provenance, "kind": kind, "summary": summary}
        self._save(path, label_columns | columns, record)

    # These three are all that knows where the tables are. pipeline/memory.py replaces them.

    def _load(self, path: Path) -> store.Stored:
        return store.read(path)

    def _record(self, path: Path) -> dict[str, Any]:
        return store.record(path)

    def _save(self, path: Path, columns: Any, provenance: dict[str, Any]) -> None:
        store.write(path, columns, provenance)

    def _checkpoint(self, part: str) -> Path:
        # Not a declared output, which Snakemake would delete before a retry.
        return self.outputs[0].with_name(f".{self.outputs[0].stem}.{part}.checkpoint")

    def journal(self) -> Journal:
        """Return a journal, which saves work that is many small tasks and no sampler."""
        return Journal(self._checkpoint("tasks-*"), self.checkpoint_seconds)

    def _resume(self, path: Path, sampler: checkpoint.Sampler) -> None:
        try:
            checkpoint.restore(path, sampler, self.provenance)
            self.say(f"resumed from its checkpoint at {min(sampler.progress(), 1):.0%}")
        except store.StoreError as error:
            self.say(f"checkpoint not resumed, starting afresh: {str(error).split(';')[0]}")

    def _is_time_to_save(self, unsaved_seconds: float, finished: bool) -> bool:
        # A finished part is saved too, or a job cut off in its next part would repeat it.
        if finished and unsaved_seconds >= _WORTH_SAVING_SECONDS:
            return True
        return unsaved_seconds >= self.checkpoint_seconds

    def _say_progress(self, progress: float, at_start: float, seconds: float) -> None:
        done = min(progress, 1)
        left = seconds * (1 - done) / max(done - at_start, 1e-3)
        self.say(f"{done:.0%}, about {timedelta(seconds=round(left))} left")

    def drive(self, sampler: checkpoint.Sampler, part: str = "main") -> Any:
        """Run a sampler to its end, from its checkpoint if it has one. Returns its state."""
        path = self._checkpoint(part)
        if path.exists():
            self._resume(path, sampler)
        at_start = sampler.progress()
        began = saved = reported = time.monotonic()
        with _deferred_signals() as signals:
            self.say("started")
            while not sampler.state.done:
                sampler.advance()
                now = time.monotonic()
                if signals or self._is_time_to_save(now - saved, sampler.state.done):
                    checkpoint.save(path, sampler, self.provenance)
                    saved = now
                if signals:
                    raise InterruptedJob
                # Reports thin out, so that the log of a long job stays short.
                pause = min(max(_REPORT_SECONDS, (now - began) / 4), _RAREST_REPORT_SECONDS)
                if now - reported >= pause:
                    self._say_progress(sampler.progress(), at_start, now - began)
                    reported = now
        return sampler.state

    def measure(self, function: Any, networks: Any, part: str = "main") -> np.ndarray:
        """Return a function's value for each network, with checkpoints."""
        return np.asarray(self.drive(Batches(function, networks, self.rng()), part).results)

    def clean_up(self) -> None:
        """Remove the checkpoints, and what a killed attempt left half written."""
        checkpoints = self._checkpoint("*")
        for path in checkpoints.parent.glob(checkpoints.name):
            path.unlink()
        for path in (*self.outputs, checkpoints):
            remove_partials(path)
