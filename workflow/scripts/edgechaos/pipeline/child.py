"""A second Python that runs jobs in memory for its parent: python -m edgechaos.pipeline.child

multiprocessing would either fork a process that has threads, or import the user's script again,
which then needs a __main__ guard. This starts afresh and imports the package alone.

The parent sends pickled jobs. For each, the child answers with shares of the work done (floats),
and then with the tables that the job wrote (a dict), or with the exception that ended it.
"""

import os
import pickle
import subprocess
import sys
import time
import traceback
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import IO, Any

from edgechaos.pipeline.memory import MemoryJob, ignore_progress
from edgechaos.pipeline.stage import run_jobs

_REPORT_SECONDS = 0.2


def _send(message: Any, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


class Child:
    """The parent's end. It runs one job at a time."""

    def __init__(self) -> None:
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        for library in ("OPENBLAS", "OMP", "MKL", "NUMBA"):
            environment[f"{library}_NUM_THREADS"] = "1"
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,  # Ctrl-C goes to the parent alone, which then ends this
        )
        assert self.process.stdin
        assert self.process.stdout
        self.jobs, self.answers = self.process.stdin, self.process.stdout

    def run(self, job: MemoryJob) -> None:
        """Has the same effects on ``job`` as running it here."""
        try:
            _send(replace(job, report=ignore_progress), self.jobs)
            while isinstance(answer := pickle.load(self.answers), float):
                job.report(answer)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise RuntimeError(
                f"the process that ran {job.stage} ended with status {self.process.wait()}; "
                "if memory ran out, use fewer cores"
            ) from None
        if isinstance(answer, Exception):
            raise answer
        job.tables.update(answer)

    def kill(self) -> None:
        """It has nothing to save."""
        self.process.kill()
        self.process.wait()

    def close(self) -> None:
        self.answers.close()
        with suppress(BrokenPipeError):
            self.jobs.close()


def _serve(jobs: IO[bytes], answers: IO[bytes]) -> None:
    reported = time.monotonic()

    def report(progress: float) -> None:
        # If the parent has died, the pipe is broken, and this ends the job too.
        nonlocal reported
        if time.monotonic() - reported >= _REPORT_SECONDS:
            _send(float(progress), answers)
            reported = time.monotonic()

    while True:
        job = replace(pickle.load(jobs), report=report)
        try:
            run_jobs([job])
        except Exception as error:
            error.add_note(f"In the process that ran {job.stage}:\n{traceback.format_exc()}")
            _send(error, answers)
        else:
            _send({path: job.tables[path] for path in job.outputs}, answers)


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that a print cannot garble the answers
    import_module("edgechaos.pipeline.plan")  # declares the stages
    with suppress(EOFError, BrokenPipeError):
        _serve(sys.stdin.buffer, answers)
    os._exit(0)  # the parent is gone, and nothing is left to flush


if __name__ == "__main__":
    main()
