import os
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from edgechaos.pipeline.forecast import Forecast
from edgechaos.pipeline.plan import Plan, in_order, targets
from edgechaos.pipeline.progress import Progress

JOBS = list(in_order(targets(Plan([], {}).active), set()))
TICKS = count(1)


@pytest.fixture
def time():
    return SimpleNamespace(now=0.0)


@pytest.fixture
def logs(tmp_path):
    return {job: tmp_path / f"{number}.log" for number, job in enumerate(JOBS[:4])}


@pytest.fixture
def forecast(time):
    return Forecast([], JOBS, lambda: time.now)


def write(log, words):
    log.write_text(f"10:00:00 pilot N=4 k=2 #0: {words}\n")
    os.utime(log, (0, next(TICKS)))


def test_the_paper_on_a_machine_with_other_costs(rng, capsys, time, forecast):
    """Two cores that are five times as slow, with each stage and job off by a factor of its own."""
    factors = {job.stage: 5 * rng.lognormal(0, 0.4) for job in JOBS}
    waiting = [JOBS[n] for n in rng.permutation(len(JOBS))]
    ends, seen, progress = {}, [], Progress(forecast, {})
    while waiting or ends:
        while waiting and len(ends) < 2:
            job = waiting.pop()
            forecast.start(job)
            ends[job] = time.now + job.seconds * factors[job.stage] * rng.lognormal(0, 0.4)
        job = min(ends, key=ends.get)
        time.now = ends.pop(job)
        forecast.finish(job)
        progress.show()
        seen.append((time.now, forecast.now().seconds_left))
    ratios = [left / (time.now - now) for now, left in seen if 0.2 < now / time.now < 0.95]
    assert np.abs(np.log2(ratios)).max() < 1
    assert 20 < len(capsys.readouterr().err.splitlines()) < 150


def test_after_a_resume_finished_work_counts():
    done = sum(job.seconds for job in JOBS[:500]) / sum(job.seconds for job in JOBS)
    assert Forecast(JOBS[:500], JOBS[500:]).now().share_done == pytest.approx(done)


def test_a_cause_of_failure_is_shown_once_with_its_log(capsys, time, forecast, logs):
    progress = Progress(forecast, logs)
    for number, job in enumerate(JOBS[:3]):
        write(logs[job], f"failed: no space for results/{number}.parquet")
    write(logs[JOBS[3]], "interrupted; the same command carries on")
    progress.look()
    time.now = 60
    progress.show()
    said = capsys.readouterr().err
    assert said.count("no space") == 1
    assert f"Log: {logs[JOBS[0]]}" in said
    assert "| 3 FAILED" in said


def test_jobs_are_followed_by_what_is_new_in_their_logs(forecast, logs):
    old, job = JOBS[:2]
    write(logs[old], "failed: in an earlier run")
    progress = Progress(forecast, logs)
    write(logs[job], "40%, about 0:01:00 left")
    progress.look()
    assert (list(forecast.running), forecast.reported, progress.failures) == ([job], {job: 0.4}, {})
    write(logs[job], "done in 3.0 s of CPU")
    progress.look()
    assert not forecast.running
    assert forecast.now().share_done > 0
