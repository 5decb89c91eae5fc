"""The survey's ensembles, against plain loops and against every table of a small model."""

from itertools import product

import numpy as np
import pytest
from miniature import ROOT
from scipy import stats

from edgechaos import read_network
from edgechaos.comparison.budget import Budget, question_of
from edgechaos.comparison.of_rules import RuleNulls
from edgechaos.comparison.rewiring import Rewirings
from edgechaos.models.boolean.kauffman import RandomTables, entries_on_attractors, mean_sensitivity
from edgechaos.models.boolean.losses import Shift
from edgechaos.models.boolean.variants import Variant
from edgechaos.models.rule_model import RuleModel
from edgechaos.readers.to_network import with_its_rules
from edgechaos.sampling.sampler import to_the_end
from edgechaos.studies.survey.effort import Effort
from edgechaos.studies.survey.ensembles import Ensembles
from edgechaos.studies.survey.measures import MEASURES, measured
from edgechaos.studies.survey.selected import shape_of

TRIANGLE = "a, b & c\nb, a | c\nc, a & !b"
FED = "a, (b & !c) | (d & x)\nb, a & !d & c\nc, !a | (b & d)\nd, !c\nx, x"
DENSE = "a, a & b & c\nb, a & b & !c\nc, (a & b) | c"


@pytest.fixture
def question(tmp_path):
    def of(rules):
        (path := tmp_path / "model.bnet").write_text(f"targets, factors\n{rules}\n")
        network = with_its_rules(read_network(path), drop=False)
        return question_of(RuleModel(network), Budget("degrees", 19, None, 1, 1, "all", 1))

    return of


def nulls_of(question):
    return RuleNulls(question, Rewirings(question.network.links, 1))


def entries_read(variants, state, lost=None, value=0):
    """Return the entry that each node with a table reads, with one link held at a value."""
    entries = {}
    for node in np.flatnonzero(variants.has_table):
        links = range(variants.offsets[node], variants.offsets[node + 1])
        seen = [value if link == lost else state[variants.own.sources[link]] for link in links]
        entries[node] = variants.starts[node] + sum(x << n for n, x in enumerate(seen))
    return entries


def stepped(variants, tables, state, *loss):
    entries = entries_read(variants, state, *loss)
    return tuple(int(tables[entries[n]]) if n in entries else x for n, x in enumerate(state))


def settled_states(variants, tables, steps):
    states = list(product((0, 1), repeat=len(variants.model)))
    following = {state: stepped(variants, tables, state) for state in states}
    for _ in range(steps):
        states = [following[state] for state in states]
    return states


def plain_shift(variants, tables, real):
    states, total = settled_states(variants, tables, 200), 0
    for start, lost, value in product(set(states), real, (0, 1)):
        intact = cut = start
        for _ in range(100):
            intact = stepped(variants, tables, intact)
            cut = stepped(variants, tables, cut, lost, value)
            total += states.count(start) * sum(x != y for x, y in zip(intact, cut, strict=True))
    return total / (len(states) * len(real) * 2 * 100)


def plain_settled_derrida(variants, tables):
    found = []
    for state, node in product(settled_states(variants, tables, 1000), variants.model.regulated):
        flipped = tuple(x ^ (n == node) for n, x in enumerate(state))
        pair = (stepped(variants, tables, each) for each in (state, flipped))
        found.append(np.not_equal(*pair).sum())
    return np.mean(found)


def test_the_shift_and_one_step_on_the_attractors_are_those_of_plain_loops(question, rng):
    nulls = nulls_of(question(FED))
    variants, real = nulls.variants, np.flatnonzero(nulls.links.real)
    prior = RandomTables(variants, np.ones(len(variants.tables), bool))
    for tables in (variants.tables, *prior.draw(2, rng).tables):
        variant = Variant(variants.own.sources, tables)
        rows = np.array([measured(variants, real, variant, rng) for _ in range(30)])
        exact = {
            "shift": plain_shift(variants, tables, real),
            "derrida_settled": plain_settled_derrida(variants, tables),
        }
        for name, value in exact.items():
            found = rows[:, MEASURES.index(name)]
            assert abs(found.mean() - value) < 4 * stats.sem(found) < 0.03


