"""``sample``, as a notebook or a script would call it."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import chain
import matplotlib as mpl
import pandas as pd
import psutil
import pytest
from miniature import ROOT

import edgechaos
from edgechaos.config.load import merged, read_file
from edgechaos.fingerprint import digest
from edgechaos.pipeline.memory import MemoryJob

SMALL = {
    "replicas": 2,
    "weights": {"pooled": 2, "population": 64},
    "production": {"round_trips": 60, "min_evaluations": 10_000, "samples": 60},
    "tail": {"accepted_moves": 2, "max_moves": 20},
    "direct": {"max_evaluations": 2000},
    "convergence": {"max_error": 1},
}
BRIEF = merged(SMALL, {"production": {"max_evaluations": 10_000}, "tail": {"method": "none"}})
ENDLESS = merged(SMALL, {"production": {"min_evaluations": 1e12, "max_evaluations": 1e12}})
pytestmark = pytest.mark.filterwarnings("ignore:.*(NOT CONVERGED|outside its window)")


def sample(N=4, k=2, config=SMALL, **keywords):
    return edgechaos.sample(N, k, config=config, progress=False, **keywords)


@pytest.fixture(scope="module")
def run():
    return sample(seed=5)


def test_it_gives_the_pipelines_numbers(run, tmp_path):
    keys = merged(read_file(ROOT / "config/config.yaml"), SMALL)
    keys |= {"seed": 5, "sizes": [{"N": 4, "k": 2}]}
    kinds = "stable_fraction", "density", "convergence", "networks", "cross_check"
    for kind, stored in zip(kinds, chain.tables(tmp_path, *kinds, **keys), strict=True):
        pd.testing.assert_frame_equal(getattr(run, kind), stored, check_exact=True)
    assert run.density.lambda_lo.min() == pytest.approx(-0.28)  # config/config.yaml's window
    opened = edgechaos.load_run(tmp_path / "results/paper")
    assert type(opened) is type(run)
    assert opened.model == run.model


def test_it_does_only_what_was_asked_and_leaves_no_trace(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", None)
    stages, drive, style = set(), MemoryJob.drive, dict(mpl.rcParams)
    monkeypatch.setattr(MemoryJob, "drive", lambda job, *a: stages.add(job.stage) or drive(job, *a))
    with ThreadPoolExecutor(1) as thread:
        run = thread.submit(sample, config=BRIEF).result()
    assert "p_stable" in repr(run)
    assert "networks" not in dir(run)
    assert run.figure("fig1_density")._repr_png_().startswith(b"\x89PNG")
    assert stages == {"pilot", "production"}
    assert len(run.networks)
    assert stages == {"pilot", "production", "gamma", "direct_gamma"}
    assert dict(mpl.rcParams) == style
    assert not list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


def test_a_script_without_a_guard_can_use_several_cores(run, tmp_path):
    script = (
        "import edgechaos\nprint('once')\n"
        f"run = edgechaos.sample(4, 2, seed=5, cores=2, config={SMALL})\n"
        "print(run.density.density.tolist())"
    )
    (tmp_path / "script.py").write_text(script)
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "workflow/scripts")}
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout == f"once\n{run.density.density.tolist()}\n", done.stderr
    assert "100%" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["script.py"]


@pytest.mark.parametrize("cores", [1, 2])
def test_ctrl_c_stops_all_work(cores):
    before = set(psutil.Process().children())
    timer = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            sample(config=ENDLESS, cores=cores)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)
    assert set(psutil.Process().children()) <= before
    assert not [thread for thread in threading.enumerate() if "ThreadPool" in thread.name]


def test_where_nothing_is_stable_it_says_so_and_gives_a_bound():
    with pytest.warns(UserWarning, match="NOT CONVERGED: N=4, k=2.*no stable network"):
        run = sample(epsilon=0, config=merged(BRIEF, {"weights": {"max_evaluations": 2000}}))
    (row,) = run.stable_fraction.itertuples()
    assert not row.converged
    assert row.p_stable_upper == pytest.approx(3 / 2000, rel=0.01)  # the rule of three


def test_stored_networks_with_signs_and_starts_give_back_their_numbers():
    model = {"map": "x*exp(a*(1 - x))", "a": 2.7, "domain": (0, 2.5), "inhibition": 0.3}
    run = sample([3, 4], 2, config=BRIEF, initial_state="random", **model)
    rows = run.networks.sample(40, random_state=0)
    assert run.lyapunov(rows).tolist() == rows["lambda"].tolist()
    assert run.sensitivity(rows.iloc[0]) == rows.gamma.iloc[0]
    rows = rows[rows.N == 4]
    W = run.matrices(rows)
    assert (W < 0).any()
    assert edgechaos.lyapunov(W, x0=rows.x0, **run.model).tolist() == rows["lambda"].tolist()
    assert run.lyapunov(rows, x0=[1] * 4).tolist() == run.lyapunov(W, x0=[1] * 4).tolist()
    with pytest.raises(ValueError, match="pass it as x0"):
        run.lyapunov(W)


def test_a_formula_says_when_it_falls_back_on_the_papers_a():
    with pytest.warns(UserWarning, match="uses a, .* so it is 1.8"):
        sample(map="tanh(a*x)", config=BRIEF)


def test_a_run_survives_pickling(run):
    copy = pickle.loads(pickle.dumps(run))
    assert copy.density.equals(run.density)


@pytest.mark.parametrize(
    ("bad", "why"),
    [
        ({"k": 4}, "needs N ≥ 5"),
        ({"replicas": 1}, "replicas = 1"),
        ({"cores": 0}, "cores must"),
        ({"map": abs}, "Python function"),
        ({"config": {"replicass": 3}}, "did you mean replicas"),
        ({"config": "absent.yaml"}, "absent.yaml"),
    ],
)
def test_bad_arguments_are_named_before_any_work(bad, why):
    with pytest.raises(ValueError, match=why):
        sample(**bad)


@pytest.mark.parametrize("pooled", [1, 3])
def test_a_calibrations_repeat_is_the_pipeline_under_another_seed(pooled, tmp_path):
    keys = merged(SMALL, {"weights": {"pooled": pooled}, "production": {"max_evaluations": 5000}})
    _, bins = chain.sample(tmp_path, 4, 2, **keys)
    run = sample(config={**keys, "windows": []}, seed=int(digest([1205, 0]), 16))
    pd.testing.assert_series_equal(bins.density, run.density.density, check_exact=True)
