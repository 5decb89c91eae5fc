"""Boolean dynamics against plain Python on every state, against networkx, and against theory."""

from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest
from miniature import ROOT

from edgechaos import logic
from edgechaos.models.boolean import asynchronous, bits, disturbances, fixed_points, synchronous
from edgechaos.models.boolean.model import BooleanModel
from edgechaos.models.boolean.stepping import after, draw_schedule


def model_of(**texts):
    return BooleanModel.of(texts, {name: logic.parse(text) for name, text in texts.items()})


def faure():
    lines = (ROOT / "config/faure.bnet").read_text("utf-8").split("factors\n")[1].splitlines()
    return model_of(**dict(line.split(",") for line in lines))


def value(rule, state):
    if not isinstance(rule, logic.Gate):
        return state.get(rule, rule)
    on = sum(value(each, state) for each in rule.inputs)
    results = {"not": on == 0, "and": on == len(rule.inputs), "or": on > 0, "xor": on % 2 == 1}
    return results.get(rule.kind, on >= rule.least)


def plain_steps(model):
    """The successor of every state."""
    states = list(product([False, True], repeat=len(model)))
    named = (dict(zip(model.names, state, strict=True)) for state in states)
    following = [tuple(value(rule, state) for rule in model.rules) for state in named]
    return dict(zip(states, following, strict=True))


def starts_of(model, steps):
    """The states in which each constant has its value."""
    held = [(n, rule) for n, rule in enumerate(model.rules) if isinstance(rule, bool)]
    return [state for state in steps if all(state[n] == rule for n, rule in held)]


def plain_cycle(steps, state):
    path = []
    while state not in path:
        path.append(state)
        state = steps[state]
    return frozenset(path[path.index(state) :])


def flipped(state, node):
    return (*state[:node], not state[node], *state[node + 1 :])


def distance(one, other):
    return sum(a != b for a, b in zip(one, other, strict=True))


def random_model(seed, nodes=6):
    """With every kind of gate, an input, and sometimes a constant."""
    rng, names = np.random.default_rng(seed), [f"x{n}" for n in range(nodes)]

    def rule(depth):
        if depth == 0 or rng.random() < 0.3:
            made = str(rng.choice(names))
        else:
            parts = [rule(depth - 1) for _ in range(rng.integers(2, 5))]
            kinds = [logic.all_of(parts), logic.any_of(parts), logic.odd_of(parts[:3])]
            made = [*kinds, logic.at_least(2, parts), logic.at_least(3, parts)][rng.integers(5)]
        return logic.negation(made) if rng.random() < 0.4 else made

    return BooleanModel.of(names, {name: rule(1 + seed % 2) for name in names[1:]})


def kauffman(nodes, inputs, bias, rng):
    names, rules = [f"x{n}" for n in range(nodes)], {}
    for name in names:
        sources = rng.choice(names, inputs, replace=False).tolist()
        rows = product(*([source, logic.negation(source)] for source in sources))
        rules[name] = logic.any_of(logic.all_of(row) for row in rows if rng.random() < bias)
    return BooleanModel.of(names, rules)


def by_activity(found):
    """Attractors that look alike share an entry."""
    basins = Counter()
    for period, activity, basin in zip(found.periods, found.activity, found.basins, strict=True):
        basins[period, *activity.round(6)] += basin
    return basins


SEEDS = range(12)


@pytest.mark.parametrize("seed", SEEDS)
def test_attractors_are_those_of_plain_python(seed, rng):
    model = random_model(seed)
    steps, expected = plain_steps(model), Counter()
    cycles = [plain_cycle(steps, state) for state in starts_of(model, steps)]
    for cycle in cycles:
        expected[len(cycle), *np.mean(list(cycle), axis=0).round(6)] += 1 / len(cycles)
    exact, sampled = synchronous.enumerated(model), synchronous.sampled(model, 4096, rng)
    assert len(exact.periods) == len(sampled.periods) == len(set(cycles))
    assert by_activity(exact) == pytest.approx(expected)
    assert by_activity(sampled) == pytest.approx(expected, abs=4 * 0.5 / 4096**0.5)


