"""Every long stage, stopped by SIGTERM and run again, ends as if it had never been stopped."""

import os
import shutil
import signal
from dataclasses import replace

import pandas as pd
import pytest
from miniature import ROOT

from edgechaos.config.load import validate
from edgechaos.pipeline import job as job_module
from edgechaos.pipeline.job import InterruptedJob, Job
from edgechaos.pipeline.plan import jobs_of, make_run
from edgechaos.pipeline.stage import STAGES as DECLARED
from edgechaos.stages import descents

KEYS = {
    "sizes": [{"N": 5, "k": 3}],
    "production": {"min_evaluations": 45_000, "samples": 100},
    "weights": {"pooled": 1},
    "direct": {"max_evaluations": 50_000},
    "descents": {"count": 3},
    "annealing": {"steps": 900, "draws": 8},
}
STAGES = ["pilot", "weights", "production", "tail", "gamma", "direct", "descents", "annealing"]


def make_job(stage, source, target):
    job = jobs_of(DECLARED[stage], make_run(validate(KEYS)))[0]
    return replace(job.here(target), inputs=job.here(source).inputs)


def run(job):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(descents, "ENOUGH_HITS", 10**9)  # or direct sampling would leave them no work
        DECLARED[job.stage](**job.settings).run(job)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    for stage in STAGES:
        run(make_job(stage, folder, folder))
    return folder


def interrupt(job, after=2):
    """Run until a real SIGTERM, sent twice as SLURM may, lands in a step of the sampler."""
    drive = Job.drive

    def drive_until_signal(self, sampler, *rest, **options):
        advance, calls = sampler.advance, iter(range(10**6))

        def step():
            if next(calls) == after:
                os.kill(os.getpid(), signal.SIGTERM)
                os.kill(os.getpid(), signal.SIGTERM)
            advance()

        sampler.advance = step
        return drive(self, sampler, *rest, **options)

    handlers = {number: signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGINT)}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Job, "drive", drive_until_signal)
        with pytest.raises(InterruptedJob):
            run(job)
    for number, handler in handlers.items():
        signal.signal(number, handler)


def assert_same(job, whole):
    for path in job.outputs:
        other = whole / path.relative_to(job.log.parent)
        pd.testing.assert_frame_equal(*map(pd.read_parquet, (path, other)), check_exact=True)


@pytest.mark.parametrize("stage", [stage for stage in STAGES if stage != "weights"])
def test_resuming_is_exact(stage, whole, tmp_path):
    job = make_job(stage, whole, tmp_path)
    interrupt(job, after=36 if stage == "production" else 2)
    assert not any(path.exists() for path in job.outputs)
    run(job)
    assert "resumed from its checkpoint" in job.log.read_text()
    assert_same(job, whole)
    job.clean_up()
    assert not list(tmp_path.rglob(".*"))


@pytest.mark.parametrize("stage", ["pilot", "production", "tail", "descents", "annealing"])
def test_a_checkpoint_of_an_earlier_release_is_resumed(stage, whole, tmp_path):
    shutil.unpack_archive(ROOT / "tests/data/format_1_checkpoints.tar.gz", tmp_path)
    job = make_job(stage, whole, tmp_path)
    run(job)
    assert "resumed from its checkpoint" in job.log.read_text()
    assert_same(job, whole)


@pytest.mark.parametrize("fault", ["truncated", "other settings", "other code"])
def test_a_bad_checkpoint_is_reported_and_not_resumed(fault, whole, tmp_path):
    job = make_job("pilot", whole, tmp_path)
    other = {
        "other code": {"code_hash": "older"},
        "other settings": {"settings": {**job.settings, "seed": 7}},
    }
    interrupt(replace(job, **other.get(fault, {})))
    if fault == "truncated":
        (path,) = tmp_path.rglob(".*.checkpoint")
        path.write_bytes(path.read_bytes()[:-40])
    run(job)
    assert "not resumed" in job.log.read_text()
    assert fault in job.log.read_text()
    assert_same(job, whole)


def test_long_jobs_report_progress_to_their_log(whole, tmp_path, monkeypatch):
    monkeypatch.setattr(job_module, "_REPORT_SECONDS", 0)
    job = make_job("production", whole, tmp_path)
    run(job)
    assert "production N=5 k=3 #0: " in job.log.read_text()
    assert "%, about 0:" in job.log.read_text()
