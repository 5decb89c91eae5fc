"""Every long stage, stopped by SIGTERM and run again, ends as if it had never been stopped."""

import os
import signal
from dataclasses import replace
from importlib import import_module

import pandas as pd
import pytest

from edgechaos.config.load import validate
from edgechaos.planning.cases import Case
from edgechaos.planning.settings import for_case
from edgechaos.stages import job as job_module
from edgechaos.stages.job import InterruptedJob, Job

KEYS = {
    "sizes": [{"N": 5, "k": 3}],
    "production": {"min_evaluations": 45_000, "samples": 100},
    "weights": {"refinement": 5000},
    "direct": {"max_evaluations": 50_000},
    "annealing": {"steps": 900, "draws": 8},
}
# stage: inputs, outputs
STAGES = {
    "pilot": ([], ["pilot", "pilot_samples"]),
    "weights": (["pilot", "pilot_samples"], ["weights"]),
    "production": (["weights", "pilot_samples"], ["histogram", "trace", "samples"]),
    "tail": (["samples"], ["tail", "tail_samples"]),
    "gamma": (["weights", "samples", "tail_samples"], ["gamma", "horizon"]),
    "direct": (["weights"], ["direct"]),
    "annealing": ([], ["annealing", "annealed"]),
}


def make_job(stage, source, target):
    inputs, outputs = (
        [folder / f"{kind}.parquet" for kind in kinds]
        for folder, kinds in zip((source, target), STAGES[stage], strict=True)
    )
    return Job(
        stage, for_case(stage, Case(5, 3, "base", validate(KEYS))), inputs, outputs, target / "log"
    )


def run(job):
    import_module(f"edgechaos.stages.{job.stage}").run(job)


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
        pd.testing.assert_frame_equal(
            pd.read_parquet(path), pd.read_parquet(whole / path.name), check_exact=True
        )


@pytest.mark.parametrize("stage", STAGES)
def test_resuming_is_exact(stage, whole, tmp_path):
    job = make_job(stage, whole, tmp_path)
    interrupt(job, after=36 if stage == "production" else 2)
    assert not any(path.exists() for path in job.outputs)
    run(job)
    assert "resumed from its checkpoint" in job.log.read_text()
    assert_same(job, whole)
    job.clean_up()
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("fault", ["truncated", "other settings", "other code"])
def test_a_bad_checkpoint_is_reported_and_not_resumed(fault, whole, tmp_path, monkeypatch):
    job = make_job("pilot", whole, tmp_path)
    with monkeypatch.context() as patch:
        if fault == "other code":
            patch.setattr(job_module, "code_hash", lambda _: "older")
        interrupt(
            replace(
                job,
                settings={**job.settings, "seed": 7 if fault == "other settings" else job["seed"]},
            )
        )
    if fault == "truncated":
        (path,) = tmp_path.glob(".*.checkpoint")
        path.write_bytes(path.read_bytes()[:-40])
    run(job)
    assert "not resumed" in job.log.read_text()
    assert fault in job.log.read_text()
    assert_same(job, whole)


def test_long_jobs_report_progress_to_the_terminal_and_the_log(
    whole, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(job_module, "_REPORT_SECONDS", 0)
    job = make_job("production", whole, tmp_path)
    run(job)
    for text in (capsys.readouterr().err, job.log.read_text()):
        assert "production N=5 k=3: " in text
        assert "%, about 0:" in text
