"""Runs the real stages in this process, without Snakemake."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from edgechaos.config.load import validate
from edgechaos.pipeline.plan import MAKERS, in_order, jobs_of, make_run, targets
from edgechaos.pipeline.stage import run_jobs


def without_pdf(job):
    """Writing a figure a second time is slow, and the tests of the workflow do that."""
    return replace(job, outputs=[path for path in job.outputs if path.suffix != ".pdf"])


def needed(kinds, **keys):
    """The jobs that these kinds of table need, or without them all that the config asks for."""
    run = make_run(validate(keys))
    wanted = [job for kind in kinds for job in jobs_of(MAKERS[kind], run)] or targets(run)
    return list(in_order(wanted, set()))


def make(folder, kinds, **keys):
    jobs = needed(kinds, **keys)
    run_jobs(without_pdf(job.here(Path(folder))) for job in jobs)
    return jobs


def tables(folder, *kinds, **keys):
    jobs = make(folder, kinds, **keys)
    return [
        pd.concat(pd.read_parquet(folder / j.outputs[kind]) for j in jobs if kind in j.outputs)
        for kind in kinds
    ]


def sample(folder, N, k, window=None, **keys):
    """One seed of a calibration: its row of stable_fraction, and its density table."""
    windows = [{"N": N, "k": k, "window": window}] if window else []
    run = make_run(validate({"sizes": [{"N": N, "k": k}], "windows": windows, **keys}))
    job = jobs_of(MAKERS["repeat"], run)[0]
    run_jobs([job.here(folder)])
    row, bins = (pd.read_parquet(folder / path) for path in job.outputs.values())
    return row.iloc[0], bins
