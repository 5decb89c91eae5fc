"""Whole comparisons, from Python and from the command."""

import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from miniature import ROOT
from network_files import model_of
from scipy import stats

from edgechaos import compare, load_run, read_network
from edgechaos.cli import main
from edgechaos.comparison.budget import Budget, question_of
from edgechaos.comparison.chance import Comparison
from edgechaos.comparison.quantities import GAMMA, LAMBDA
from edgechaos.threads import Pool

CIRCUIT = ROOT / "config/circuit.csv"
EVEN, ODD = ({f"g{n}" for n in range(first, 10, 2)} for first in (0, 1))
HILL = {"map": "a/(1 + x**4) + b*x", "a": 10, "parameters": {"b": 0.2}, "domain": (0, 12.5)}


def comparison(graph, cores=1, entries="all", keep="degrees", draws=None, **options):
    """With a short long run, which is most of the cost in a small network."""
    budget = Budget(keep, 199, draws, long_steps=1000, threshold=0.01, entries=entries, seed=1205)
    return Comparison(question_of(model_of(graph, **options), budget), Pool(cores))


def draws_of(graph, quantity, **options):
    own = comparison(graph, **options)
    return own.nulls.draws(own.question.network.links, [quantity])[0]


def tables_of(graph, **options):
    return comparison(graph, **options).tables()[0]


def chance_wiring(rng):
    """Six nodes with two inputs each, one of either sign: a draw from both null models."""
    graph = nx.DiGraph()
    for target in range(6):
        sources = rng.choice([node for node in range(6) if node != target], 2, replace=False)
        graph.add_weighted_edges_from(zip(sources, [target] * 2, (1, -1), strict=True), "sign")
    return graph


def command(monkeypatch, *words):
    monkeypatch.setattr(sys, "argv", ["edgechaos", "compare", *map(str, words)])
    main()


def test_wirings_from_the_null_model_rank_anywhere(rng):
    """`python -m benchmarks false_alarms` is the same with 200 wirings."""
    tables = [
        tables_of(chance_wiring(rng), draws=16, keep=keep)["wirings"]
        for keep in ("degrees", "in_degrees") * 5
    ]
    assert sum(table.verdict.isin(["higher", "lower"]).any() for table in tables) <= 2
    assert not any((table.explained_by == "teams").any() for table in tables)
    for quantity, rows in pd.concat(tables).groupby("quantity"):
        assert abs(rows["rank"].mean() - 0.5) < 3 / np.sqrt(12 * len(rows)), quantity
    ranks = [table["rank"][2] for table in tables]
    assert stats.kstest(ranks, "uniform").pvalue > 0.01


def test_names_change_nothing_beyond_noise(rng):
    """From the state sin(i), namings of this circuit have P(λ<0) from 0.002 to 0.11."""
    graph = read_network(CIRCUIT)
    for _ in range(3):
        renamed = nx.relabel_nodes(graph, dict(zip(graph, rng.permutation(6), strict=True)))
        exponents = np.array(draws_of(renamed, LAMBDA, model="paper", draws=4000, **HILL).exponents)
        assert abs((exponents < 0).mean() - 0.0439) < 3.5 * np.sqrt(0.0439 / 4000)


def test_gamma_over_the_links_is_of_the_same_orbits_and_a_little_lower():
    """Under the paper's map, a start that was rounded anew would end on another attractor."""
    over_all, over_links = (
        np.array(draws_of(CIRCUIT, GAMMA, model="paper", entries=entries).gammas)
        for entries in ("all", "links")
    )
    assert len(over_all) >= 20
    assert ((over_links < over_all) & (over_links > over_all - 3)).all()


def test_the_order_of_rows_and_the_number_of_cores_change_nothing():
    graph = read_network(CIRCUIT)
    backwards = nx.DiGraph(list(graph.edges(data=True))[::-1])
    for ours, theirs in zip(
        tables_of(graph, draws=16).values(),
        tables_of(backwards, draws=16, cores=3).values(),
        strict=True,
    ):
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def test_a_wiring_with_no_rewiring_or_few_says_so():
    table = compare(nx.complete_graph(4), draws=16)
    assert set(table.verdict) == {"unmeasured"}
    assert table.value.notna().all()
    assert "no rewiring but itself" in table.answer[2]
    table = compare(nx.cycle_graph(4, nx.DiGraph), draws=16)
    assert set(table.verdict) == {"undecided"}
    assert "few rewirings: 9 of the 199 differ" in table.attrs["notes"][-1]


def test_an_undirected_network_is_warned_that_its_rewirings_are_not():
    _, cautions = comparison(nx.cycle_graph(7), draws=16, map="tanh(x/2)").tables()
    assert "100% of its links run both ways" in cautions[0]


