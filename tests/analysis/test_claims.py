"""Each claim can hold, fail, and be left undecided."""

import numpy as np
import pytest
from made_up import SERIES, SIZES, population, shares, stable, table, verdicts
from scipy import stats

from edgechaos.analysis import claims, example, increase, scaling
from edgechaos.analysis.errors import Estimate, mean_of
from edgechaos.analysis.joint import small_gamma_rows
from edgechaos.analysis.verdict import Row, as_table


def test_a_missing_number_decides_nothing():
    assert (
        verdicts([Row("", "", "", Estimate(*pair), low=0) for pair in [(np.nan, 1), (5, np.nan)]])
        == ["undecided"] * 2
    )


@pytest.mark.parametrize(("last", "expected"), [(-6, "holds"), (-4, "fails"), (-5.01, "undecided")])
def test_rarity(last, expected):
    values = [-1, -2, -3, -4, -5, last]
    assert verdicts(claims.rarity(stable(values), SERIES)) == [expected]
    assert verdicts(claims.rarity(stable(values, N=10, k=range(2, 8)), {})) == [expected]


def test_unconverged_cases_decide_nothing():
    data = stable(-0.3 * SIZES, converged=False)
    assert verdicts([*claims.rarity(data, SERIES), *claims.laws(data, SERIES)]) == ["undecided"] * 2


@pytest.mark.parametrize(
    ("power", "error", "linear", "quadratic"),
    [
        (1, 0.01, "holds", "fails"),
        (2, 0.01, "fails", "holds"),
        (3, 0.01, "fails", "fails"),
        (0.5, 0.01, "fails", "fails"),
        (1.4, 1, "undecided", "undecided"),
    ],
)
def test_laws(power, error, linear, quadratic):
    data = stable(-1 - 6 * (SIZES / 20) ** power, error)
    assert verdicts(claims.laws(data, {**SERIES, "N-1": SERIES["2"]})) == [linear, quadratic]


@pytest.mark.parametrize(
    ("power", "parity", "plain", "with_term"),
    [(2, 0.3, "undecided", "holds"), (2, 0, "holds", "holds"), (1, 0.01, "fails", "fails")],
)
def test_a_term_for_odd_and_even_sizes_rescues_no_wrong_law(power, parity, plain, with_term):
    N = np.arange(4, 11)
    data = stable(-1 - 9 * (N / 10) ** power + parity * (-1.0) ** N, N=N, k=N - 1)
    series = {"N-1": [[n, n - 1] for n in N]}
    rows = list(claims.laws(data, series))
    assert verdicts(rows) == [plain, with_term]
    assert rows[1].estimate.value == pytest.approx(power, abs=0.003)
    fit = scaling.fit_table(data, series).set_index("law").loc["alternating"]
    assert (fit.c_parity, fit.chi2) == pytest.approx((parity, 0), abs=1e-9)


def test_fits_agree_with_numpy(rng):
    errors = rng.uniform(0.5, 1, len(SIZES))
    data = stable(0.1 - 0.3 * SIZES - 0.01 * SIZES**2 + rng.normal(0, 0.01, len(SIZES)), errors)
    expected, covariance = np.polyfit(SIZES, data.log10_p, 2, w=1 / errors, cov="unscaled")
    fit = scaling.fit_table(data, SERIES).set_index("law").loc["quadratic"]
    assert [fit.c2, fit.c1, fit.c0] == pytest.approx(expected)
    assert [fit.c2_err, fit.c1_err, fit.c0_err] == pytest.approx(np.sqrt(np.diag(covariance)))


RISING = np.arange(12) / 4  # log10 D, from λ = −0.12 up


