"""Estimates how much of a run is done, and how long the rest will take."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from edgechaos.pipeline.plan import PlannedJob

# The estimates count as much as this many seconds of finished jobs: in all, and for one stage.
_TRUST_OVERALL = 10
_TRUST_BY_STAGE = 60
_LEAST_BASIS = 5  # seconds of work, before which no time is foretold


class Outlook(NamedTuple):
    share_done: float
    seconds_left: float | None


class Forecast:
    """Corrects the stages' own estimates by how long their finished jobs took."""

    def __init__(
        self,
        finished: Iterable[PlannedJob],
        waiting: Iterable[PlannedJob],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.clock = clock
        self.began = clock()
        self.running: dict[PlannedJob, float] = {}  # since when
        self.reported: dict[PlannedJob, float] = {}  # the share that a long job says it has done
        self._unfinished = {job: job.seconds for job in waiting}
        self._done_before = sum(job.seconds for job in finished)
        # The seconds of the jobs that have finished since, by stage
        self._expected: dict[str, float] = defaultdict(float)
        self._took: dict[str, float] = defaultdict(float)

    def start(self, job: PlannedJob) -> None:
        if job in self._unfinished:
            self.running.setdefault(job, self.clock())

    def stop(self, job: PlannedJob) -> None:
        """Note that a job no longer runs, and has not finished."""
        self.running.pop(job, None)

    def finish(self, job: PlannedJob, seconds: float | None = None) -> None:
        """Note that a job is done, in ``seconds`` if that is known better than by watching it."""
        if job not in self._unfinished:
            return
        expected, since = self._unfinished.pop(job), self.running.pop(job, None)
        if seconds is None:
            seconds = expected if since is None else self.clock() - since
        self._expected[job.stage.name] += expected
        self._took[job.stage.name] += seconds

    def now(self) -> Outlook:
        if not self._unfinished:
            return Outlook(1.0, None)
        now, done = self.clock(), sum(self._took.values())
        slowness = (done + _TRUST_OVERALL) / (sum(self._expected.values()) + _TRUST_OVERALL)
        left = []
        for job in self._unfinished:
            spent = now - self.running.get(job, now)
            done += spent
            left.append(self._seconds_left(job, spent, slowness))
        all_done = self._done_before * slowness + done
        share = all_done / (all_done + sum(left))
        if done < _LEAST_BASIS:
            return Outlook(share, None)
        jobs_at_once = done / max(now - self.began, 1)
        return Outlook(share, max(sum(left) / jobs_at_once, max(left)))

    def _seconds_left(self, job: PlannedJob, spent: float, slowness: float) -> float:
        # A stage with few finished jobs leans on all the others.
        took = self._took[job.stage.name] + _TRUST_BY_STAGE * slowness
        expected = self._expected[job.stage.name] + _TRUST_BY_STAGE
        whole = self._unfinished[job] * took / expected
        if share := self.reported.get(job):
            return max(whole, spent / share) * (1 - share)
        return max(whole - spent, spent / 4)
