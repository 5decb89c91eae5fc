"""Feeds the view of progress from the events that Snakemake logs."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.logging import ColorizingTextHandler, logger
from snakemake.settings.enums import Quietness
from snakemake_interface_logger_plugins.common import LogEvent

from edgechaos.engine import cluster
from edgechaos.engine.bridge.hooks import wrap
from edgechaos.engine.forecast import Forecast
from edgechaos.engine.plan import PlannedJob
from edgechaos.engine.progress import Display, View

_STOPPING = ("Terminating processes", "Will exit after")  # after Ctrl-C, and after SIGTERM
_OUR_COMMAND = "edgechaos.engine"


class Listener(logging.Handler):
    """``jobs`` are by Snakemake's job id. ``hushed`` means that Snakemake hides failed jobs."""

    def __init__(self, view: View, jobs: dict[int, PlannedJob], hushed: bool) -> None:
        super().__init__()
        self._view, self._jobs, self._hushed = view, jobs, hushed

    def emit(self, record: Any) -> None:
        match getattr(record, "event", None):
            case LogEvent.JOB_INFO if record.jobid in self._jobs:
                if record.local:
                    self._view.started(self._jobs[record.jobid])
                else:
                    self._view.submitted(self._jobs[record.jobid])
            case LogEvent.JOB_FINISHED if record.job_id in self._jobs:
                self._view.finished(self._jobs[record.job_id])
            case LogEvent.GROUP_ERROR:
                self._group_failed(record)
            case LogEvent.JOB_ERROR if not record.indent:  # a group's members are indented
                self._job_failed(record)
            case None if record.getMessage().startswith(_STOPPING):
                self._stop(record.getMessage())

    def _stop(self, words: str) -> None:
        if self._hushed and not self._view.is_interrupted:  # Snakemake repeats them
            self._view.say(words)
        self._view.interrupt()

    def _job_failed(self, record: Any) -> None:
        if record.jobid in self._jobs:
            reason = record.rule_msg or "it was killed, or could not start"
            self._view.failed(self._jobs[record.jobid], reason)
        elif self._hushed and _OUR_COMMAND not in (record.shellcmd or ""):
            self._foreign_failure(record.rule_name, record.rule_msg, record.log)

    def _group_failed(self, record: Any) -> None:
        numbers = [member["jobid"] for member in record.job_error_info]
        if ours := [self._jobs[number] for number in numbers if number in self._jobs]:
            log = Path(record.aux_logs[0]) if record.aux_logs else None
            ending = cluster.explain(getattr(record, "cause", None) or "its submission failed")
            self._view.submission_failed(ours, ending, log)
        elif self._hushed:
            self._foreign_failure(f"group {record.groupid}", None, record.aux_logs)

    def _foreign_failure(self, name: str, message: str | None, logs: list[str]) -> None:
        lines = [f"FAILED: {name}: {message or 'see its log'}", *(f"  Log: {log}" for log in logs)]
        self._view.say("\n".join(lines))

    def only_news(self, record: logging.LogRecord) -> bool:
        """A filter for Snakemake's terminal. What is news goes above the live line instead."""
        text = record.getMessage()
        if record.levelno >= logging.WARNING and _OUR_COMMAND not in text:
            self._view.say(text)
        return False


def _log_with_cause(log_error: Any, msg: str | None = None, **details: Any) -> None:
    """Snakemake drops the message of a failed group, which holds sbatch's words. It keeps these."""
    log_error(msg, **{**details, "cause": msg})


@contextmanager
def shown(
    workflow: Any, jobs: dict[Any, PlannedJob], waiting: dict[Any, PlannedJob]
) -> Iterator[None]:
    """Show the progress of the ``waiting`` ones among these jobs."""
    quiet = set(workflow.output_settings.quiet or ())
    hushed = bool(quiet & {Quietness.RULES, Quietness.ALL})
    if quiet & {Quietness.PROGRESS, Quietness.ALL}:
        display = Display.FAILURES_ONLY
    else:
        display = Display.LIVE if hushed and sys.stderr.isatty() else Display.LINES
    finished = [own for job, own in jobs.items() if job not in waiting]
    logs = {own: Path(job.log[0]) for job, own in waiting.items()}
    view = View(Forecast(finished, waiting.values()), logs, display)
    listener = Listener(view, {job.jobid: own for job, own in waiting.items()}, hushed)

    for group in {workflow.dag.get_job_group(job) for job in waiting} - {None}:
        wrap(group, "log_error", _log_with_cause)
    terminals = [each for each in logger.handlers if isinstance(each, ColorizingTextHandler)]
    if hushed:
        for terminal in terminals:
            terminal.addFilter(listener.only_news)
    logger.addHandler(listener)
    try:
        with view.refreshing():
            yield
    finally:
        logger.removeHandler(listener)
        for terminal in terminals:
            terminal.removeFilter(listener.only_news)
