"""A second Python that runs jobs in memory for its parent: python -m edgechaos.pipeline.child

multiprocessing would either fork a process that has threads, or import the user's script again,
which then needs a __main__ guard. This starts afresh and imports the package alone.

The parent sends any function of the user's once, and then pickled jobs. For each job, the child
answers with shares of the work done (floats), and then with the tables that the job wrote (a dict),
or with the exception that ended it.
"""

import os
import pickle
import subprocess
import sys
import time
import traceback
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from typing import IO, Any

from edgechaos.pipeline.memory import MemoryJob, ignore_progress
from edgechaos.pipeline.stage import run_jobs

_REPORT_SECONDS = 0.2


def _send(message: Any, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def packed(function: Any) -> bytes:
    """Return a user's function with its data, even if it is a lambda or lives in a notebook."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise ValueError(
            f"the observable cannot be sent to other processes ({error}); open such things "
            "inside it, or pass cores=1"
        ) from None


class Child:
    """This is the parent's end. It runs one job at a time."""

    def __init__(self, packed_function: bytes) -> None:
        self._unsent = [packed_function]
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        for library in ("OPENBLAS", "OMP", "MKL", "NUMBA", "NUMEXPR"):
            environment[f"{library}_NUM_THREADS"] = "1"
        environment["VECLIB_MAXIMUM_THREADS"] = "1"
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
        """Run a job there, with the same effects on ``job`` as if it ran here."""
        try:
            while self._unsent:
                _send(self._unsent.pop(), self.jobs)
            _send(replace(job, report=ignore_progress, function=None), self.jobs)
            while isinstance(answer := pickle.load(self.answers), float):
                job.report(answer)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise RuntimeError(
                f"the process that ran {job.stage} ended with status {self.process.wait()}; "
                "if memory ran out use fewer cores, and if an observable crashed try cores=1"
            ) from None
        if isinstance(answer, Exception):
            raise answer
        job.tables.update(answer)

    def kill(self) -> None:
        """End it at once, since it has nothing to save."""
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

    function = cache(partial(pickle.loads, pickle.load(jobs)))
    while True:
        job = replace(pickle.load(jobs), report=report)
        try:
            job.function = function()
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
