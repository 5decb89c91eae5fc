"""One view of a whole run: live on a terminal, and otherwise a plain line now and then."""

import re
import shutil
import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from tqdm import tqdm

from edgechaos.engine.plan import PlannedJob

_CAUSES = 10  # of failure that are shown in full


def last_line(log: Path) -> str:
    with suppress(OSError, IndexError):
        return log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-1]
    return ""


class Forecast:
    """The stages' own estimates, corrected by how long their finished jobs took."""

    def __init__(
        self,
        finished: Iterable[PlannedJob],
        waiting: Iterable[PlannedJob],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.clock, self.began = clock, clock()
        self.running: dict[PlannedJob, float] = {}  # since when
        self.reported: dict[PlannedJob, float] = {}  # the share that a long job says it has done
        self._waiting = {job: job.seconds for job in waiting}
        self._before = sum(job.seconds for job in finished)
        self._expected, self._took = (
            defaultdict[str, float](float),
            defaultdict[str, float](float),
        )  # by stage

    def start(self, job: PlannedJob) -> None:
        self.running[job] = self.clock()

    def end(self, job: PlannedJob, well: bool) -> None:
        since = self.running.pop(job, None)
        if well and job in self._waiting:
            self._expected[job.stage.name] += self._waiting.pop(job)
            self._took[job.stage.name] += self.clock() - (since or self.clock() - 1)

    def now(self) -> tuple[float, float | None]:
        """The share of the work that is done, and the seconds left once there is a basis."""
        # A stage with few finished jobs leans on all the others.
        overall = (sum(self._took.values()) + 10) / (sum(self._expected.values()) + 10)
        done, left = sum(self._took.values()), []
        for job, seconds in self._waiting.items():
            stage, spent = job.stage.name, self.clock() - self.running.get(job, self.clock())
            whole = seconds * (self._took[stage] + 60 * overall) / (self._expected[stage] + 60)
            rest = max(whole - spent, spent / 4)
            if share := self.reported.get(job):
                rest = whole * (1 - share) if spent < whole * share else spent * (1 - share) / share
            done += spent
            left.append(rest)
        before, elapsed = self._before * overall, self.clock() - self.began
        share = (before + done) / (before + done + sum(left)) if left else 1.0
        if done < 5 or not left:
            return share, None
        return share, max(sum(left) * elapsed / done, max(left))


class View:
    def __init__(
        self, forecast: Forecast, log_of: Callable[[PlannedJob], Path], live: bool
    ) -> None:
        self.forecast, self._log_of, self._lock = forecast, log_of, threading.RLock()
        self._failed: set[PlannedJob] = set()
        self._causes: Counter[str] = Counter()
        self._printed = -60.0, -1.0  # when, and at which share
        self._shown = 0.0
        self._bar = tqdm(total=1, bar_format="{desc}", dynamic_ncols=True) if live else None

    def say(self, text: str) -> None:
        with suppress(OSError):  # a closed terminal is not worth the run
            tqdm.write(text, file=sys.stderr)

    def event(self, job: PlannedJob, fault: str | None) -> None:
        """None when a job starts, "" when it ends well, and otherwise what went wrong."""
        with self._lock:
            if fault is None:
                return self.forecast.start(job)
            self.forecast.end(job, well=not fault)
            self._failed = self._failed | {job} if fault else self._failed - {job}
        if fault:
            log = self._log_of(job)
            words = re.sub(r"^[\d:]{8} [^:]*: ", "", last_line(log))
            cause = fault if re.match(r"$|started|resumed|\d+%", words) else words
            heading = "FAILED"
            if cause.startswith("interrupted"):  # by the user, who needs no alarm
                heading, self._failed = "Stopped", self._failed - {job}
            kind = re.sub(r"\S*[/\d]\S*", "", cause)  # whatever the path or number
            self._causes[kind] += 1
            if self._causes[kind] == 1 and len(self._causes) <= _CAUSES:
                self.say(f"{heading}: {job.name}: {cause}\n  Log: {log}")

    def show(self, last: bool = False) -> None:
        if not last and self.forecast.clock() - self._shown < 1:
            return
        self._shown = self.forecast.clock()
        with self._lock:
            for job in self.forecast.running:
                if found := re.search(r": (\d+)%, about", last_line(self._log_of(job))):
                    self.forecast.reported[job] = int(found[1]) / 100
            share, left = self.forecast.now()
            running = Counter(job.stage.name for job in self.forecast.running).most_common()
        # The most important comes first, because a narrow terminal cuts the line off.
        parts = [f"{int(100 * share)}% done", *[f"{len(self._failed)} FAILED"] * bool(self._failed)]
        if not last:
            parts += [f"{timedelta(seconds=round(left))} left"] if left else []
            parts.append(", ".join(f"{count} {name}" for name, count in running) or "waiting")
        text, elapsed = " | ".join(parts), self.forecast.clock() - self.forecast.began
        since, risen = elapsed - self._printed[0], share - self._printed[1]
        if self._bar is not None:
            width = min(shutil.get_terminal_size().columns - 50, 24)
            bar = (
                tqdm.format_meter(share, 1, 0, bar_format=f"|{{bar:{width}}}| ")
                if width > 4
                else ""
            )
            self._bar.set_description_str(bar + text)
            if last:
                self._bar.close()
        elif last or (since >= 60 and risen >= 0.01) or since >= max(900, elapsed / 10):
            self._printed = elapsed, share
            self.say(f"{time.strftime('%H:%M:%S')} {text}")