@pytest.mark.parametrize("seed", SEEDS)
def test_flips_are_those_of_plain_python(seed, rng):
    model = random_model(seed)
    steps = plain_steps(model)
    starts, free = (
        starts_of(model, steps),
        [n for n in range(6) if type(model.rules[n]) is not bool],
    )
    regulated = [n for n in free if any(steps[state][n] != state[n] for state in steps)]
    one_step = [
        np.mean([distance(steps[s], steps[flipped(s, n)]) for s in starts]) for n in range(6)
    ]
    expected = [(np.mean(np.take(one_step, nodes)), 0) for nodes in (free, regulated)]
    assert np.allclose(disturbances.derrida(model, rng), expected)

    later = [{state: state for state in steps}]
    for _ in range(1000):
        later.append({state: steps[now] for state, now in later[-1].items()})
    settled = Counter(later[1000][state] for state in starts)
    long_run = sum(
        count * distance(at[state], at[flipped(state, node)])
        for (state, count), node, at in product(settled.items(), regulated, later[401:501])
    ) / (len(starts) * len(regulated) * 100)
    found, error = disturbances.damage(model, "sync", 4, rng)
    assert abs(found - long_run) <= 4 * error + 1e-12


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_knockouts_are_those_of_plain_python(seed, rng):
    def endings(model, starts):
        steps = plain_steps(model)
        return [list(map(set, zip(*plain_cycle(steps, s), strict=True))) for s in starts]

    model = random_model(seed)
    starts = starts_of(model, plain_steps(model))
    found, errors = disturbances.knockouts(model, "sync", 32, rng)
    for (node, name), held in product(enumerate(model.names), (False, True)):
        own = [(*s[:node], held, *s[node + 1 :]) for s in starts]
        pairs = zip(endings(model, starts), endings(model.fixing({name: held}), own), strict=True)
        expected = np.mean([distance(a, b) - (a[node] != b[node]) for a, b in pairs])
        assert abs(found[node, int(held)] - expected) <= 4.5 * errors[node, int(held)] + 1e-12


@pytest.mark.parametrize("update", ["sync", "async"])
def test_skipping_steps_changes_nothing(update, rng):
    for model in map(random_model, SEEDS):
        schedule = draw_schedule(update, len(model), 211, rng)
        stepwise = starts = bits.random_block(len(model), rng)
        for one_step in np.split(schedule, len(schedule)):
            stepwise = after(model.circuit, one_step, stepwise)
        assert (after(model.circuit, schedule, starts) == stepwise).all()


@pytest.mark.parametrize(("inputs", "bias"), [(1, 0.5), (2, 0.5), (4, 0.5), (4, 0.1)])
def test_kauffman_networks_have_2pqk(inputs, bias, rng):
    model, expected = kauffman(400, inputs, bias, rng), 2 * bias * (1 - bias) * inputs
    (one_step, _), _ = disturbances.derrida(model, rng)
    assert one_step == pytest.approx(expected, abs=4 * 0.5 / 400**0.5)
    long_run, _ = disturbances.damage(model, "sync", 1, rng)
    assert long_run > 100 if expected > 1 else long_run < (1 if expected < 1 else 20)


def test_a_rule_too_wide_to_enumerate_is_sampled_with_its_error(rng):
    inputs = {f"x{n}": f"x{n}" for n in range(25)}
    model = model_of(**inputs, majority=f"atleast(13, {', '.join(inputs)})")
    (found, error), _ = disturbances.derrida(model, rng)
    ties = 2_704_156 / 2**24  # 24 choose 12: the other votes are tied
    assert 0 < error < 1e-3
    assert found == pytest.approx((25 + 25 * ties) / 26, abs=4 * error)


def test_the_cell_cycle_has_its_published_attractors_and_reference_values(rng):
    found = synchronous.enumerated(faure())
    cyclin_d = dict(zip(found.periods, found.activity[:, 0], strict=True))
    assert (cyclin_d, found.basins.tolist()) == ({1: 0, 7: 1}, [0.5, 0.5])
    resting = np.compress(found.activity[found.periods == 1][0], faure().names)
    assert set(resting) == {"Rb", "p27", "Cdh1"}
    # From BoolForge, and from an independent program with its standard errors.
    (of_any, _), (of_regulated, _) = disturbances.derrida(faure(), rng)
    assert of_any == pytest.approx(1.01875)
    assert of_regulated == pytest.approx(0.9529, abs=3 * 0.0030)
    assert disturbances.damage(faure(), "sync", 32, rng)[0] == pytest.approx(0.4513, abs=3 * 0.0092)


