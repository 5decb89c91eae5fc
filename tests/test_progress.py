from types import SimpleNamespace

import numpy as np

from edgechaos.engine.plan import Plan, in_order, targets
from edgechaos.engine.progress import Forecast, View

JOBS = list(in_order(targets(Plan([], {}).active), set()))


def test_the_paper_on_a_machine_with_other_costs(rng, capsys, tmp_path):
    """Two cores that are five times as slow, with each stage and job off by a factor of its own."""
    factors = {job.stage: 5 * rng.lognormal(0, 0.4) for job in JOBS}
    time = SimpleNamespace(now=0.0)
    forecast = Forecast([], JOBS, lambda: time.now)
    view, ends, seen = View(forecast, lambda job: tmp_path / "none", live=False), {}, []
    waiting = [JOBS[n] for n in rng.permutation(len(JOBS))]
    while waiting or ends:
        while waiting and len(ends) < 2:
            view.event(job := waiting.pop(), None)
            ends[job] = time.now + job.seconds * factors[job.stage] * rng.lognormal(0, 0.4)
        time.now = ends.pop(job := min(ends, key=ends.get))
        view.event(job, "")
        view.show(last=not ends and not waiting)
        seen.append((time.now, forecast.now()[1]))
    ratios = [left / (time.now - now) for now, left in seen if 0.2 < now / time.now < 0.95]
    assert np.abs(np.log2(ratios)).max() < 1
    said = capsys.readouterr().err.splitlines()
    assert 20 < len(said) < 150
    assert said[-1].endswith("100% done")


def test_after_a_resume_finished_work_counts():
    share, left = Forecast(JOBS[:400], JOBS[400:]).now()
    expected = sum(job.seconds for job in JOBS[:400]) / sum(job.seconds for job in JOBS)
    assert (round(share, 6), left) == (round(expected, 6), None)


def test_a_cause_of_failure_is_shown_once_with_its_log(tmp_path, capsys):
    log = tmp_path / "log"
    view = View(Forecast([], JOBS), lambda job: log, live=False)
    for n, job in enumerate(JOBS[:50]):
        log.write_text(f"10:00:00 pilot #{n}: [Errno 28] No space left on device: 'a/{n}'\n")
        view.event(job, "exit code 1")
    view.show(last=True)
    said = capsys.readouterr().err
    assert (said.count("No space left"), said.count(str(log)), "50 FAILED" in said) == (1, 1, True)


def test_an_interruption_is_no_failure(tmp_path, capsys):
    (tmp_path / "log").write_text("10:00:00 pilot #0: interrupted and saved\n")
    view = View(Forecast([], JOBS), lambda job: tmp_path / "log", live=False)
    view.event(JOBS[0], "exit code 1")
    view.show(last=True)
    said = capsys.readouterr().err
    assert ("Stopped: " in said, "FAILED" in said) == (True, False)
