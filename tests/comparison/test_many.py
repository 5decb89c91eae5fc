"""A model's own rules, many files at once, and that nothing is lost on the way to the disk."""

import os
import pickle
import shutil
import sys

import chain
import numpy as np
import pandas as pd
import pytest
from miniature import MINIATURE, ROOT

import edgechaos
from edgechaos import cli
from edgechaos.comparison import ranking
from edgechaos.comparison.of_rules import RuleNulls
from edgechaos.config.load import merged
from edgechaos.figures import style
from edgechaos.pipeline.session import closing_words
from edgechaos.storage import store

FAURE = ROOT / "config/faure.bnet"
RING = "a, !d\nb, a & e\nc, b | !e\nd, c\ne, a | c\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "models").mkdir()
    shutil.copy(FAURE, "models")
    (tmp_path / "models/ring.bnet").write_text(RING)
    (tmp_path / "models/broken.bnet").write_text("targets, factors\na, (b &\n")
    return tmp_path


@pytest.fixture
def without_drawing(monkeypatch):
    def save(draw, paths):
        paths[0].parent.mkdir()
        paths[0].write_text(str(np.random.default_rng().random()))

    monkeypatch.setattr("edgechaos.api.folder._save_figure", save)


def command(monkeypatch, *words):
    monkeypatch.setattr(sys, "argv", ["edgechaos", *map(str, words)])
    cli.main()


def test_the_cell_cycles_logic_makes_it_less_sensitive_and_a_mutant_is_another_model(folder):
    table = edgechaos.compare(FAURE, model="rules", cores=np.int64(2))
    rows = table.set_index(["keep", "quantity"])
    assert rows.value["wiring", "derrida"] == pytest.approx(1.01875)  # as BoolForge has it
    assert rows.verdict["wiring", "derrida"] == "lower"
    assert rows.p_value["degrees", "derrida"] == 1
    assert table.attrs["words"].endswith(
        "less sensitive in one step; its wiring has no firm effect."
    )

    (folder / "off.bnet").write_text(FAURE.read_text("utf-8").replace("CycD,   CycD", "CycD, 0"))
    off = edgechaos.compare(FAURE, model="rules", keep="wiring", fix={"CycD": 0})
    assert (
        off.value.tolist()
        == edgechaos.compare("off.bnet", model="rules", keep="wiring").value.tolist()
    )
    assert off.wild_type.tolist() == rows.value["wiring"].tolist()
    assert off.value[1] < 0.1 < off.wild_type[1]  # without CycD it has one fixed point


def test_a_folder_gives_one_corrected_table_and_lists_its_bad_file(folder, monkeypatch, capsys):
    command(monkeypatch, "compare", "models", "--model", "rules", "--keep", "wiring")
    assert "NOT USED: models/broken.bnet: " in capsys.readouterr().out
    run = pickle.loads(pickle.dumps(edgechaos.load_run("results/compare/models_rules_keep_wiring")))
    assert run.failures.file.tolist() == ["models/broken.bnet"]
    assert run.wirings.file.unique().tolist() == ["models/faure.bnet", "models/ring.bnet"]
    alone = edgechaos.compare(FAURE, model="rules", keep="wiring")
    pd.testing.assert_series_equal(run.wirings.p_value[:3], alone.p_value)
    # Among two networks 199 nulls cannot give a verdict, so it got more.
    row = run.wirings.iloc[0]
    assert (row.verdict_corrected, row.rewirings_corrected, row.p_corrected) == ("lower", 399, 0.01)
    assert run.figure("wirings").get_figheight() < 4


def test_the_correction_keeps_a_collection_of_chance_networks_quiet(rng):
    def has_verdict(p_values, column):
        verdicts = np.where(p_values <= 0.0125, "lower", "undecided")
        table = {"keep": "degrees", "quantity": "knockout", "rewirings": 9999}
        table = pd.DataFrame({**table, "p_value": p_values, "verdict": verdicts})
        return (ranking.corrected(table)[column] == "lower").any()

    collections = rng.random((100, 200))
    assert sum(has_verdict(each, "verdict") for each in collections) > 80
    assert sum(has_verdict(each, "verdict_corrected") for each in collections) <= 5
    assert has_verdict(np.r_[1e-5, collections[0]], "verdict_corrected")