def test_a_model_gains_nothing_by_being_off_rather_than_on(question, rng):
    shifts = []
    for rules in ("a, b & c\nb, a & c\nc, a & b", "a, b | c\nb, a | c\nc, a | b"):
        nulls = nulls_of(question(rules))
        real, own = np.flatnonzero(nulls.links.real), nulls.variants.own
        shifts.append([Shift(nulls.variants, real, rng)(own) for _ in range(20)])
    assert np.mean(shifts) > 0.1
    assert abs(stats.ttest_ind(*shifts).statistic) < 4


def test_function_keeps_just_the_entries_that_the_attractors_read(question, rng):
    nulls = nulls_of(question(FED))
    variants = nulls.variants
    states = {
        x for steps in range(32, 64) for x in settled_states(variants, variants.tables, steps)
    }
    read = {entry for state in states for entry in entries_read(variants, state).values()}
    starts = Shift(variants, np.flatnonzero(nulls.links.real), rng).starts
    used = entries_on_attractors(variants, starts)
    assert set(np.flatnonzero(used)) == read
    assert 0 < len(read) < len(used)

    ensemble = RandomTables(variants, ~used)
    members = ensemble.draw(400, rng)
    for _ in range(5):
        ensemble.propose(members, np.zeros(400), rng)
    assert (members.tables[:, used] == variants.tables[used]).all()
    assert members.tables[:, ~used].mean(axis=0) == pytest.approx(0.5, abs=0.1)


def test_the_priors_sensitivity_is_half_the_links_that_leave_a_regulated_node(question):
    assert mean_sensitivity(nulls_of(question(FED)).variants) == pytest.approx(10 / 4 / 2)


def test_chains_from_either_side_sample_the_robust_tables_evenly(question):
    asked = question(TRIANGLE)
    ensembles = Ensembles(asked, Effort(asked.network, 400, 15), to_the_end)
    prior = RandomTables(ensembles.variants, np.ones(12, bool))
    every = np.array(list(product((False, True), repeat=12)))
    shifts = ensembles.shifts(prior.draw(0, np.random.default_rng(0))._replace(tables=every))
    ceiling = ensembles.shift(ensembles.variants.own)
    robust = every[shifts <= ceiling]
    assert 10 < len(robust) < len(every) / 3

    def statistics(tables):
        shift = shifts[tables @ 2 ** np.arange(11, -1, -1)]
        return shift.mean(), ensembles.variants.added_by_tables(tables).mean()

    chains = list(ensembles.walked(prior, ceiling, "robust"))
    assert [start for start, _ in chains] == ["real"] * 6 + ["prior"] * 6
    found = np.array([statistics(chain) for _, chain in chains])
    errors = stats.sem(found)
    assert (abs(found.mean(axis=0) - statistics(robust)) < 4 * errors).all()
    assert (abs(found.mean(axis=0) - statistics(every)) > 4 * errors).all()


@pytest.mark.parametrize(
    ("rules", "minutes", "why"), [(TRIANGLE, 15, "prior not chaotic"), (DENSE, 0, "too large")]
)
def test_a_model_that_is_left_out_says_why(question, rules, minutes, why):
    asked = question(rules)
    table = Ensembles(asked, Effort(asked.network, 10, minutes), to_the_end).table()
    assert table.sampling.tolist() == [why]


def test_a_copy_is_known_under_other_names_and_in_another_order(question):
    text = (ROOT / "config/faure.bnet").read_text().split("factors\n")[1]
    renamed = "\n".join(reversed(text.replace("Cyc", "Z").splitlines()))
    changed = text.replace("&", "|", 1)
    own, copy, other = (shape_of(nulls_of(question(x))) for x in (text, renamed, changed))
    assert own == copy != other
