"""Makes timestamps tell what the records say, since timestamps are what Snakemake goes by.

Every job has one input more than it reads: its stamp. The stamp is dated when the job's files were
found to be stale, or 1970 if they were not. So Snakemake makes again all that is older than that
finding, even if an interruption has meanwhile deleted the stale files themselves.
"""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from edgechaos.pipeline.plan import PlannedJob
from edgechaos.storage.atomic import errors_naming

OWN_FOLDER = Path(".snakemake/edgechaos")
_TICK_NANOSECONDS = 2 * 10**9  # of the coarsest file systems


def stamp_of(job: PlannedJob) -> Path:
    return OWN_FOLDER / "stamps" / job.run.config.name / f"{job.name.replace('/', '-')}.stamp"


def _times(paths: Iterable[Path]) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in paths if path.exists()}


def _set_time(path: Path, nanoseconds: int) -> None:
    with suppress(PermissionError):  # another user's file is simply made again
        os.utime(path, ns=(nanoseconds, nanoseconds))


def _write(path: Path, text: str) -> None:
    with errors_naming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


class Timestamps:
    """Sets the times of the stamps and the results under ``base``, in one start of Snakemake."""

    def __init__(self, base: Path) -> None:
        self._base = base
        self._newest: dict[PlannedJob, int] = {}
        self._last_reading = 0

    def _now(self) -> int:
        """Read the file system's clock, which may differ from ours."""
        clock = self._base / OWN_FOLDER / "clock"
        _write(clock, "\n")
        self._last_reading = clock.stat().st_mtime_ns
        return self._last_reading

    def put_in_order(self, job: PlannedJob) -> int:
        """Leave no file older than its inputs or dated ahead, and return the latest of their times.

        Copying a folder shuffles its timestamps, which would have all of it sampled again. And
        Snakemake throws away a new file that is older than one of its inputs.
        """
        if job not in self._newest:
            earliest = latest = max(map(self.put_in_order, job.makers), default=0)
            timing = self._base / job.timing
            for path, written in _times(
                [*(self._base / path for path in job.outputs.values()), timing]
            ).items():
                due = max(written, earliest)
                if due > self._last_reading:
                    due = min(due, self._now())
                if due != written:
                    _set_time(path, due)
                if path != timing:
                    latest = max(latest, due)
            self._newest[job] = latest
        return self._newest[job]

    def date_stamp(
        self, job: PlannedJob, stale: Sequence[Path], current: Sequence[Path], any_missing: bool
    ) -> None:
        """Make the job's stamp newer than its stale files, and no newer than its current ones.

        A job has files of both kinds if a second use of its rule writes them to another place.
        """
        stamp = self._base / stamp_of(job)
        # The date is also the content, which survives a copy, and by which Snakemake sees a change.
        text = stamp.read_text() if stamp.exists() else ""
        since = int(text) if text.isdigit() and (stale or any_missing) else 0
        if any(written >= since for written in _times(stale).values()):
            since = self._now()
        elif since > self._last_reading:
            since = min(since, self._now())
        for path, written in _times([*stale, *current]).items():
            if path in stale and written >= since:
                _set_time(path, since - _TICK_NANOSECONDS)
            elif path in current and written < since:
                _set_time(path, since)
        if text != str(since):
            _write(stamp, str(since))
        if stamp.stat().st_mtime_ns != since:
            _set_time(stamp, since)
