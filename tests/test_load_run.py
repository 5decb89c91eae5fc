"""``load_run``, on sound folders and on those that mix settings."""

import shutil

import chain
import pandas as pd
import pytest
from miniature import MINIATURE, ROOT

from edgechaos import load_run, lyapunov
from edgechaos.config.load import merged

KEYS = merged(
    MINIATURE,
    {
        "production": {"max_evaluations": 5000, "samples": 30},
        "tail": {"method": "none"},
        "direct": {"max_evaluations": 100},
        "annealing": {"steps": 20},
    },
)
KINDS = ["networks", "scaling", "annealing_runs"]
TENT = {"map": "1 - a*abs(x)", "a": 1.2, "epsilon": 0.2}
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    base = tmp_path_factory.mktemp("original")
    chain.make(base, KINDS, **KEYS)
    return base


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path, dirs_exist_ok=True) / "results/mini"


def remake(folder, kinds, **changes):
    chain.make(folder.parents[1], kinds, **merged(KEYS, changes))


def test_tables_are_attributes(folder):
    run = load_run(folder)
    for path in folder.glob("tables/*.parquet"):
        pd.testing.assert_frame_equal(getattr(run, path.stem), pd.read_parquet(path))
        assert path.stem in dir(run)
        assert path.stem in repr(run)
    with pytest.raises(AttributeError, match=r"tables/long_run\.parquet as its target"):
        _ = run.long_run
    with pytest.raises(ValueError, match="no stored networks"):
        run.lyapunov(run.density)


def test_it_draws_figures_that_were_never_stored(folder):
    run = load_run(folder)
    assert run.figures == ["fig1_density", "fig2_scaling", "fig3_joint_density", "fig4_annealing"]
    (axes,) = run.figure("fig1_density").axes
    assert pd.Series(axes.lines[0].get_ydata()).equals(run.density.density)


def test_the_first_releases_run_opens(tmp_path):
    shutil.unpack_archive(ROOT / "tests/data/format_1_run.tar.gz", tmp_path)
    run = load_run(tmp_path / "results/mini")
    for rows in (run.gamma, run.annealed):
        assert run.lyapunov(rows) == pytest.approx(rows["lambda"].to_numpy(), abs=1e-12)


def test_each_network_of_a_study_has_its_own_model(tmp_path):
    variants = [
        {"label": "tent", "model": TENT},
        {"label": "cos", "orbit": {"initial_state": "cos"}},
        {"label": "links", "gamma": {"entries": "links"}},
    ]
    chain.make(tmp_path, ["networks"], **KEYS, study="protocol", variants=variants)
    run = load_run(tmp_path / "results/mini")
    rows = run.networks.groupby("variant").head(3).sample(frac=1, random_state=0)
    assert rows.variant.nunique() == 4
    assert run.lyapunov(rows).tolist() == rows["lambda"].tolist()
    assert run.sensitivity(rows).tolist() == rows.gamma.tolist()
    tent = rows[rows.variant == "tent"].iloc[0]
    assert lyapunov(run.matrices(tent), **run.model_of(tent)) == tent["lambda"]
    assert run.figures == []  # the paper's would draw the variants as one
    with pytest.raises(ValueError, match="several models"):
        _ = run.model


@pytest.mark.parametrize(
    ("change", "stale", "sound"),
    [
        ({"seed": 1}, ["annealing_runs", "networks", "scaling"], []),
        ({"orbit": {"steps": 400}}, ["annealing_runs", "networks", "scaling"], []),
        ({"production": {"max_evaluations": 6000}}, ["networks", "scaling"], ["annealing_runs"]),
    ],
)
def test_tables_from_other_settings_are_named(folder, change, stale, sound):
    remake(folder, ["stable_fraction"], **change)
    with pytest.warns(UserWarning, match="other settings") as caught:
        run = load_run(folder)
    for name in stale:
        assert name in str(caught[0].message)
        with pytest.warns(UserWarning, match=name):
            getattr(run, name)
    for name in ["stable_fraction", "density", *sound]:
        getattr(run, name)


def test_a_table_that_its_job_did_not_get_to_is_named(folder):
    old = (folder / "tables/convergence.parquet").read_bytes()
    remake(folder, ["networks", "scaling"], convergence={"max_error": 0.5})
    (folder / "tables/convergence.parquet").write_bytes(old)
    with pytest.warns(UserWarning, match="the rest: convergence\\. "):
        load_run(folder)


def test_old_networks_are_not_followed_under_a_newer_model(folder):
    remake(folder, ["gamma"], orbit={"initial_state": "cos"})
    with pytest.warns(UserWarning, match="stable_fraction"):
        run = load_run(folder)
    with pytest.warns(UserWarning, match="networks"):
        rows = run.networks
    with pytest.raises(ValueError, match="another model"):
        run.lyapunov(rows)


def test_leftover_cases_and_replicas_raise_no_alarm(folder):
    remake(folder, ["samples"], model={"a": 1.7})
    remake(folder, ["samples"], replicas=3)
    run = load_run(folder)
    assert run.model["a"] == 1.8
    assert set(run.samples.a) == {1.8}


def test_a_table_that_changes_after_opening_is_refused(folder):
    run = load_run(folder)
    remake(folder, ["stable_fraction"], convergence={"max_error": 0.5})
    with pytest.raises(ValueError, match="after load_run"):
        _ = run.density


def test_tables_alone_open_but_do_not_guess_the_model(folder):
    shutil.rmtree(folder / "cases")
    with pytest.warns(UserWarning, match="without cases/"):
        run = load_run(folder)
    assert run.matrices(run.networks).shape[1:] == (4, 4)
    with pytest.raises(ValueError, match="model is not known"):
        run.lyapunov(run.networks)


def test_a_damaged_table_does_not_hide_the_others(folder):
    (folder / "tables/scaling.parquet").write_bytes(b"PAR1")
    with pytest.warns(UserWarning, match="scaling.parquet is truncated or damaged"):
        run = load_run(folder)
    assert len(run.density)


@pytest.mark.parametrize("wrong", ["..", "../mimi", "tables", "tables/density.parquet"])
def test_a_wrong_path_points_to_the_run(folder, wrong):
    with pytest.raises((ValueError, FileNotFoundError), match=r"Did you mean .*mini\?"):
        load_run(folder / wrong)