def test_the_link_that_feeds_all_others_shifts_most_as_it_would_in_any_rewiring():
    graph = nx.DiGraph()
    graph.add_edges_from([("signal", "hub"), *(("hub", leaf) for leaf in "abc")], sign=1)
    _, links = compare(graph, draws=16, return_links=True)
    assert (links.source[0], links.target[0]) == ("signal", "hub")
    # A gene without its one input falls from its fixed point to 0, and takes its targets along.
    x = 0.9949015284526289
    assert x == pytest.approx(np.tanh(3 * x))
    np.testing.assert_allclose(links.knockout, [x * (1 + 99 * 2) / 100, x, x, x], rtol=1e-9)
    assert not links.stands_out.any()


def test_links_are_also_measured_with_the_files_own_weights():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("a", "z", 9), ("b", "z", 1), ("a", "y", 1)], sign=1)
    table, links = compare(graph, draws=16, return_links=True)
    links, x = links.set_index(["source", "target"]), 0.9949015284526289
    np.testing.assert_allclose(links.own[[("a", "z"), ("b", "z")]], [0.9 * x, 0.1 * x], rtol=1e-9)
    assert links.knockout["b", "z"] == pytest.approx(0.5 * x, abs=0.15)
    assert (
        "own weights, the orbit moves most after the loss of a → y (0.995), a → z"
        in table.attrs["words"]
    )


def test_a_held_gene_counts_in_the_gene_model_and_unused_rules_are_told_of():
    graph = nx.DiGraph()
    graph.add_nodes_from(
        (name, {"rule": rule}) for name, rule in {"a": "b", "b": "a", "c": "b"}.items()
    )
    with pytest.warns(UserWarning, match="its rules go unused.*--model rules"):
        held = compare(graph, draws=16, fix={"a": 0}).set_index("quantity")
    # What is left has no feedback, so a disturbance leaves it altogether.
    assert held.value["lambda_mean"] == -np.inf < held.wild_type["lambda_mean"]
    graph.nodes["a"]["rule"] = "0"
    assert draws_of(graph, LAMBDA).mean_exponent()[0] == -np.inf


def test_among_links_that_are_all_alike_none_stands_out():
    ring = nx.DiGraph()
    ring.add_edges_from(((n, (n + d) % 9) for n in range(9) for d in (1, 2)), sign=1)
    tables = tables_of(ring, draws=16, keep="in_degrees")
    assert not tables["links"].stands_out.any()
    assert not tables["genes"].stands_out.any()


def test_the_command_prints_and_writes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    # Even and odd genes are two teams, which activate their own and inhibit the other.
    rows = [f"g{n} g{(n + d) % 10} {1 + d % 2}\n" for n in range(10) for d in (1, 2, 4)]
    (tmp_path / "teams.topo").write_text("Source Target Type\n" + "".join(rows))
    command(monkeypatch, "teams.topo", "--draws", 16)
    printed, folder = capsys.readouterr().out, tmp_path / "results/compare/teams"
    assert printed.startswith("teams: 10 nodes, 30 links")
    table = pd.read_parquet(folder / "tables/wirings.parquet")
    assert all(answer in printed for answer in table.answer)
    measured = pd.read_parquet(folder / "tables/rewirings.parquet")
    for row in table.itertuples():
        own, *null = measured[measured.a == 3][row.quantity]
        assert (row.value, row.null) == (own, np.median(null))
        assert (row.verdict_half_a != "untested") == (row.verdict in ("higher", "lower"))
    assert table.verdict[2] == "lower"
    assert sorted(measured.a.unique()) == [1.5, 3, 6]
    assert len(pd.read_parquet(folder / "tables/links.parquet")) == 30
    assert (table.frustration[2], table.explained_by[2]) == (0, "teams")
    assert "So the two teams explain why it is" in printed
    run = load_run(folder)
    assert run.genes.groupby("team").name.agg(set).tolist() in ([EVEN, ODD], [ODD, EVEN])
    assert run.ladder.query("quantity == 'lambda_mean'").keep.tolist() == [
        "degrees",
        "wiring",
        "teams",
    ]
    assert run.model["a"] == 3
    assert (folder / "figures/wirings.png").stat().st_size > 50_000


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--rewirings", 20], "rewirings = 20: write at least 199"),
        (["--epsilon", 2], "epsilon = 2: orbits can escape"),
        (["--map", "tanh(a*y)"], "y is unknown"),
        (["--model", "paper", "--a", 3], "a = 3: orbits escape above 2"),
        (["--parameters", "b"], "write name=value"),
        (["--columns", "from,to"], "circuit.csv: "),
        (["--cores", 0], "cores = 0"),
        (["--model", "rules"], "it has no rules"),
        (["--model", "paper", "--keep", "teams"], "needs links of known sign"),
        (["--fix", "alfa=0"], "the nearest names are alpha"),
    ],
)
def test_the_command_names_a_fault(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        command(monkeypatch, CIRCUIT, *words)
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_network_past_the_limit_is_refused():
    with pytest.raises(ValueError, match="10,001 nodes and 10,001 links, and a comparison takes"):
        compare(nx.cycle_graph(10_001, nx.DiGraph))
