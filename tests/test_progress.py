import os
from types import SimpleNamespace

import numpy as np
import pytest

from edgechaos.engine.cluster import Ending
from edgechaos.engine.forecast import Forecast
from edgechaos.engine.plan import Plan, in_order, targets
from edgechaos.engine.progress import Display, View

JOBS = list(in_order(targets(Plan([], {}).active), set()))


@pytest.fixture
def time():
    return SimpleNamespace(now=0.0)


@pytest.fixture
def logs(tmp_path):
    return {job: tmp_path / f"{number}.log" for number, job in enumerate(JOBS)}


@pytest.fixture
def forecast(time):
    return Forecast([], JOBS, lambda: time.now)


@pytest.fixture
def view(forecast, logs):
    return View(forecast, logs, Display.LINES)


def write(log, words):
    log.write_text(f"10:00:00 pilot N=4 k=2 #0: {words}\n")


def test_the_paper_on_a_machine_with_other_costs(rng, capsys, time, forecast, view):
    """Two cores that are five times as slow, with each stage and job off by a factor of its own."""
    factors = {job.stage: 5 * rng.lognormal(0, 0.4) for job in JOBS}
    waiting = [JOBS[n] for n in rng.permutation(len(JOBS))]
    ends, seen = {}, []
    while waiting or ends:
        while waiting and len(ends) < 2:
            job = waiting.pop()
            view.started(job)
            ends[job] = time.now + job.seconds * factors[job.stage] * rng.lognormal(0, 0.4)
        job = min(ends, key=ends.get)
        time.now = ends.pop(job)
        view.finished(job)
        view.show(last=not ends and not waiting)
        seen.append((time.now, forecast.now().seconds_left))
    ratios = [left / (time.now - now) for now, left in seen if 0.2 < now / time.now < 0.95]
    assert np.abs(np.log2(ratios)).max() < 1
    said = capsys.readouterr().err.splitlines()
    assert 20 < len(said) < 150
    assert said[-1].endswith("100% done")


def test_after_a_resume_finished_work_counts():
    share, left = Forecast(JOBS[:400], JOBS[400:]).now()
    expected = sum(job.seconds for job in JOBS[:400]) / sum(job.seconds for job in JOBS)
    assert share == pytest.approx(expected)
    assert left is None


@pytest.mark.filterwarnings("error")
def test_the_live_line_starts_at_nothing(capsys, logs):
    """With the real clock, which moves on between two readings."""
    View(Forecast([], JOBS), logs, Display.LIVE).show(last=True)
    assert "| 0% done" in capsys.readouterr().err


def test_a_cause_of_failure_is_shown_once_with_its_log(capsys, view, logs):
    for n, job in enumerate(JOBS[:50]):
        write(logs[job], f"[Errno 28] No space left on device: 'a/{n}'")
        view.failed(job, "it was killed")
    view.show(last=True)
    said = capsys.readouterr().err
    assert said.count("No space left") == said.count("Log: ") == 1
    assert "50 FAILED" in said


def test_a_job_that_dies_of_ctrl_c_before_snakemake_hears_of_it_has_not_failed(capsys, time, view):
    view.failed(JOBS[0], "it was killed")
    time.now += 0.5
    view.show()
    view.interrupt()
    view.failed(JOBS[1], "it was killed")
    view.show(last=True)
    said = capsys.readouterr().err
    assert said.count("Stopped: ") == 1
    assert "FAILED" not in said


def test_a_failure_before_an_interruption_still_counts(capsys, time, view):
    view.failed(JOBS[0], "it was killed")
    time.now += 10
    view.interrupt()
    view.show(last=True)
    assert "1 FAILED" in capsys.readouterr().err


def test_the_jobs_of_a_submission_are_followed_by_their_logs(time, forecast, view, logs):
    old, running, done, queued = JOBS[:4]
    write(logs[old], "done in 900.0 s of CPU")  # in an earlier run
    os.utime(logs[old], (0, 0))
    for job in (old, running, done, queued):
        view.submitted(job)
    time.now += 10
    view.show()
    assert forecast.now().share_done == 0
    write(logs[running], "started")
    write(logs[done], "done in 3.0 s of CPU")
    time.now += 10
    view.show()
    assert list(forecast.running) == [running]
    assert 0 < forecast.now().share_done < 0.01


@pytest.mark.parametrize(
    ("words", "cut_off", "expected"),
    [
        ("Disk quota exceeded", False, f"FAILED: {JOBS[0].name}: Disk quota exceeded"),
        ("interrupted and saved", True, f"Cut off: {JOBS[0].case_name}: SLURM's words"),
        ("started", False, f"FAILED: {JOBS[0].case_name}: SLURM's words"),
        (None, False, "SLURM's words\n  python: not found"),
    ],
)
def test_a_failed_submission_shows_the_best_cause(words, cut_off, expected, capsys, view, logs):
    slurm_log = logs[JOBS[0]].with_name("slurm.log")
    slurm_log.write_text("python: not found\n")
    for job in JOBS[:8]:
        view.submitted(job)
    if words:
        write(logs[JOBS[0]], words)
    view.submission_failed(JOBS[:8], Ending("SLURM's words", cut_off), slurm_log)
    view.show(last=True)
    said = capsys.readouterr().err
    assert expected in said
    assert said.endswith("| 1 FAILED\n")
