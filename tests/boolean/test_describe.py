"""`describe` as users call it. The gene model's side is set against plain numpy."""

import pickle
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from miniature import ROOT
from network_files import model_of

import edgechaos
from edgechaos import cli
from edgechaos.description.figure import draw
from edgechaos.models.maps.sparse.endings import KINDS, endings, visits
from edgechaos.models.maps.sparse.orbits import Orbits, measure_window
from edgechaos.storage import store

FAURE = ROOT / "config/faure.bnet"


def with_rules(**rules):
    graph = nx.DiGraph()
    graph.add_nodes_from((name, {"rule": rule}) for name, rule in rules.items())
    return graph


def with_signs(*links):
    return nx.DiGraph((source, target, {"sign": sign}) for source, target, sign in links)


def values(described):
    return described.regime.set_index("quantity").value


def fixed_points(described):
    numbers = described.attractors.query("period == 1").attractor
    return {tuple(described.activity_in(number)) for number in numbers}


def words(described):
    return " ".join(str(described).split())


def test_the_command_shows_a_mutant_beside_its_wild_type(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["edgechaos", "describe", str(FAURE), "--fix", "CycD=0"])
    cli.main()
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "faure: its own Boolean rules, updating all nodes at once."
    assert len(lines) < 32
    assert "With CycD=0: 1 fixed point; exact, from every state." in lines
    folder = tmp_path / "results/describe/faure_CycD=0"
    periods = [
        store.read(folder / f"tables/{name}.parquet")["period"].tolist()
        for name in ("attractors", "wild_type_attractors")
    ]
    assert periods == [[1], [1, 7]]
    assert (folder / "figures/description.png").stat().st_size > 10_000


def test_a_description_can_be_pickled_and_a_gene_overexpressed():
    described = edgechaos.describe(FAURE)
    assert str(pickle.loads(pickle.dumps(described))) == str(described)
    assert edgechaos.describe(FAURE, fix={"CycD": True}).attractors.period.tolist() == [7]


def test_order_and_cores_change_nothing_and_names_only_the_noise(tmp_path):
    rules = FAURE.read_text("utf-8").split("factors\n")[1].splitlines()
    (tmp_path / "turned.bnet").write_text("\n".join(rules[::-1]))
    (tmp_path / "renamed.bnet").write_text("\n".join(rules).replace("Cyc", "z"))
    usual = edgechaos.describe(FAURE, cores=1)
    for name, table in edgechaos.describe(tmp_path / "turned.bnet", cores=3).tables().items():
        pd.testing.assert_frame_equal(table.assign(file=str(FAURE)), usual.tables()[name])
    renamed = edgechaos.describe(tmp_path / "renamed.bnet").nodes
    pairs = usual.nodes.merge(renamed.assign(node=renamed.node.str.replace("z", "Cyc")), on="node")
    assert len(pairs) == 10
    assert (abs(pairs.off_x - pairs.off_y) <= 4 * np.hypot(pairs.off_err_x, pairs.off_err_y)).all()


def test_both_updates_list_the_fixed_points_that_no_start_reaches():
    names = [f"x{n}" for n in range(30)]
    graph = with_rules(**{name: f"{names[n - 1]} & x0" for n, name in enumerate(names) if n})
    graph.add_node("x0", rule=" & ".join(names))
    for update in ("sync", "async"):
        described = edgechaos.describe(graph, update=update, starts=64)
        assert fixed_points(described) == {(0,) * 30, (1,) * 30}
        assert described.attractors.basin.tolist() == [1, 0]
        assert ("no other fixed point" if update == "sync" else "exactly these") in words(described)


def test_a_model_with_nothing_to_find_gets_no_story():
    described = edgechaos.describe(with_rules(**{f"x{n}": f"x{n}" for n in range(17)}), starts=16)
    assert described.regime.reading.tolist() == ["critical", "undefined", "undefined"]
    assert (described.nodes[["off", "on"]] == 0).all(axis=None)
    assert "ended where no other did" in words(described)
    assert "None was seen to" in words(described)
    assert len(str(described).splitlines()) < 24


def test_a_model_that_never_repeats_says_so():
    shifts = {f"x{n}": f"x{n - 1}" for n in range(1, 31)}
    graph = with_rules(x0="x30 ^ x27", idle="idle", **shifts)
    described = edgechaos.describe(graph, starts=16, fix={"idle": 0})
    assert described.regime.reading.iloc[-1] == "spreads"
    assert described.attractors.basin.sum() == 0
    assert "100 % of the starts found no cycle" in words(described)
    assert len(draw(described, "").axes) > 2


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"fix": {"cycd": 0}}, "no node 'cycd'; the nearest names are CycD"),
        ({"fix": {"CycD": 0.5}}, "write 0 to hold it off"),
        ({"fix": ["CycD"]}, "write CycD=0"),
        ({"fix": ["CycD=0", "CycD=on"]}, "both off and on"),
        ({"a": 2}, "a has no part in its rules"),
        ({"model": "genes", "update": "async"}, "needs Boolean rules"),
        ({"model": "rules", "transpose": True}, "it has no rules"),
        ({"starts": 0}, "starts"),
    ],
)
def test_what_cannot_be_used_is_refused(keywords, message):
    with pytest.raises(ValueError, match=message):
        edgechaos.describe(FAURE, **keywords)