def test_many_models_are_described_in_one_table(folder):
    files = ["models", ROOT / "config/circuit.csv", "models/ring.bnet"]
    with pytest.warns(UserWarning, match="NOT USED"):
        described = edgechaos.describe(files, out="all", starts=64)
    assert "given twice" in described.failures.cause[1]
    assert described.regime.groupby("wiring").size().to_dict() == {
        "circuit": 6,
        "faure": 3,
        "ring": 3,
    }
    own = described.regime.query("wiring == 'faure'").value
    assert own.tolist() == edgechaos.describe(FAURE, starts=64).regime.value.tolist()
    assert edgechaos.load_run("all").nodes.file.nunique() == 3
    assert (folder / "all/figures/description.png").stat().st_size > 10_000


def test_the_pipeline_takes_a_folder_with_a_job_for_each_file(folder):
    keys = {"sizes": [], "wirings": "models", "comparison": {"model": "rules", "keep": "wiring"}}
    jobs = chain.make(folder, [], **merged(MINIATURE, keys))
    assert [job.stage.name for job in jobs] == ["comparison"] * 2 + ["wirings", "draw_wirings"]
    table = pd.read_parquet("results/mini/tables/wirings.parquet")
    assert table.file.unique().tolist() == ["faure.bnet", "ring.bnet"]
    assert (table.verdict[0], table.verdict_corrected[0]) == ("lower", "undecided")
    words = "\n".join(closing_words(jobs[0].run, folder))
    assert "under its own Boolean rules" in words
    assert "2 undecided, of which 1 would have a verdict alone" in words
    assert "More `rewirings` may settle those" in words
    assert "NOT USED: models/broken.bnet" in words
    assert edgechaos.load_run("results/mini").figure("wirings").axes


@pytest.mark.usefixtures("without_drawing")
def test_an_interrupted_rerun_keeps_the_old_results_and_carries_on(folder, monkeypatch):
    def compare(**options):
        return edgechaos.compare(
            "models/ring.bnet", model="rules", keep="wiring", cores=1, **options
        )

    def files():
        return {path: path.read_bytes() for path in folder.glob("out/*/*.*")}

    def counting(*arguments):
        if len(calls) == most:
            raise KeyboardInterrupt
        calls.append(None)
        return member(*arguments)

    compare(out="out")
    before, calls, most, member = files(), [], 120, RuleNulls.member
    monkeypatch.setattr(RuleNulls, "member", counting)
    with pytest.raises(KeyboardInterrupt):
        compare(out="out", seed=2)
    assert files() == before
    most = None
    with pytest.warns(UserWarning, match="another question"):
        resumed = compare(out="out", seed=2)
    assert len(calls) == 200
    pd.testing.assert_frame_equal(resumed, compare(seed=2))
    assert all(files()[path] != content for path, content in before.items())
    assert sorted(os.listdir("out")) == ["earlier", "figures", "tables"]


@pytest.mark.usefixtures("without_drawing")
def test_odd_paths_work_and_another_files_results_are_set_aside(folder, monkeypatch):
    monkeypatch.setenv("HOME", str(folder / "home"))
    latin = os.fsdecode(b"r\xe9seau.bnet")
    (folder / latin).write_text(RING)
    for out, place in (("~/x", "home/x"), ("run-10:30", "run-10:30")):
        edgechaos.describe(latin, out=out, starts=16)
        assert set(edgechaos.load_run(place).regime.file) == {"réseau.bnet"}
    with pytest.warns(UserWarning, match="another question, on .*réseau.bnet"):
        edgechaos.describe(FAURE, out="run-10:30", starts=16)
    earlier = edgechaos.load_run("run-10:30/earlier/1")
    assert len(earlier.nodes) == 5
    source = store.record(folder / "run-10:30/tables/nodes.parquet")["source"]
    assert source["files"] == [str(FAURE.resolve())]
    with pytest.raises(NotADirectoryError, match="cannot be written to"):
        edgechaos.describe(FAURE, out="models/ring.bnet/x")


@pytest.mark.usefixtures("without_drawing")
def test_the_files_are_written_although_nobody_reads_the_output(folder, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        command(monkeypatch, "describe", "models/ring.bnet", "--starts", 16)
    assert (folder / "results/describe/ring/tables/regime.parquet").exists()


def test_long_names_stay_apart_in_a_figure():
    names = [f"ENSMUSG000000595{n}2" for n in range(3)]
    names += [f"a_long_beginning_{n}_and_a_long_ending" for n in range(2)] + ["x" * 40]
    shown = style.short_names(names)
    assert len(set(shown.values())) == 6
    assert [shown[name] for name in names[:3]] == names[:3]
    assert len(shown["x" * 40]) < 30
