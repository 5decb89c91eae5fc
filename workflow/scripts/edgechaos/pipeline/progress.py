"""Follows a run by the logs of its jobs, wherever they run, and says how far it has come.

Snakemake counts finished steps, but one step may take a second and the next an hour. This weighs
them by their work.
"""

import re
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from edgechaos.pipeline.forecast import Forecast
from edgechaos.pipeline.plan import PlannedJob

_LOOK_SECONDS = 5  # between looks at the logs, which load a file server
_LINE_SECONDS = 15
_NEWS_SECONDS = 60
_MOST_CAUSES = 10  # of failure that are shown
_TAIL_BYTES = 4096


def say(lines: Iterable[str]) -> None:
    for line in lines:
        with suppress(OSError):  # a closed terminal is not worth the run
            print(line, file=sys.stderr, flush=True)


def _written_at(log: Path) -> int | None:
    """Return when a log was last written, by its file system's clock, or None if it is empty."""
    with suppress(OSError):
        found = log.stat()
        # When a group fails, Snakemake makes empty logs for the members that never began.
        return found.st_mtime_ns if found.st_size else None
    return None


def _last_words(log: Path) -> str:
    """Return the last that the job itself has said, without the time and its name."""
    with suppress(OSError), log.open("rb") as file:
        file.seek(max(log.stat().st_size - _TAIL_BYTES, 0))
        text = file.read().decode(errors="replace")
        return str(["", *re.findall(r"^[\d:]{8} [^:\n]*: (.*)", text, re.MULTILINE)][-1])
    return ""


class Progress:
    """Reads the ``logs`` of the jobs that are to run, and asks for ``news`` once a minute."""

    def __init__(
        self,
        forecast: Forecast,
        logs: Mapping[PlannedJob, Path],
        news: Callable[[], Iterable[str]] = tuple,
    ) -> None:
        self._forecast, self._logs, self._news = forecast, dict(logs), news
        self._seen = {job: _written_at(log) for job, log in logs.items()}
        self._failed: set[PlannedJob] = set()
        self.failures: dict[str, str] = {}  # one for each kind of cause
        self._said_at, self._said_share = 0.0, -1.0
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._follow, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._ended.set()
        self._thread.join()
        self.look()

    def _follow(self) -> None:
        asked_at = 0.0
        while not self._ended.wait(_LOOK_SECONDS):
            self.look()
            self.show()
            if time.monotonic() - asked_at >= _NEWS_SECONDS:
                asked_at = time.monotonic()
                say(self._news())

    def look(self) -> None:
        for job, log in list(self._logs.items()):
            if (written := _written_at(log)) not in (None, self._seen[job]):
                self._seen[job] = written
                self._hear(job, _last_words(log))

    def _hear(self, job: PlannedJob, words: str) -> None:
        self._failed.discard(job)
        if done := re.match(r"done in ([\d.]+) s", words):
            self._forecast.finish(job, float(done[1]))
            del self._logs[job]
        elif words.startswith("interrupted"):
            self._forecast.stop(job)
        elif words.startswith("failed: "):
            self._forecast.stop(job)
            self._fail(job, words.removeprefix("failed: "))
        else:
            self._forecast.start(job)
            if percent := re.match(r"(\d+)%, about", words):
                self._forecast.reported[job] = int(percent[1]) / 100

    def _fail(self, job: PlannedJob, cause: str) -> None:
        """Show a cause of failure once, however many jobs it has struck."""
        self._failed.add(job)
        kind = re.sub(r"\S*[/\d]\S*", "", cause)  # whatever the path or number
        if kind not in self.failures and len(self.failures) < _MOST_CAUSES:
            self.failures[kind] = f"FAILED: {job.name}: {cause}\n  Log: {self._logs[job]}"
            if not self._ended.is_set():  # after which they are all shown together
                say([self.failures[kind]])

    def show(self) -> None:
        """Print a line for each per cent, unless one is recent, and now and then in any case."""
        share, seconds_left = self._forecast.now()
        elapsed = self._forecast.clock() - self._forecast.began
        silence = elapsed - self._said_at
        has_news = silence >= _LINE_SECONDS and share - self._said_share >= 0.01
        if not has_news and silence < max(900, elapsed / 10):
            return
        self._said_at, self._said_share = elapsed, share
        parts = [f"{time.strftime('%H:%M:%S')} {int(100 * share)}% of the work done"]
        if self._failed:
            parts.append(f"{len(self._failed)} FAILED")
        if seconds_left:
            parts.append(f"{timedelta(seconds=round(seconds_left))} left")
        running = Counter(job.stage.name for job in self._forecast.running).most_common()
        if running:
            parts.append(", ".join(f"{count} {name}" for name, count in running))
        elif not has_news:  # short jobs come and go unseen
            parts.append("waiting")
        say([" | ".join(parts)])
