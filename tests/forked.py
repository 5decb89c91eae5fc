"""Runs Snakemake in a fork of a process that has already loaded the large libraries.

Loading them is more than half of a short run. That process loads nothing of edgechaos, so each run
reads our code as it is then. Jobs start as they do for a user.
"""

import gc
import multiprocessing
import os
import runpy
import sys
import tempfile
from pathlib import Path

LIBRARIES = ["snakemake.api", "requests", "smart_open", "jinja2", "docutils.core", "PIL.Image"]
LIBRARIES += ["numba", "pyarrow.parquet", "pydantic.main", "pydantic.types"]
CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(LIBRARIES)


def _become_snakemake(folder, arguments, environment, output):
    gc.freeze()  # or the collector would go through all those libraries, many times
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    with output.open("w") as file:
        os.dup2(file.fileno(), sys.stdout.fileno())
        os.dup2(file.fileno(), sys.stderr.fileno())
    sys.argv[1:] = map(str, arguments)
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)


def snakemake(folder, *arguments):
    """Returns its exit status, and all that it printed."""
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "output")
        request = folder, arguments, dict(os.environ), output
        process = CONTEXT.Process(target=_become_snakemake, args=request)
        process.start()
        process.join()
        return process.exitcode, output.read_text("utf-8")
