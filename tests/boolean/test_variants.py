"""Nulls of a Boolean model, and what the loss of a link does, against plain Python."""

from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from miniature import ROOT
from network_files import model_of
from scipy import stats

from edgechaos import logic
from edgechaos.comparison.budget import Budget, question_of
from edgechaos.comparison.of_rules import RuleNulls
from edgechaos.comparison.quantities import OF_RULES
from edgechaos.comparison.rewiring import Rewirings
from edgechaos.models.boolean import bits, losses
from edgechaos.models.boolean.stepping import WINDOW, after, draw_schedule
from edgechaos.models.boolean.variants import plugged

FAURE = ROOT / "config/faure.bnet"
WIDE = [f"x{n:02}" for n in range(13)]


def trial(network):
    if isinstance(network, dict):
        rules, network = network, nx.DiGraph()
        network.add_nodes_from((name, {"rule": rule}) for name, rule in rules.items())
    budget = Budget("degrees", 199, None, 0, 0, "all", seed=1)
    question = question_of(model_of(network, "rules"), budget)
    return RuleNulls(question, Rewirings(question.network.links, 1))


def plain_step(own, variant, state, lost=()):
    """Each rule reads its links, or looks them up in its table."""
    model, offsets, following, start = own.model, own.variants.offsets, [], 0
    for node, rule in enumerate(model.rules):
        links = range(offsets[node], offsets[node + 1])
        on = [bool(state[variant.sources[link]]) and link not in lost for link in links]
        if variant.tables is not None and own.variants.has_table[node]:
            following.append(variant.tables[start + sum(x << n for n, x in enumerate(on))])
            start += 2 ** len(on)
        else:
            names = [model.names[own.links.sources[link]] for link in links]
            following.append(logic.substitute(rule, dict(zip(names, on, strict=True))))
    return np.array(following, bool)


def stepped(own, variant, block):
    circuit = plugged(own.variants.gates(variant), variant.sources)
    return bits.unpack(after(circuit, draw_schedule("sync", 1, 1, np.random.default_rng(0)), block))


@pytest.fixture(scope="module")
def mixed():
    """With an input, a constant, self-loops, and rules of 1 to 13 inputs."""
    rules = {
        name: f"atleast({n // 2}, {', '.join(WIDE[:n])})" for n, name in enumerate(WIDE) if n > 3
    }
    rules |= {"x00": "x00", "x01": "1", "x02": "!x05", "x03": "x03 ^ x07"}
    return trial(
        rules | {"all": f"atleast(6, {', '.join(WIDE)})", "rare": "x04 & x05 & !x06 & x07"}
    )


@pytest.mark.parametrize("keep", ["degrees", "in_degrees", "wiring"])
def test_a_nulls_gates_compute_its_rules_or_its_tables(keep, mixed, rng):
    block = bits.random_block(len(mixed.model), rng)
    _, _, variant = mixed.member(keep, 1)
    expected = [plain_step(mixed, variant, state) for state in bits.unpack(block, 40)]
    assert (stepped(mixed, variant, block)[:40] == expected).all()
    assert (stepped(mixed, variant, block) != stepped(mixed, mixed.variants.own, block)).any()


def test_the_models_own_tables_are_its_rules_and_a_wide_rule_has_none(mixed, rng):
    block, own = bits.random_block(len(mixed.model), rng), mixed.variants.own
    as_tables = own._replace(tables=mixed.variants.tables)
    assert (stepped(mixed, as_tables, block) == stepped(mixed, own, block)).all()
    assert (mixed.variants.widest, mixed.variants.too_wide) == (12, 1)


def test_a_rewiring_keeps_the_degrees_and_the_self_loops(mixed):
    own = mixed.links
    for number in range(1, 6):
        sources = mixed.rewired("degrees", number).sources
        assert Counter(sources) == Counter(own.sources)
        assert ((sources == own.targets) == (own.sources == own.targets)).all()
        assert len(set(zip(sources, own.targets, strict=True))) == len(own)


def test_shuffled_tables_are_uniform_among_those_with_the_same_ones_and_inputs(rng):
    def uses_all(ones):
        return all({entry ^ digit for entry in ones} != set(ones) for digit in (1, 2, 4))

    variants = trial({"a": "a", "b": "b", "c": "c", "z": "a & (b ^ c)"}).variants
    members = set(filter(uses_all, combinations(range(8), 2)))
    drawn = (variants.shuffled(variants.tables, rng) for _ in range(40 * len(members)))
    counts = Counter(tuple(np.flatnonzero(tables)) for tables in drawn)
    assert set(counts) == members
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize("keep", ["degrees", "wiring"])
def test_a_nulls_derrida_is_the_mean_over_all_states_and_flips(keep):
    own = trial({"a": "a", "b": "a & !c", "c": "b | d & !a", "d": "atleast(2, a, b, e)", "e": "!c"})
    _, _, variant = own.member(keep, 1)
    distances = [
        (plain_step(own, variant, state) != plain_step(own, variant, state ^ flip)).sum()
        for state in np.array(list(product([False, True], repeat=5)))
        for flip in np.eye(5, dtype=bool)
    ]
    assert own.measure(variant, OF_RULES)["derrida"] == pytest.approx(np.mean(distances))


@pytest.mark.parametrize("are_genes", [False, True])
def test_a_loss_is_the_distance_between_two_plain_runs(are_genes, rng):
    own = trial(FAURE)
    variant, block = own.rewired("degrees", 1), bits.random_block(10, rng)
    lost = np.resize(np.arange(10) if are_genes else np.flatnonzero(own.links.real), bits.LANES)
    found = losses.shifts(own.variants.gates(variant), variant.sources, block, lost, are_genes)
    for lane, intact in enumerate(bits.unpack(block, 12)):
        links = np.flatnonzero(variant.sources == lost[lane]) if are_genes else [lost[lane]]
        mutant, counted, total = intact, np.arange(10) != (lost[lane] if are_genes else -1), 0
        for _ in range(WINDOW):
            intact, mutant = (
                plain_step(own, variant, intact),
                plain_step(own, variant, mutant, links),
            )
            total += (intact != mutant)[counted].sum()
        assert found[lane] == total / WINDOW
    assert found[:12].any()
