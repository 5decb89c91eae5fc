"""Rare networks by any observable: exact tails, and every way that a function can fail."""

import math
import os
import traceback
from functools import partial

import numpy as np
import pytest

import edgechaos
from edgechaos.analysis.errors import log10_mean
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.metropolis import RandomNetworks
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.sensitivity import sensitivities
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.landscape import Landscape
from edgechaos.sampling.sampler import to_the_end
from edgechaos.sampling.tail import TailSplitting

BRIEF = {"population": 32, "accepted_moves": 3, "max_moves": 16, "max_error": 9}


def larger_weight(W):
    return W.max(axis=-1).mean(axis=-1)


def in_mutual_pairs(W):
    return np.einsum("...ij,...ji->...", W, W)


def sample(N=4, k=2, effort=BRIEF, **keywords):
    return edgechaos.sample(
        N, k, **{"replicas": 4, "progress": False, "config": {"rare": effort}} | keywords
    )


def assert_near(run, truth, truth_error=0.0, most=0.25):
    (row,) = run.rarity.itertuples()
    assert row.converged
    assert row.log10_p_err < most
    assert abs(row.log10_p - truth) < 3 * math.hypot(row.log10_p_err, truth_error)


def test_even_weights_are_as_rare_as_one_over_n_factorial():
    run = sample(20, 2, {}, observable=larger_weight, below=0.525, vectorise=True, replicas=8)
    assert_near(run, -math.log10(math.factorial(20)), most=0.15)
    # Below 1/2 + 1/2N the share is (2N·(x − 1/2))^N / N!, at every level on the way.
    bins = run.density[run.density.threshold <= 0.525]
    assert bins.log10_p.item() == run.rarity.log10_p.item()
    assert run.density.share.sum() == pytest.approx(1, abs=0.03)
    assert run.figure("rarity").axes


def test_a_count_with_ties_has_its_exact_tail():
    run = sample(16, 1, {}, observable=in_mutual_pairs, above=16, vectorise=True, replicas=6)
    assert_near(run, math.log10(math.prod(range(1, 16, 2)) / 15**16))


def test_the_tail_of_gamma_agrees_with_an_independent_program():
    effort = {"population": 48, "accepted_moves": 5, "max_moves": 30, "max_error": 1}
    run = sample(10, 2, effort, observable="gamma", below=0.45, replicas=6)
    assert_near(run, -4.702, 0.045)
    truths = {"lambda": (-0.0338, 0.0018), "-0.05 <= lambda < 0": (0.777, 0.023)}
    for what, (truth, error) in truths.items():
        (row,) = run.average(what, where="gamma <= 0.45").itertuples()
        assert abs(row.value - truth) < 3 * math.hypot(row.value_err, error) < abs(truth)
    deepest = run.networks.nsmallest(3, "gamma")
    assert list(run.sensitivity(deepest)) == list(deepest.value)


def test_a_ceiling_on_gamma_changes_no_value_below_it(rng):
    networks = Prior.regular(4, 2).draw(400, rng)
    whole, cut = (sensitivities(Dynamics(), networks, ceiling=x) for x in (np.inf, 1))
    assert 5 < (whole <= 1).sum() < 100
    assert np.array_equal(np.where(whole <= 1, whole, 0), np.where(cut <= 1, cut, 0))


def test_two_errors_cover_the_truth_about_95_times_in_100():
    """The sampler and the estimate are those of `sample`, without the cost of its tables."""
    landscape = Landscape(
        RandomNetworks(Prior.regular(6, 2)), lambda x: x.weights.max(axis=2).mean(axis=1)
    )
    budget, threshold, scores = SplittingBudget(32, 4, 24, 10**6), 0.5 + 1 / 12, []
    for rng in np.random.default_rng(0).spawn(30):
        ends = [
            to_the_end(TailSplitting(landscape, np.ones(1), threshold, budget, own))
            for own in rng.spawn(6)
        ]
        found = log10_mean(
            np.array([np.exp(s.log_mass[s.values <= threshold]).sum() for s in ends])
        )
        scores.append((found.value + math.log10(720)) / found.error)
    assert (np.abs(scores) < 2).sum() >= 26  # fewer has a chance of 1.6 %
    assert np.std(scores) > 0.5


def test_a_threshold_that_all_meet_gives_one():
    (row,) = sample(observable=larger_weight, below=1).rarity.itertuples()
    assert (row.log10_p, row.converged) == (0, True)


def test_nan_lies_outside_the_tail_and_stays_in_the_total():
    def half_defined(W):
        return W[0].max() if W[1].max() < 0.75 else np.nan

    with pytest.warns(UserWarning, match="of the networks give NaN"):
        run = sample(observable=half_defined, below=0.55)
    assert_near(run, math.log10(0.5 * 0.1))
    assert run.rarity.nan_share.item() == pytest.approx(0.5, abs=0.1)


