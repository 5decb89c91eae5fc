"""How rare a network is among its nulls, against exact counts and nulls that are drawn directly."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from network_files import model_of

from edgechaos import compare, load_run
from edgechaos.comparison.budget import Budget, question_of
from edgechaos.comparison.chance import Comparison
from edgechaos.comparison.quantities import DAMAGE, LAMBDA
from edgechaos.comparison.rarity import Tail
from edgechaos.threads import Pool

PAIRS = nx.DiGraph([(node, node ^ 1) for node in range(20)])


def mutual(W):
    return (W * W.T).sum()


def ands(tmp_path, nodes):
    """Each rule is x & (y | z), the least sensitive table of three inputs with three ones."""
    path = tmp_path / "ands.bnet"
    inputs = [[(node + step) % nodes for step in (1, 2, 3)] for node in range(nodes)]
    path.write_text("".join(f"g{n}, g{x} & (g{y} | g{z})\n" for n, (x, y, z) in enumerate(inputs)))
    return path


def test_the_tail_of_mutual_pairs_is_exact():
    """The nulls are the derangements of 20 nodes, and 19!! of them are made of pairs."""
    derangements = round(math.factorial(20) / math.e)
    exact = math.log10(math.prod(range(1, 20, 2)) / derangements)
    table = compare(PAIRS, observable=mutual, rarity=True, rarity_minutes=0.5)
    (row,) = table.itertuples()
    assert (row.value, row.verdict, row.tail_is_bound) == (20, "higher", False)
    assert abs(row.log10_tail - exact) < 3 * row.log10_tail_err < 1
    assert "about one in 10⁹" in table.attrs["words"]


def test_a_spent_budget_gives_a_bound_that_holds():
    table = compare(PAIRS, observable=mutual, rarity=True, rarity_minutes=0.0005)
    (row,) = table.itertuples()
    assert row.tail_is_bound
    assert np.isnan(row.log10_tail_err)
    assert -9.136 < row.log10_tail <= 0
    assert "only a bound" in table.attrs["words"]


def test_an_ordinary_network_gets_no_tail_and_a_floor_names_the_option():
    ring = nx.cycle_graph(20, nx.DiGraph)
    ordinary = compare(ring, observable=mutual, rarity=True)
    assert ordinary.log10_tail.isna().all()
    assert "No tail was followed" in ordinary.attrs["words"]
    assert "--rarity" not in compare(ring, observable=mutual).attrs["words"]
    assert "--rarity" in compare(PAIRS, observable=mutual).attrs["words"]


def test_the_tail_of_shuffled_tables_is_exact_and_is_saved(tmp_path):
    flips = []
    for ones in itertools.combinations(range(8), 3):
        each = [sum(state ^ bit not in ones for state in ones) for bit in (1, 2, 4)]
        flips += [sum(each)] * all(each)
    exact = 16 * math.log10(flips.count(min(flips)) / len(flips))
    options = {"model": "rules", "keep": "wiring", "rarity": ["derrida"], "rarity_minutes": 0.3}
    table = compare(ands(tmp_path, 16), out=tmp_path / "out", **options).set_index("quantity")
    row = table.loc["derrida"]
    assert abs(row.log10_tail - exact) < 3 * row.log10_tail_err < 0.5
    assert table.log10_tail.drop("derrida").isna().all()
    curve = load_run(tmp_path / "out").tails
    assert curve.log10_p.min() == pytest.approx(row.log10_tail)


@pytest.mark.parametrize(
    ("quantity", "model", "minutes"), [(DAMAGE, "rules", 0.2), (LAMBDA, "genes", 0.6)]
)
def test_a_tail_with_dynamics_agrees_with_direct_nulls(quantity, model, minutes, tmp_path):
    """The network is the eighth most extreme of 8,000 nulls, so its tail is near 1 in 1,000."""
    budget = Budget("degrees", 199, 8 if model == "genes" else None, 1000, 0.01, "all", 1205)
    own = model_of(ands(tmp_path, 10), model=model)
    comparison = Comparison(question_of(own, budget), Pool(2))
    nulls = comparison.nulls
    direct = -nulls.values(quantity, nulls.ensemble("degrees").batch(np.arange(1, 8001)), 0)
    threshold = np.sort(direct)[7]
    tail = Tail(comparison, quantity, "degrees", -1, direct[:199], minutes)
    tail.own = threshold
    found = tail.measure()[0]
    hits = (direct <= threshold).sum()
    error = math.hypot(found["log10_tail_err"], 1 / math.log(10) / math.sqrt(hits))
    assert abs(found["log10_tail"] - math.log10(hits / 8000)) < 3 * error < 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rarity": ["derrida"]}, "this model has no 'derrida'"),
        ({"rarity": True, "rarity_minutes": 0}, "rarity_minutes"),
        ({"observable": mutual, "model": "rules"}, "sees only links"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        compare(PAIRS, **options)