@pytest.mark.parametrize(
    ("log10_density", "errors", "whole", "as_deep", "depth"),
    [
        (RISING, 0.02, "holds", "holds", -0.12),
        (RISING, [2] * 4 + [0.02] * 8, "undecided", "holds", -0.08),
        (RISING, 2, "undecided", "undecided", -0.06),
        (RISING[::-1], 0.02, "fails", "fails", -0.06),
        (np.zeros(12), 0.02, "undecided", "undecided", -0.06),
        (np.maximum(RISING, 1.5), 0.02, "undecided", "holds", -0.1),
        ([np.nan, *RISING[1:]], 0.02, "undecided", "holds", -0.11),
        ([3, *RISING[1:]], 0.02, "fails", "holds", -0.11),
        ([*RISING[:9], 1.5, *RISING[10:]], 0.02, "fails", "fails", -0.12),
        (RISING[-3:], 0.02, "holds", "holds", -0.03),
    ],
    ids=["rise", "loose tail", "loose", "fall", "flat", "flat tail", "gap", "bump", "dip", "short"],
)
def test_increasing_density(log10_density, errors, whole, as_deep, depth):
    edges = np.arange(-len(log10_density), 1) / 100
    density = 10 ** np.array(log10_density)
    bins = table(lambda_lo=edges[:-1], lambda_hi=edges[1:], density=density, dof=50)
    bins["log10_density_err"] = np.where(np.isnan(density), np.nan, errors)
    shown = increase.as_deep_as_shown("", bins)
    assert verdicts([increase.in_whole_window("", bins), shown]) == [whole, as_deep]
    assert f"from λ={depth} up" in shown.statistic


@pytest.mark.parametrize(("mean", "expected"), [(0.3, "holds"), (-0.3, "fails"), (0, "undecided")])
def test_uniform_network(mean, expected):
    assert verdicts(
        claims.uniform_is_chaotic(table(**{"lambda": mean + np.array([-0.01, 0.01] * 4)}), 0.004)
    ) == [expected]


@pytest.mark.parametrize(("slope", "expected"), [(-1, "holds"), (1, "fails")])
def test_small_gamma_at_the_edge(slope, expected, rng):
    values = rng.uniform(-0.1, 0, 5000)
    rows = small_gamma_rows(population(values, slope * values), 0.2, 1e-9)
    *small, _, everything = (claims.small_gamma_at_edge("", r) for r in rows)
    assert set(verdicts(small)) == {expected}
    assert everything.verdict == "undecided"


@pytest.mark.parametrize(("spread", "expected"), [(10, "holds"), (1, "fails")])
def test_converse(spread, expected, rng):
    data = population(rng.uniform(-0.05, 0, 1000), rng.uniform(0, spread, 1000))
    assert claims.converse_is_false("", data, 0.2).verdict == expected


@pytest.mark.parametrize(
    ("exponent", "gamma", "papers_model", "expected"),
    [
        (-0.06, -0.1, True, ["holds", "holds"]),
        (-0.01, -0.1, True, ["holds", "undecided"]),
        (-0.06, 0.5, True, ["undecided", "undecided"]),
        (-0.06, -0.1, False, ["undecided", "undecided"]),
    ],
)
def test_figure_5_is_judged_on_all_that_was_found(exponent, gamma, papers_model, expected):
    links = {"replica": 0, "sources": 0, "weights": 0}
    sampled = table(**{"lambda": [-0.068, -0.2]}, gamma=[0.9, 0.6], **links)
    other = table(**{"lambda": [exponent]}, gamma=gamma, **links)
    annealed, robust = example.all_found(sampled, other, ()), example.all_found(sampled, (), other)
    for found in (annealed, robust):
        assert verdicts(claims.figure_5(found, papers_model, "")) == expected
    # Only a sampled network has a probability, so no annealed one is drawn in its place.
    assert example.choose(annealed, papers_model).origin.item() == "sampling"
    assert example.choose(robust, papers_model).origin.item() == "sampling by γ"


def test_figure_5_may_be_found_by_direct_draws():
    far = table(**{"lambda": [-0.2]}, gamma=0.9)
    drawn = table(**{"lambda": [-0.08, 0.01]}, gamma=[0.1, -0.1])
    as_robust, near = claims.figure_5(example.all_found(far, far, far, drawn), True, "")
    assert (as_robust.verdict, near.verdict) == ("undecided", "holds")
    assert near.statistic.endswith("1 by direct draws")


