"""`snakemake --logger edgechaos` shows warnings and failures, and none of the bookkeeping.

The workflow itself prints the progress and the closing words. Snakemake finds this package by its
name and imports it at every start, so it imports nothing of edgechaos.
"""

import logging
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase

_BOOKKEEPING = re.compile(
    r"Building DAG|Using |Config file|host:|Provided |Rules claiming|Assuming |Select jobs|Execute "
    r"|SLURM run ID|MinJobAge|No SLURM account|Guessed SLURM|Unable to guess|Cleaning up"
    r"|\d+ jobs? ha\w+ missing prov|Rules with missing|Complete log|Removing output"
    r"|Job \S+ has been submitted|Job failed, going on|Trying to restart|Waiting (at|for more)"
    r"|Exiting because|At least one job did not|WorkflowError:\s+At least one job did not"
    r"|RuleException:\s+CalledProcessError(?s:.*) -m edgechaos\.pipeline "
)
_EXPLAINED = re.compile(r"^[\d:]{8} [^:\n]*: (failed: |interrupted).*\n\Z", re.MULTILINE)


def _is_explained(log: str) -> bool:
    """Tell whether a job has given the cause of its end, which the workflow then shows."""
    with suppress(OSError):
        return bool(_EXPLAINED.search(Path(log).read_text(encoding="utf-8", errors="replace")))
    return False


def _failure(event: dict[str, Any]) -> str:
    """Word the failure of a job or of a group, unless the workflow does so."""
    logs = [log for job in event.get("job_error_info") or [event] for log in job.get("log") or ()]
    if any(map(_is_explained, logs)):
        return ""
    if "job_error_info" in event:
        cause = str(event["msg"] or "").partition("sbatch call:")[0].strip()
        return "\n  Log: ".join([f"A submission ended early: {cause}", *event.get("aux_logs", ())])
    return "\n  Log: ".join([f"Rule {event['rule_name']} ended early.", *logs])


class LogHandler(LogHandlerBase):
    """Prints each message once, in the place of Snakemake's own handler."""

    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __post_init__(self) -> None:
        logging.Handler.__init__(self)  # which the base class of an older Snakemake leaves out
        self._said: set[str] = set()

    def _text(self, record: logging.LogRecord) -> str:
        event = str(getattr(record, "event", None) or "")
        if event in ("job_error", "group_error"):
            return _failure(vars(record))
        if event not in ("", "error") and not (event == "run_info" and self.common_settings.dryrun):
            return ""
        text = record.getMessage().strip()
        return "" if _BOOKKEEPING.match(text) else text

    def emit(self, record: logging.LogRecord) -> None:
        text = self._text(record)
        # Many jobs fail alike, apart from their numbers and their logs.
        kind = re.sub(r"\d+|\n  Log: .*", "", text) if record.levelno >= logging.ERROR else text
        if text and kind not in self._said:
            self._said.add(kind)
            with suppress(OSError):  # a closed terminal is not worth the run
                print(text, file=sys.stderr, flush=True)