def test_networks_past_the_limits_are_refused():
    with pytest.raises(ValueError, match="takes up to 2,000"):
        edgechaos.describe(with_rules(**{f"x{n}": "x0" for n in range(2001)}))
    with pytest.raises(ValueError, match="takes up to 1,000"):
        edgechaos.describe(nx.cycle_graph(1001, nx.DiGraph))


# The gene model


def test_endings_are_those_of_plain_numpy(rng):
    model, count = model_of(nx.gnm_random_graph(8, 30, seed=1, directed=True), a=5), 200
    orbits = model.draw(model.network.links, count, rng)
    assert endings(orbits).exponents == pytest.approx(measure_window(orbits).exponents, abs=1e-9)

    links, weights = replace(orbits.links, held=((3, 1),)), orbits.weights
    x = np.where(np.arange(8) == 3, 1.0, orbits.x0)
    started = Orbits.start(model.dynamics, links, weights, x)
    held = np.where(np.arange(8) == 3, 1, -1)
    W, v = np.zeros((count, 8, 8)), rng.normal(size=(count, 8))
    W[:, links.targets, links.sources] = weights
    path, growth = [], []
    for _ in range(4000):
        v = np.einsum("dij,dj->di", W, 5 / np.cosh(5 * x) ** 2 * v) * (held < 0)
        x = np.where(held < 0, np.einsum("dij,dj->di", W, np.tanh(5 * x)), 2.0 * held - 1)
        growth.append(np.log(np.linalg.norm(v, axis=1)))
        v /= np.exp(growth[-1])[:, None]
        path.append(x)
    path, exponents = np.array(path), np.mean(growth[2000:], axis=0)
    found, ordered = endings(started), exponents < -0.05
    periods = 1 + np.argmax(abs(path[-2:-502:-1] - x).max(axis=2) < 1e-9, axis=0)
    assert len(set(periods[ordered])) > 4
    assert (found.periods == periods)[ordered].all()
    assert found.exponents[ordered] == pytest.approx(exponents[ordered], abs=0.02)
    assert found.activity[ordered] == pytest.approx((path[1000:1500] > 0).mean(0)[ordered], abs=0.5)
    sides = (path[1000:1100] < -0.002).any(axis=0) + 2 * (path[1000:1100] > 0.002).any(axis=0)
    assert (visits(orbits, 100, mutants=np.full(count, 2 * 3 + 1))[0] == sides)[ordered].all()
    for kind, plain in {"chaos": exponents > 0.02, "marginal": abs(exponents) < 0.001}.items():
        assert plain.any()
        assert np.mean(found.kinds[plain] == KINDS.index(kind)) >= 0.75


def test_a_switch_in_the_gene_model_is_solved_by_hand():
    graph = with_signs(("x", "x", 1), ("x", "y", -1), ("y", "z", 1))
    described = edgechaos.describe(graph, fix={"y": 1}, starts=256)
    intact, state = described.wild_type, 1.0
    for _ in range(100):
        state = np.tanh(3 * state)
    assert values(intact)["lambda_mean"] == pytest.approx(np.log(3 * (1 - state**2)))
    assert fixed_points(intact) == {(1, 0, 0), (0, 1, 1)}
    assert fixed_points(described) == {(1, 1, 1), (0, 1, 1)}
    changes = intact.nodes.set_index("node").loc[["x", "y", "z"]]
    assert (abs(changes.off - [1, 0.5, 0]) <= 4 * changes.off_err).all()
    # Below a gain of 1 all activity dies away, at the rate ln a.
    weakest = intact.gains.query("a == 0.75").set_index("quantity").value
    assert weakest["lambda_mean"] == pytest.approx(np.log(0.75))
    assert "At a = 3 it is ordered" in words(intact)
    assert len(draw(described, "").axes) > 3


def test_the_files_weights_decide_or_are_said_to_go_unused():
    def described(loop, other):
        graph = with_signs(("x", "x", 1), ("y", "x", -1), ("x", "y", 1))
        nx.set_edge_attributes(graph, 1.0, "weight")
        graph.edges["x", "x"]["weight"], graph.edges["y", "x"]["weight"] = loop, other
        return edgechaos.describe(graph, starts=16)

    assert values(described(9, 1))["share_fixed_point"] == 1
    oscillating = described(1, 9)
    assert values(oscillating)["share_fixed_point"] == 0
    assert "with its own weights" in words(oscillating)
    assert "its weights are not used" in words(described(1, 1))
