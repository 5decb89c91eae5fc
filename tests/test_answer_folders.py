"""The commands lose no file of a user's, and no answer to another question."""

import warnings

import networkx as nx
import pandas as pd
import pytest
from miniature import ROOT

import edgechaos
from edgechaos import cli
from edgechaos.description import wording

FAURE = ROOT / "config/faure.bnet"


def describe(out, **keywords):
    return edgechaos.describe(FAURE, starts=16, out=out, **keywords)


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["tables/nodes.parquet", "figures/description.png"])
def test_a_users_file_is_never_replaced(name, tmp_path):
    if name.startswith("figures"):  # ours, until the user touched it up
        describe(tmp_path)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    pd.DataFrame({"mine": [1]}).to_parquet(tmp_path / name)
    before = files_in(tmp_path)
    with pytest.raises(ValueError, match=f"{name} would be replaced"):
        describe(tmp_path)
    assert files_in(tmp_path) == before


def test_only_the_same_question_replaces_an_answer(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/nodes.csv").write_text("mine")
    for cores in (1, 2):
        describe(tmp_path, fix={"Rb": 0}, cores=cores)
    assert not (tmp_path / "earlier").exists()
    with pytest.warns(UserWarning, match="another question.*earlier/1"):
        describe(tmp_path, fix={"Rb": 0}, seed=2)
    with pytest.warns(UserWarning, match="another question.*earlier/2"):
        edgechaos.screen(FAURE, readout="Rb", out=tmp_path)
    assert len(edgechaos.load_run(tmp_path / "earlier/1").wild_type_nodes) == 10
    assert (tmp_path / "earlier/2/figures/description.pdf").exists()
    assert edgechaos.load_run(tmp_path).tables == ["screen"]
    assert (tmp_path / "tables/nodes.csv").read_text() == "mine"


def test_an_interrupted_description_says_that_nothing_was_saved(tmp_path, monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(wording, "answers", interrupt)
    monkeypatch.setattr("os._exit", lambda status: None)
    monkeypatch.setattr("sys.argv", ["edgechaos", "describe", str(FAURE), "--out", "answer"])
    cli.main()
    assert "Interrupted. Nothing was saved." in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_gain_of_zero_is_answered(tmp_path):
    described = edgechaos.describe(ROOT / "config/circuit.csv", a=0, starts=16, out=tmp_path)
    assert described.regime.reading[0] == "ordered"


@pytest.mark.parametrize(("name", "count"), [("\U0010fffd基因", 1), ("𝒜", 0)])
def test_a_name_in_another_script_finds_a_font_or_gets_one_warning(name, count, tmp_path):
    """No font has the first. The second needs one of those for mathematics."""
    graph = nx.DiGraph()
    graph.add_nodes_from([(name, {"rule": "x"}), ("x", {"rule": f'!"{name}"'})])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        edgechaos.describe(graph, starts=16, out=tmp_path)
    assert ["no installed font has" in str(each.message) for each in caught] == [True] * count


def test_a_huge_network_is_refused_from_its_first_rows(tmp_path):
    rows = [f"g{n % 5000},g{n // 5000 + 5000}" for n in range(80_000)]
    (tmp_path / "big.csv").write_text("\n".join([*rows, "a last row that, is, not, read"]))
    with pytest.raises(ValueError, match="more than 30,000 links"):
        edgechaos.describe(tmp_path / "big.csv")