def test_figure_5_is_judged_apart_under_each_definition_of_gamma():
    found = table(**{"lambda": [-0.068]}, gamma=0.9, origin="sampling")
    rows = claims.figure_5_by_both_definitions(found, found.assign(gamma=-0.05), True)
    assert [(row.verdict, "links alone" in row.case) for row in rows] == [
        ("undecided", False),
        ("holds", True),
    ] * 2


@pytest.mark.parametrize(
    ("gain", "expected"),
    [(50, ["holds", "fails"]), (0, ["fails", "holds"]), (0.69, ["fails", "fails"])],
)
def test_horizon(gain, expected):
    # Tori and transient chaos, which would fail both claims, are no part of either.
    rows = table(
        **{"lambda": [0.2, -0.1, -0.001, 0.2] * 160},
        lambda_long=[0.2, -0.1, -1e-5, -0.1] * 160,
        replica=np.arange(640) // 80,
        gamma_x2=1.0,
        gamma_x4=[1.0 + gain, 1.0 + gain, 1.69, 1.0] * 160,
    )
    assert verdicts(claims.horizon("", rows, 1e-4, 0.004)) == expected
    tori = rows.replace({"lambda_long": {0.2: 3e-4}})
    assert verdicts(claims.horizon("", tori, 1e-4, 0.004)) == ["undecided", expected[1]]
    superstable = rows.assign(gamma_x2=-np.inf, gamma_x4=-np.inf)
    assert verdicts(claims.horizon("", superstable, 1e-4, 0.004)) == ["undecided"] * 2


@pytest.mark.parametrize(
    ("values", "expected"),
    [([1] * 8, "holds"), ([0] * 8, "fails"), ([1] * 7, "undecided"), ([0, 1] * 4, "undecided")],
)
def test_annealing(values, expected):
    assert verdicts(claims.annealing(shares(values), stable(-0.3 * SIZES))) == [expected]


@pytest.mark.parametrize(
    ("N", "expected"), [(4, "undecided"), (5, "undecided"), (7, "fails"), (30, "fails")]
)
def test_annealing_decides_nothing_at_a_size_where_most_networks_are_stable(N, expected):
    sampled = stable(np.log10([0.9, 0.6, 0.3, 0.1, 0.03, 0.01]))
    assert verdicts(claims.annealing(shares([0] * 8, N=N), sampled)) == [expected]


def test_the_uniform_network_says_nothing_of_a_model_with_signs():
    uniform = table(**{"lambda": [-3.0, -3.1] * 4})
    (row,) = claims.uniform_is_chaotic(uniform, 0.004, signed=True)
    assert (row.verdict, "without signs" in row.criterion) == ("undecided", True)


def test_a_verdict_allows_for_degrees_of_freedom_and_for_the_other_rows_of_its_claim():
    def verdict(dof, rows=1):
        return as_table([Row("claim", "", "", Estimate(3.0, 1.0, dof), low=0)] * rows).iloc[0]

    # Student's table, at 1 % on both sides
    margins = [verdict(dof).margin for dof in (1, 7, np.inf)]
    assert margins == pytest.approx([63.657, 3.499, 2.576], abs=1e-3)
    found = [verdict(np.inf), verdict(7), verdict(np.inf, rows=10)]
    assert verdicts(found) == ["holds", "undecided", "undecided"]


def test_one_lucky_error_does_not_rule_a_fit():
    values, errors, dofs = -0.3 * SIZES, np.full(6, 0.02), np.full(6, 50)
    values[1], errors[1], dofs[1] = values[1] + 0.06, Estimate(0, 0.004, 1).error, 1
    fit = scaling.polynomial(stable(values, errors, dof=dofs), 1)
    assert abs(fit.predict(6).value + 1.8) < 0.015


