"""One view of a whole run: live on a terminal, and otherwise a plain line now and then."""

import re
import shutil
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import timedelta
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from edgechaos.engine import job_log
from edgechaos.engine.cluster import Ending
from edgechaos.engine.forecast import Forecast, Outlook
from edgechaos.engine.job_log import State
from edgechaos.engine.plan import PlannedJob

_MOST_CAUSES = 10  # of failure that are shown in full
_GRACE_SECONDS = 1  # a job may die of Ctrl-C before Snakemake says that it is stopping
_SUBMITTED_SECONDS = 5  # between looks at the logs of submitted jobs, which load a file server
_CARRY_ON = "interrupted; the same command carries on"


class Display(Enum):
    LIVE = auto()
    LINES = auto()
    FAILURES_ONLY = auto()


class _Failure(NamedTuple):
    when: float
    job: PlannedJob
    heading: str
    name: str
    cause: str
    log: Path | None


class View:
    """Is told what happens to each job, from any thread, and shows it when ``show`` is called."""

    def __init__(
        self, forecast: Forecast, logs: Mapping[PlannedJob, Path], display: Display
    ) -> None:
        self._forecast, self._logs, self._display = forecast, logs, display
        self._clock = forecast.clock
        self._lock = threading.RLock()
        # Snakemake hears nothing of a submission until it ends, so its jobs' logs are watched.
        # Each is listed with the time of the log that it had before.
        self._submitted: dict[PlannedJob, int | None] = {}
        self._looked_at_submitted = self._clock()
        self._failed: set[PlannedJob] = set()
        self._unreported: list[_Failure] = []
        self._causes: set[str] = set()
        self.is_interrupted = False
        self._printed_at, self._printed_share = -60.0, -1.0
        self._bar = None
        if display is Display.LIVE:
            self._bar = tqdm(total=1, bar_format="{desc}", dynamic_ncols=True)

    # What happens

    def started(self, job: PlannedJob) -> None:
        with self._lock:
            self._failed.discard(job)
            self._forecast.start(job)

    def submitted(self, job: PlannedJob) -> None:
        with self._lock:
            self._failed.discard(job)
            self._submitted[job] = job_log.written_at(self._logs[job])

    def finished(self, job: PlannedJob) -> None:
        with self._lock:
            if job in self._submitted:
                self._forecast.finish(job, job_log.status(self._logs[job]).seconds)
                del self._submitted[job]
            else:
                self._forecast.finish(job)

    def failed(self, job: PlannedJob, reason: str) -> None:
        """``reason`` is shown if the job's log names no cause."""
        with self._lock:
            log = self._logs[job]
            status = job_log.status(log)
            self._submitted.pop(job, None)
            self._forecast.stop(job)
            if status.state is State.INTERRUPTED:
                self._note(job, "Stopped", job.name, status.words, log)
            else:
                cause = status.words if status.state is State.COMPLAINING else reason
                self._failed.add(job)
                self._note(job, "FAILED", job.name, cause, log)

    def submission_failed(
        self, jobs: Sequence[PlannedJob], ending: Ending, slurm_log: Path | None
    ) -> None:
        with self._lock:
            self._look_at_submitted()
            begun = [job for job in jobs if self._has_begun(job)]
            states = {job: job_log.status(self._logs[job]).state for job in begun}
            culprits = [job for job in begun if states[job] is State.COMPLAINING]
            for job in culprits:
                self.failed(job, ending.words)
            for job in jobs:
                self._submitted.pop(job, None)
                self._forecast.stop(job)
            if culprits:
                return
            cause = ending.words
            if slurm_log and not begun and not ending.cut_off:
                cause += f"\n  {job_log.last_line(slurm_log)}".rstrip()
            self._failed.add(jobs[0])  # it counts as one failure
            heading = "Cut off" if ending.cut_off else "FAILED"
            self._note(jobs[0], heading, jobs[0].case_name or jobs[0].name, cause, slurm_log)

    def interrupt(self) -> None:
        """The run is being stopped, so the jobs that end early have not failed."""
        with self._lock:
            self._report_failures(last=False)
            self.is_interrupted = True

    def _note(self, job: PlannedJob, heading: str, name: str, cause: str, log: Path | None) -> None:
        self._unreported.append(_Failure(self._clock(), job, heading, name, cause, log))

    def _has_begun(self, job: PlannedJob) -> bool:
        return job_log.written_at(self._logs[job]) not in (None, self._submitted.get(job))

    def _look_at_submitted(self) -> None:
        self._looked_at_submitted = self._clock()
        for job in filter(self._has_begun, self._submitted):
            status = job_log.status(self._logs[job])
            if status.state is State.DONE:
                self._forecast.finish(job, status.seconds)
            elif status.state is State.RUNNING:
                self._forecast.start(job)
            else:
                self._forecast.stop(job)

    # What is shown

    def say(self, text: str) -> None:
        with suppress(OSError):  # a closed terminal is not worth the run
            tqdm.write(text, file=sys.stderr)

    @contextmanager
    def refreshing(self) -> Iterator[None]:
        """Show the run every second, and a last time at the end."""
        ended = threading.Event()

        def refresh() -> None:
            while not ended.wait(1):
                self.show()

        thread = threading.Thread(target=refresh, daemon=True)
        self.show()
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
            self.show(last=True)

    def show(self, last: bool = False) -> None:
        with self._lock:
            self._report_failures(last)
            if self._display is Display.FAILURES_ONLY:
                return
            if self._clock() - self._looked_at_submitted >= _SUBMITTED_SECONDS:
                self._look_at_submitted()
            for job in self._forecast.running:
                if share := job_log.status(self._logs[job]).share:
                    self._forecast.reported[job] = share
            outlook = self._forecast.now()
            text = self._line(outlook, last)
        if self._bar is not None:
            self._bar.set_description_str(_meter(outlook.share_done) + text)
            if last:
                self._bar.close()
        elif last or self._is_worth_a_line(outlook.share_done):
            self._printed_at = self._clock() - self._forecast.began
            self._printed_share = outlook.share_done
            self.say(f"{time.strftime('%H:%M:%S')} {text}")

    def _report_failures(self, last: bool) -> None:
        """Each cause is shown once, however many jobs it has struck."""
        while self._unreported:
            failure = self._unreported[0]
            if self.is_interrupted:
                self._failed.discard(failure.job)
                failure = failure._replace(heading="Stopped", cause=_CARRY_ON)
            elif not last and self._clock() - failure.when < _GRACE_SECONDS:
                return
            del self._unreported[0]
            kind = re.sub(r"\S*[/\d]\S*", "", failure.cause)  # whatever the path or number
            if kind not in self._causes and len(self._causes) < _MOST_CAUSES:
                self._causes.add(kind)
                self.say(f"{failure.heading}: {failure.name}: {failure.cause}")
                if failure.log:
                    self.say(f"  Log: {failure.log}")

    def _line(self, outlook: Outlook, last: bool) -> str:
        """The most important comes first, because a narrow terminal cuts the line off."""
        parts = [f"{int(100 * outlook.share_done)}% done"]
        if failed := self._failed - {failure.job for failure in self._unreported}:
            parts.append(f"{len(failed)} FAILED")
        if not last:
            if outlook.seconds_left:
                parts.append(f"{timedelta(seconds=round(outlook.seconds_left))} left")
            running = Counter(job.stage.name for job in self._forecast.running).most_common()
            parts.append(", ".join(f"{count} {name}" for name, count in running) or "waiting")
        return " | ".join(parts)

    def _is_worth_a_line(self, share: float) -> bool:
        elapsed = self._clock() - self._forecast.began
        silence = elapsed - self._printed_at
        has_news = silence >= 60 and share - self._printed_share >= 0.01
        return has_news or silence >= max(900, elapsed / 10)


def _meter(share: float) -> str:
    width = min(shutil.get_terminal_size().columns - 50, 24)
    if width <= 4:
        return ""
    return str(tqdm.format_meter(share, 1, 0, bar_format=f"|{{bar:{width}}}| "))
