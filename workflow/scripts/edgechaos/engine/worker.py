"""One SLURM job, which takes jobs of the workflow from a folder until none is left.

    python worker.py QUEUE POOL

A job is a file. It moves from waiting/POOL/ to taken/ID/, which only one worker can do, and its
outcome appears in done/. Only the standard library is imported.
"""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

IDLE_SECONDS = 30  # long enough for the next stage's jobs to arrive


def _take(waiting: Path, own: Path) -> Path | None:
    with suppress(FileNotFoundError):  # the run has ended
        for name in sorted(os.listdir(waiting)):
            with suppress(FileNotFoundError):  # another worker was quicker
                return (waiting / name).rename(own / name)
    return None


def work(queue: Path, pool: str) -> None:
    own = queue / "taken" / os.environ["SLURM_JOB_ID"]
    own.mkdir(exist_ok=True)
    ended, children = list[int](), list[int]()

    def end(number: int, _: object) -> None:
        ended.append(number)
        for child in children:
            with suppress(ProcessLookupError):
                os.kill(child, signal.SIGTERM)  # it saves its state

    signal.signal(signal.SIGTERM, end)
    idle_since = time.monotonic()
    while not ended and time.monotonic() - idle_since < IDLE_SECONDS and queue.exists():
        if not (task := _take(queue / "waiting" / pool, own)):
            time.sleep(0.3)
            continue
        began, process = time.monotonic(), subprocess.Popen(["bash", task])
        children[:] = [process.pid]
        _, status, usage = os.wait4(process.pid, 0)
        children.clear()
        code, idle_since = os.waitstatus_to_exitcode(status), time.monotonic()
        if code:
            time.sleep(1)  # SLURM's signal may reach the job before it reaches the worker
        if not (code and ended):  # or else it stays taken, and so counts as cut off
            used = {"s": idle_since - began, "cpu_time": usage.ru_utime + usage.ru_stime}
            task.write_text(json.dumps({"code": code, "max_rss": usage.ru_maxrss / 1024, **used}))
            task.rename(queue / "done" / task.name)


if __name__ == "__main__":
    work(Path(sys.argv[1]), sys.argv[2])