def shift_register(nodes, tap):
    shifts = {f"x{n}": f"x{n - 1}" for n in range(1, nodes)}
    return model_of(x0=f"x{nodes - 1} ^ x{tap - 1}", **shifts)


def test_long_cycles_are_measured_or_reported_as_not_found(rng):
    """These registers pass through every state but one."""
    assert synchronous.enumerated(shift_register(20, 17)).periods.tolist() == [2**20 - 1, 1]
    found = synchronous.sampled(shift_register(15, 14), 2048, rng)
    assert found.periods[0] == 2**15 - 1
    assert np.allclose(found.activity[0], 2**14 / (2**15 - 1))
    assert synchronous.sampled(shift_register(31, 28), 2048, rng).basins.sum() == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_fixed_points_are_those_of_plain_python(seed):
    model = kauffman(9, 2, 0.5, np.random.default_rng(seed)) if seed > 7 else random_model(seed)
    expected = [state for state, following in plain_steps(model).items() if state == following]
    assert sorted(map(tuple, fixed_points.every(model))) == expected


def attracting_components(model):
    """Of each attractor: is it a fixed point, and the values that each node takes in it."""
    graph = nx.DiGraph()
    for state, following in plain_steps(model).items():
        moves = (flipped(state, n) for n in range(len(model)) if state[n] != following[n])
        graph.add_edges_from((state, other) for other in (state, *moves))
    for component in nx.attracting_components(graph):
        states = np.array(list(component))
        yield len(states) == 1, *states.min(axis=0), *states.max(axis=0)


def outlines(found):
    for period, activity in zip(found.periods, found.activity, strict=True):
        yield period == 1, *(activity > 1 - 1e-9), *(activity > 1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_asynchronous_attractors_are_those_of_networkx(seed, rng):
    model = kauffman(9, 2, 0.5, np.random.default_rng(seed)) if seed else faure()
    exact, sampled = asynchronous.enumerated(model), asynchronous.sampled(model, 512, rng)
    assert (
        sorted(outlines(exact)) == sorted(outlines(sampled)) == sorted(attracting_components(model))
    )
    places = {outline: place for place, outline in enumerate(outlines(sampled))}
    order = [places[outline] for outline in outlines(exact)]
    assert np.allclose(sampled.basins[order], exact.basins, atol=4 * 0.5 / 512**0.5)
    assert np.allclose(sampled.activity[order], exact.activity, atol=0.12)


def test_asynchronous_updating_in_cases_solved_by_hand(rng):
    # From 00, b latches only if it moves before a. From 10 it never does.
    race = asynchronous.enumerated(model_of(a="a | !a", b="b | !a"))
    assert by_activity(race) == pytest.approx({(1, 1, 1): 2.5 / 4, (1, 1, 0): 1.5 / 4})
    # a blinks, and b is on if a and c were when it last looked.
    blinking = asynchronous.enumerated(model_of(a="!a", c="!c", b="a & c"))
    assert blinking.periods.tolist() == [0]
    assert blinking.activity[0].tolist() == pytest.approx([0.5, 0.5, 0.25])
    # Whichever of the pair moves first decides, so half of the flips turn both over for good.
    found, error = disturbances.damage(model_of(a="b", b="a"), "async", 128, rng)
    assert found == pytest.approx(1, abs=4 * error + 1e-9)
    changes, errors = disturbances.knockouts(model_of(a="b", b="a", c="!c"), "async", 32, rng)
    assert (abs(changes - [[0.5, 0.5], [0.5, 0.5], [0, 0]]) <= 4 * errors).all()


def test_a_run_that_has_yet_to_find_its_fixed_point_is_no_attractor(rng):
    """The blinking stops once all are on together, which takes most runs longer than we wait."""
    blinkers = {f"x{n}": f"!x{n} | done" for n in range(12)}
    model = model_of(**blinkers, done=f"done | {' & '.join(blinkers)}")
    found = asynchronous.sampled(model, 128, rng)
    assert found.periods.tolist() == [1]
    assert 0.5 < found.basins[0] < 0.9


def test_rules_past_the_limit_are_refused():
    inputs = {f"x{n}": f"x{n}" for n in range(500)}
    with pytest.raises(ValueError, match="more than 100,000 operations"):
        _ = model_of(**inputs, vote=f"atleast(250, {', '.join(inputs)})").circuit
