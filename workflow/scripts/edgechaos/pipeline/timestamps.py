"""Makes timestamps tell what the records say, since timestamps are what Snakemake goes by.

Every job has one input more than it reads: the stamp. For a job whose stored files are stale, the
stamp is newer than they are. For any other it is marked as ancient, and so has no effect.
"""

import os
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from edgechaos.pipeline.plan import PlannedJob

STAMP = ".snakemake/edgechaos/stamp"
_TICK_NANOSECONDS = 2 * 10**9  # of the coarsest file systems


def _times(paths: Iterable[Path]) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in paths if path.exists()}


def _set_time(path: Path, nanoseconds: int) -> None:
    os.utime(path, ns=(nanoseconds, nanoseconds))


class Timestamps:
    """Sets the times of the stamp and of the results under ``base``, in one start of Snakemake."""

    def __init__(self, base: Path) -> None:
        self._base, self._stamp = base, base / STAMP
        self._newest: dict[PlannedJob, int] = {}
        self._is_renewed = False
        if not self._stamp.exists():
            self._renew()

    def _renew(self) -> None:
        self._stamp.parent.mkdir(parents=True, exist_ok=True)
        # Snakemake overlooks a newer input if its content is the same.
        self._stamp.write_text(f"{time.time_ns()}\n")
        self._is_renewed = True

    def mark_stale(self, outputs: Iterable[Path]) -> None:
        if not self._is_renewed:
            self._renew()
        now = self._stamp.stat().st_mtime_ns
        for path, written in _times(outputs).items():
            if written >= now:  # by another machine's clock, or within one tick
                _set_time(path, now - _TICK_NANOSECONDS)

    def put_in_order(self, job: PlannedJob) -> int:
        """Leave no file older than those it was made from, and return the latest of their times.

        Copying a folder shuffles its timestamps, which would have all of it sampled again.
        """
        if job not in self._newest:
            latest = max(map(self.put_in_order, job.makers), default=0)
            outputs = _times(self._base / path for path in job.outputs.values())
            for path, written in (outputs | _times([self._base / job.timing])).items():
                if written < latest:
                    with suppress(PermissionError):  # another user's file is simply made again
                        _set_time(path, latest)
            self._newest[job] = max([latest, *outputs.values()])
        return self._newest[job]