def unruly(W, scale):
    value = larger_weight(W)
    W[:] = 0
    np.random.seed(0)  # noqa: NPY002
    return np.array([scale * value])


def test_any_callable_gives_the_same_on_any_number_of_cores():
    plain = sample(observable=larger_weight, below=0.6).rarity.log10_p.item()
    factor = np.ones(1000)
    for function, cores in ((partial(unruly, scale=1), 1), (lambda W: unruly(W, factor[0]), 2)):
        assert sample(observable=function, below=0.6, cores=cores).rarity.log10_p.item() == plain


@pytest.mark.parametrize(("cores", "vectorise"), [(1, False), (1, True), (2, False)])
def test_a_late_error_shows_the_users_traceback_and_network(cores, vectorise):
    def fails_deep_in_the_tail(W):
        if np.any(W.max(axis=-1).mean(axis=-1) < 0.54):
            raise KeyError("my mistake")
        return W.max(axis=-1).mean(axis=-1)

    with pytest.raises(ValueError, match="KeyError: 'my mistake'") as caught:
        sample(observable=fails_deep_in_the_tail, below=0.51, cores=cores, vectorise=vectorise)
    assert larger_weight(caught.value.W) < 0.54
    assert "in fails_deep_in_the_tail" in "".join(traceback.format_exception(caught.value))


def test_a_worker_that_dies_hangs_nothing():
    with pytest.raises(RuntimeError, match="ended with status 3"):
        sample(observable=lambda W: os._exit(3), below=0, cores=2)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"observable": lambda W: W[0]}, r"one number, but gave an array of shape \(4,\)"),
        ({"observable": lambda W: None}, "one number, but gave None"),
        ({"observable": lambda W: W.max(), "vectorise": True}, "a number for each of a stack"),
        ({"observable": lambda W: np.random.default_rng().random()}, "Fix its random numbers"),
        ({"observable": "gama"}, "write lambda, gamma or file.py:function"),
        ({"observable": "gamma", "above": 1}, "either below or above"),
        ({}, "need an observable"),
    ],
)
def test_a_mistake_is_refused_at_once(keywords, words):
    with pytest.raises(ValueError, match=words):
        sample(below=0.6, **keywords)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"observable": lambda W: larger_weight(W) > 0.501, "below": 0}, "Make it graded"),
        ({"observable": larger_weight, "below": 0.4}, "out of reach"),
        (
            {"observable": larger_weight, "below": 0.501, "effort": {"max_evaluations": 4000}},
            "the budget ended first",
        ),
    ],
)
def test_a_tail_that_is_not_reached_is_never_given_a_probability(keywords, words):
    with pytest.warns(UserWarning, match=f"NOT CONVERGED.*{words}"):
        run = sample(**keywords)
    (row,) = run.rarity.itertuples()
    assert not row.converged
    assert math.isnan(row.log10_p)
    if "graded" not in words:
        exact = 4 * math.log10(8 * (row.reached - 0.5)) - math.log10(24)
        assert abs(row.log10_reached - exact) < 4 * row.log10_reached_err
    assert run.figure("rarity").axes


def test_a_function_is_told_that_it_does_not_see_the_model():
    with pytest.warns(UserWarning, match="does not see the model's settings"):
        sample(observable=larger_weight, below=0.7, a=1.5)


def test_an_average_in_a_tail_has_its_exact_value():
    """In the simplex x ≤ 1/2 + 1/2N, the mean lies N/(N + 1) of the way up."""
    run = sample(6, 2, {}, observable=larger_weight, below=0.5 + 1 / 12, vectorise=True)
    for what in ("value", larger_weight):
        (row,) = run.average(what, where=f"value <= {0.5 + 1 / 12}").itertuples()
        assert abs(row.value - (0.5 + 6 / 7 / 12)) < 3 * row.value_err < 0.006
    (everyone,) = run.average("value").itertuples()
    assert abs(everyone.value - 0.75) < 3 * everyone.value_err < 0.02


def test_an_average_over_a_walk_warns_where_few_networks_carry_it(rng):
    brief = {"production": {"min_evaluations": 20_000, "samples": 200}, "tail": {"method": "none"}}
    with pytest.warns(UserWarning, match="NOT CONVERGED"):
        run = edgechaos.sample(4, 2, replicas=4, config=brief, progress=False)
    drawn = edgechaos.lyapunov(edgechaos.random_network(4, 2, rng, count=100_000))
    (row,) = run.average("lambda", where="lambda < 0").itertuples()
    assert abs(row.value - drawn[drawn < 0].mean()) < 3 * row.value_err < 0.02
    with pytest.warns(UserWarning, match='sample with observable="gamma"'):
        run.average("lambda", where="gamma < -0.6")
    with pytest.raises(ValueError, match="write a formula in the columns"):
        run.average("lamda")
