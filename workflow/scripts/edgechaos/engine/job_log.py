"""Reads from the last line of a job's log what the job is doing."""

import re
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

_TAIL_BYTES = 4096


class State(Enum):
    RUNNING = auto()
    DONE = auto()
    INTERRUPTED = auto()
    COMPLAINING = auto()  # its words are none that a healthy job says


class Status(NamedTuple):
    state: State
    words: str
    share: float | None = None  # of its work, if it has said
    seconds: float | None = None  # that it took, once it is done


def last_line(log: Path) -> str:
    try:
        with log.open("rb") as file:
            file.seek(max(log.stat().st_size - _TAIL_BYTES, 0))
            lines = file.read().decode(errors="replace").strip().splitlines()
    except OSError:
        return ""
    return lines[-1] if lines else ""


def status(log: Path) -> Status:
    words = re.sub(r"^[\d:]{8} [^:]*: ", "", last_line(log))  # the time and the job's name
    if done := re.match(r"done in ([\d.]+) s", words):
        return Status(State.DONE, words, seconds=float(done[1]))
    if percent := re.match(r"(\d+)%, about", words):
        return Status(State.RUNNING, words, share=int(percent[1]) / 100)
    if not words or words.startswith(("started", "resumed", "checkpoint not resumed")):
        return Status(State.RUNNING, words)
    if words.startswith("interrupted"):
        return Status(State.INTERRUPTED, words)
    return Status(State.COMPLAINING, words)


def written_at(log: Path) -> int | None:
    """By the clock of its file system, which may differ from ours. None if nothing is written."""
    try:
        found = log.stat()
    except OSError:
        return None
    # When a group fails, Snakemake makes empty logs for the members that never began.
    return found.st_mtime_ns if found.st_size else None
