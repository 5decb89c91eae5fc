"""How rare a network is among its nulls, against exact counts and nulls that are drawn directly."""

import itertools
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from network_files import model_of

from edgechaos import compare, load_run
from edgechaos.comparison.budget import Budget, question_of
from edgechaos.comparison.chance import Comparison
from edgechaos.comparison.quantities import DAMAGE, DERRIDA, LAMBDA
from edgechaos.comparison.rarity import Tail
from edgechaos.threads import Pool

pytestmark = pytest.mark.usefixtures("without_pdf")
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


def test_a_slow_observable_is_warned_of():
    def slow(W):
        return mutual(W) + 0 * sum(range(200_000))

    with pytest.warns(UserWarning, match="times as slow"):
        compare(PAIRS, observable=slow, rarity=True, rarity_minutes=1e-5)


def test_an_interrupted_tail_keeps_its_finished_descents(tmp_path, monkeypatch):
    options = {"model": "rules", "keep": "wiring", "rarity": ["derrida"], "rarity_minutes": 0.02}
    path, descend, begun = ands(tmp_path, 6), Tail._descend, []

    def interrupted_once(tail, replica):
        begun.append(replica)
        if len(begun) == 4:
            raise KeyboardInterrupt
        return descend(tail, replica)

    whole = compare(path, **options).log10_tail
    monkeypatch.setattr(Tail, "_descend", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        compare(path, out=tmp_path / "out", cores=1, **options)
    before = len(begun)
    assert compare(path, out=tmp_path / "out", cores=1, **options).log10_tail.equals(whole)
    assert 3 in begun[before:]
    assert not {0, 1, 2} & set(begun[before:])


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


# Published models with an exact tail of `derrida`. It depends only on their rules of three or more
# inputs: on the sum of their sensitivities, and on how many have so many inputs and so many ones.
PUBLISHED = {
    "003": (-1.134, 5.9375, {(3, 1): 3, (3, 3): 1, (4, 1): 1, (4, 3): 1, (5, 1): 3}),
    "006": (-3.724, 11.25, {(3, 1): 6, (3, 3): 4, (4, 1): 1, (4, 7): 1}),
    "007": (0, 2.0, {(3, 1): 2, (4, 1): 1}),
    "008": (-3.356, 5.75, {(3, 1): 1, (3, 3): 3, (4, 7): 1}),
    "011": (
        -7.658,
        13.0,
        {(3, 1): 3, (3, 3): 3, (3, 4): 1, (4, 1): 1, (4, 7): 3, (5, 1): 1, (5, 3): 1},
    ),
    "012": (
        -2.994,
        13.4375,
        {(3, 1): 8, (3, 3): 3, (4, 1): 1, (4, 3): 1, (4, 7): 1, (5, 1): 1, (6, 1): 2},
    ),
    "051": (-13.587, 23.4375, {(3, 1): 7, (3, 3): 7, (4, 1): 2, (4, 3): 4, (4, 7): 3, (5, 3): 1}),
    "063": (-1.725, 4.0, {(3, 1): 2, (3, 3): 1, (4, 5): 1}),
    "070": (-7.152, 17.25, {(3, 1): 5, (3, 3): 4, (3, 4): 1, (4, 1): 1, (4, 3): 4, (5, 6): 2}),
    "074": (-3.082, 5.25, {(3, 1): 2, (3, 3): 1, (4, 5): 2}),
}


def rule_with(inputs, ones):
    """Its ones are the entries with the fewest inputs on, so that it depends on them all."""
    entries = sorted(itertools.product(("!", ""), repeat=inputs), key=lambda x: x.count(""))
    return " | ".join("&".join(f"{x}in{n}" for n, x in enumerate(on)) for on in entries[:ones])


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_tails_of_published_models_are_exact(name, tmp_path):
    exact, sensitivity, kinds = PUBLISHED[name]
    rules = [rule_with(*kind) for kind, count in kinds.items() for _ in range(count)]
    (path := tmp_path / "like.bnet").write_text(
        "".join(f"g{n}, {x}\n" for n, x in enumerate(rules))
    )
    budget = Budget("wiring", 199, None, 1000, 0.01, "all", 1205)
    comparison = Comparison(question_of(model_of(path, model="rules"), budget), Pool())
    nulls, inputs = comparison.nulls, max(kinds)[0]
    drawn = nulls.values(DERRIDA, nulls.ensemble("wiring").batch(np.arange(1, 65)), 0)
    tail = Tail(comparison, DERRIDA, "wiring", 1, drawn, 0.05 - 0.04 * exact)
    tail.own = (sensitivity + inputs) / (len(rules) + inputs)  # an input keeps its own flip
    found = tail.measure()[0]
    assert abs(found["log10_tail"] - exact) <= 3.5 * found["log10_tail_err"] + 1e-9 < 1.2


@pytest.mark.parametrize(
    ("quantity", "model", "minutes"), [(DAMAGE, "rules", 0.2), (LAMBDA, "genes", 0.2)]
)
def test_a_tail_with_dynamics_agrees_with_direct_nulls(quantity, model, minutes, tmp_path):
    """The network is the eighth most extreme of 8,000 nulls, so its tail is near 1 in 1,000."""
    budget = Budget("degrees", 199, 8 if model == "genes" else None, 1000, 0.01, "all", 1205)
    own = model_of(ands(tmp_path, 10), model=model)
    if model == "genes":
        own = replace(own, dynamics=replace(own.dynamics, transient=100, steps=100, alignment=20))
    comparison = Comparison(question_of(own, budget), Pool())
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