def test_scatter_about_a_law_widens_its_errors():
    values = -0.3 * SIZES + [0.1, -0.1] * 3
    slope = scaling.polynomial(stable(values, 1e-4), 1).combination(np.array([0, 1]))
    _, covariance = np.polyfit(SIZES, values, 1, cov=True)
    assert (slope.se, slope.dof) == pytest.approx((np.sqrt(covariance[0, 0]), 4), rel=1e-3)


@pytest.mark.parametrize("zero", [-0.001, 0.001])
def test_the_sign_of_a_zero_exponent_decides_nothing(zero, rng):
    values = np.where(np.arange(3000) % 7 == 0, -0.1, zero)
    rows = list(small_gamma_rows(population(values, rng.random(3000)), 0.2, 0.004))
    main = claims.small_gamma_at_edge("", rows[3])
    assert (main.verdict, "sign of exponents" in main.criterion) == ("undecided", True)
    assert verdicts(claims.uniform_is_chaotic(table(**{"lambda": [zero] * 8}), 0.004)) == [
        "undecided"
    ]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"p_stable": 0.9}, "most networks are stable"),
        ({"marginal_share": 0.8}, "exponent of zero"),
    ],
)
def test_a_row_says_which_premise_is_absent(columns, words):
    (row,) = claims.rarity(stable(-0.3 * SIZES, **columns), SERIES)
    assert (row.verdict, words in row.criterion) == ("undecided", True)


def test_the_main_claim_among_networks_that_stay_stable(rng):
    """The tori are all at the edge, and those that stay stable all below it."""
    torus = np.arange(5000) % 7 > 0
    lasting = np.where(torus, 1e-5, -0.1)
    data = population(np.where(torus, -0.01, -0.1), rng.random(5000), lambda_long=lasting)
    assert verdicts(claims.among_those_that_stay_stable("", data, 0.2, 1e-4, 0.004)) == [
        "fails",
        "fails",
    ]


def test_phases_of_an_orbit():
    states = np.array([[0.9, 0.1, 0.5, 0.3], [0.1, 0.9, 0.5, 0.4], [0.8, 0.2, 0.5, 0.5]])
    assert example.alternation(states).tolist() == [1, -1, 0, 0]


def test_a_dip_that_chance_explains_among_so_many_steps_is_no_failure():
    def verdict(steps):
        values = -1.0 - np.arange(steps + 1)
        values[-1] = values[-2] + 0.04  # 2.8 errors up
        sizes = [[N, 2] for N in range(4, 5 + steps)]
        return verdicts(claims.rarity(stable(values, N=range(4, 5 + steps)), {"2": sizes}))

    assert verdict(1) + verdict(9) == ["fails", "undecided"]


def test_a_fit_with_few_degrees_of_freedom_keeps_its_points_errors():
    """Two points fix a line, so at one of them the fit knows just what that point knows."""
    at_four = scaling.polynomial(stable([-1, -2], 0.07, N=[4, 6], dof=2), 1).predict(4)
    assert (at_four.error, at_four.dof) == pytest.approx((0.07, 2))


def test_the_difference_of_two_estimates(rng):
    one, other = rng.normal(size=4), rng.normal(0, 3, size=9)
    gap, welch = mean_of(one) - mean_of(other), stats.ttest_ind(one, other, equal_var=False)
    assert (gap.value / gap.se, gap.dof) == pytest.approx((welch.statistic, welch.df))


def test_small_gamma_is_small_among_the_stable_and_the_edge_ends_at_zero():
    """Chaotic networks outnumber the stable, and those with λ = 0.02 are as robust as any."""
    gammas = np.concatenate([np.linspace(0, 1, 1000), np.full(200, 0.1), np.full(9000, 50)])
    data = population(np.repeat([-0.02, 0.02, 0.3], [1000, 200, 9000]), gammas)
    fifth = list(small_gamma_rows(data, 0.2, 0.004))[3]
    assert (fifth["gamma_threshold"], fifth["edge_share"]) == pytest.approx((0.2, 0.5), abs=0.01)
