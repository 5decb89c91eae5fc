"""Ends a run on SLURM that has nothing running and nothing that can start, and says why.

The SLURM plugin waits for ever after many kinds of mishap: a submission that it failed to make, one
whose end it missed, one that SLURM will never start. They all look alike from outside.
"""

import os
import re
import signal
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import psutil

from edgechaos.pipeline.invocation import Invocation
from edgechaos.pipeline.slurm import Cluster, ask

_LONGEST_POLL_SECONDS = 180  # of the plugin
_MARGIN_SECONDS = 60
_ENDED = re.compile(
    r"BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT"
)
# Reasons for which a submission is pending. One that is in neither list is shown, and waited for.
_NEVER_STARTS = re.compile(
    r"Partition(TimeLimit|NodeLimit|Config)|PerJob|PerNode|MaxMemPer|QOSMin|BadConstraints"
    r"|Invalid(Account|QOS)|NotAllowed|NeverSatisfied|HoldMaxRequeue|requeued.held"
)
_ORDINARY = re.compile(r"None|Priority|Resources|BeginTime|Prolog|Cleaning")


class _Submission(NamedTuple):
    number: str
    state: str
    reason: str
    folder: str

    @property
    def never_starts(self) -> bool:
        return self.state == "PENDING" and bool(_NEVER_STARTS.search(self.reason))

    @property
    def is_alive(self) -> bool:
        return not (self.never_starts or _ENDED.match(self.state))


class Watchdog:
    """Watches the queue. It must be made in the main thread, before the first submission."""

    def __init__(
        self, cluster: Cluster, invocation: Invocation, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._cluster, self._clock = cluster, clock
        poll = invocation.number("slurm_init_seconds_before_status_checks") or 0
        files = invocation.number("latency_wait") or 0
        # So long may a sound run take to notice that a submission has ended.
        self._patience = max(poll, _LONGEST_POLL_SECONDS) + files + _MARGIN_SECONDS
        self._busy_at = clock()
        # Under --directory the plugin submits from the folder that Snakemake was started in.
        self._folders = {Path.cwd(), Path(os.environ.get("PWD", "/")).resolve()}
        self._earlier = {each.number for each in self._queue() or ()}
        self._seen: dict[str, _Submission] = {}
        self._said: set[str] = set()
        self.verdict: str | None = None
        # As Ctrl-C, which a run in the background ignores
        signal.signal(signal.SIGUSR2, signal.default_int_handler)

    def _queue(self) -> list[_Submission] | None:
        """Return the user's jobs, or None if SLURM does not answer."""
        command = ["squeue", "--me", "--noheader", "--states=all", "--format=%i|%T|%r|%Z"]
        clusters = self._cluster.not_to_be_added.get("clusters")
        rows = ask(*command, f"--clusters={clusters or 'all'}")
        if rows is None and not clusters:  # `all` needs accounting
            rows = ask(*command)
        found = re.findall(r"^(\S+?)\|(\w+)\|(.*?)\|(.*)$", rows or "", re.MULTILINE)
        return None if rows is None else [_Submission(*row) for row in found]

    def _is_ours(self, submission: _Submission) -> bool:
        return Path(submission.folder).resolve() in self._folders

    def look(self) -> Iterator[str]:
        """Yield the news, and interrupt Snakemake if it has been idle for too long."""
        queue = self._queue()
        new = [each for each in queue or () if each.number not in self._earlier]
        for each in filter(self._is_ours, new):
            self._seen[each.number] = each
            is_odd = each.state == "PENDING" and not _ORDINARY.match(each.reason)
            if is_odd and each.reason not in self._said:
                self._said.add(each.reason)
                yield self._why_pending(each)
        # If the folder of our submissions is in doubt, any new one may be ours.
        ours = new if len(self._folders) > 1 else filter(self._is_ours, new)
        if queue is None or any(each.is_alive for each in ours) or psutil.Process().children():
            self._busy_at = self._clock()
        elif self._clock() - self._busy_at > self._patience and not self.verdict:
            self.verdict = (
                f"STUCK: nothing has run or been able to start for {self._patience // 60} minutes, "
                f"so the run was ended. The same command carries on.\n  {self._cause(new)}"
            )
            yield "Nothing is running or can start. Ending the run."
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGUSR2)

    @staticmethod
    def _why_pending(each: _Submission) -> str:
        if each.never_starts:
            return f"SLURM job {each.number} will never start ({each.reason}). Change the profile."
        return f"SLURM job {each.number} is waiting, for this reason: {each.reason}."

    def _cause(self, queue: list[_Submission]) -> str:
        for each in filter(self._is_ours, queue):
            if each.never_starts:
                return self._why_pending(each)
        for each in self._seen.values():
            if each.state in ("PREEMPTED", "NODE_FAIL"):
                return f"SLURM job {each.number} ended as {each.state}, and was not requeued."
        if refusal := self._cluster.refusal_now():
            return refusal
        rejected = f"it rejected one of these resources without a word: {self._cluster.resources}"
        if not self._seen:
            return f"The SLURM plugin submitted nothing. Most likely {rejected}"
        return (
            "The SLURM plugin missed the end of a submission. If the cluster has accounting, set "
            f"`slurm-status-command: sacct`, which `clusters` needs. Or {rejected}"
        )
