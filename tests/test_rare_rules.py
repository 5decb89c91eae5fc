"""The config's `rare`: a user's function in a file, run by the pipeline."""

import math
from dataclasses import replace

import chain
import pytest
import yaml
from miniature import MINIATURE, planned, snakemake, table
from test_checkpoint import assert_same, interrupt, run

import edgechaos
from edgechaos.config.load import ConfigError, load, validate
from edgechaos.pipeline.plan import STAGES, jobs_of, make_run
from edgechaos.storage.store import StoreError

CODE = "def larger(W, scale):\n    return scale * W.max(axis=-1).mean(axis=-1)\n"
EFFORT = {"sizes": [{"N": 4, "k": 2}], "population": 32, "max_moves": 16, "max_error": 9}
MINE = {"name": "even", "observable": "mine.py:larger", "below": 1.25, **EFFORT}
MINE |= {"arguments": {"scale": 2}, "depends_on": ["data.txt"]}
KEYS = {"sizes": [], "rare": [MINE, {"name": "calm", "observable": "lambda", "below": 0, **EFFORT}]}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(CODE)
    (tmp_path / "data.txt").write_text("1")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def first_job(folder):
    return jobs_of(STAGES["rare"], make_run(validate(MINIATURE | KEYS)))[0].here(folder)


def test_tails_get_rules_and_an_edit_reruns_that_tail_alone(folder):
    assert "even at N=4, k=2: log10 P(value ≤ 1.25) = " in snakemake(folder, **KEYS)
    found = table(folder, "rarity").log10_p
    assert list(found) == pytest.approx([-math.log10(24), math.log10(0.0691)], abs=0.25)
    assert (folder / "results/mini/figures/rarity.png").exists()
    opened = edgechaos.load_run(folder / "results/mini")
    assert list(opened.lyapunov(opened.networks.head())) == list(opened.networks.head()["lambda"])
    assert len(opened.average("lambda")) == 2
    assert opened.figure("rarity").axes
    (folder / "data.txt").write_text("2")
    assert planned(folder, **KEYS)["rare"] == MINIATURE["replicas"]


def test_a_checkpoint_is_resumed_unless_the_function_was_edited(folder):
    run(first_job(folder / "whole"))
    for part in ("same", "edited"):
        interrupt(first_job(folder / part), after=12)
    run(job := first_job(folder / "same"))
    assert "resumed from its checkpoint" in job.log.read_text()
    assert_same(job, folder / "whole")
    (folder / "mine.py").write_text(CODE.replace("scale *", "1.01 * scale *"))
    run(job := first_job(folder / "edited"))
    assert "not resumed" in job.log.read_text()


def test_a_failure_leaves_the_traceback_and_the_network(folder):
    (folder / "mine.py").write_text("def larger(W, scale):\n    return 1 / 0\n")
    job = replace(first_job(folder), log=folder / "job.log")
    with pytest.raises(StoreError, match=r"ZeroDivisionError.*load_networks"):
        run(job)
    assert 'mine.py", line 2' in job.log.read_text()
    assert edgechaos.load_networks(folder / "job.parquet")[1].shape == (1, 4, 4)


def test_the_function_is_looked_for_beside_its_config(folder, monkeypatch):
    (folder / "c.yaml").write_text(yaml.safe_dump(KEYS))
    monkeypatch.chdir(folder.parent)
    assert load([folder / "c.yaml"]).rare[0].files == [f"{folder}/mine.py", f"{folder}/data.txt"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"observable": "other.py:larger"}, "there is no file other.py"),
        ({"observable": "mine.py:lager"}, "does not define lager"),
        ({"depends_on": ["gone.csv"]}, "there is no file gone.csv"),
        ({"name": "base"}, "which is taken"),
    ],
)
def test_a_bad_tail_is_refused_before_any_job(changes, words, folder):
    with pytest.raises(ConfigError, match=words):
        validate({"sizes": [], "rare": [MINE | changes]})


def test_the_tail_of_gamma_among_stable_networks_agrees_with_direct_draws(tmp_path, rng):
    keys = MINIATURE | {"replicas": 6, "tail": {"method": "none"}}
    keys["robust_tail"] = {"decades": 1, "population": 32, "max_moves": 16}
    (found,) = chain.tables(tmp_path, "robustness", **keys)
    last = found.iloc[-1]
    W = edgechaos.random_network(4, 2, rng, count=100_000)
    exponents = edgechaos.lyapunov(W)
    robust = exponents[exponents < 0][
        edgechaos.sensitivity(W[exponents < 0]) <= last.gamma_threshold
    ]
    error = math.hypot(last.log10_p_err, 0.434 / math.sqrt(len(robust)))
    assert abs(last.log10_p - math.log10(len(robust) / len(W))) < 3 * error < 0.4
    assert abs(last.lambda_mean - robust.mean()) < 3 * last.lambda_mean_err + 0.005
