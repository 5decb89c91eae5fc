"""Each claim can hold, fail, and be left undecided."""

import numpy as np
import pytest
from made_up import SERIES, SIZES, population, stable, table, verdicts

from edgechaos.analysis import claims, scaling
from edgechaos.analysis.joint import small_gamma_rows
from edgechaos.analysis.verdict import judged


def test_a_missing_number_decides_nothing():
    assert (
        verdicts([judged("", "", "", pair, low=0) for pair in [(np.nan, 1), (5, np.nan)]])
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
    data = stable(-6 * (SIZES / 20) ** power, error)
    assert verdicts(claims.laws(data, {**SERIES, "N-1": SERIES["2"]})) == [linear, quadratic]


def test_fits_agree_with_numpy(rng):
    errors = rng.uniform(0.5, 1, len(SIZES))
    data = stable(0.1 - 0.3 * SIZES - 0.01 * SIZES**2 + rng.normal(0, 0.01, len(SIZES)), errors)
    expected, covariance = np.polyfit(SIZES, data.log10_p, 2, w=1 / errors, cov="unscaled")
    fit = scaling.fit_table(data, SERIES).set_index("law").loc["quadratic"]
    assert [fit.c2, fit.c1, fit.c0] == pytest.approx(expected)
    assert [fit.c2_err, fit.c1_err, fit.c0_err] == pytest.approx(np.sqrt(np.diag(covariance)))


@pytest.mark.parametrize(
    ("density", "expected"),
    [([1, 2, 4, 8], "holds"), ([1, 8, 4, 16], "fails"), ([1, 1, 1, 1], "undecided")],
)
def test_increasing_density(density, expected):
    edges = np.linspace(-0.04, 0, 5)
    bins = table(lambda_lo=edges[:-1], lambda_hi=edges[1:], density=density, log10_density_err=0.02)
    assert verdicts(claims.increasing(bins)) == [expected]


@pytest.mark.parametrize(("mean", "expected"), [(0.3, "holds"), (-0.3, "fails"), (0, "undecided")])
def test_uniform_network(mean, expected):
    assert verdicts(
        claims.uniform_is_chaotic(table(**{"lambda": mean + np.array([-0.01, 0.01] * 4)}))
    ) == [expected]


@pytest.mark.parametrize(("slope", "expected"), [(-1, "holds"), (1, "fails")])
def test_small_gamma_at_the_edge(slope, expected, rng):
    values = rng.uniform(-0.1, 0, 5000)
    rows = small_gamma_rows(population(values, slope * values), 0.2)
    *small, _, everything = (
        claims.small_gamma_at_edge("", r["small"], (r["edge_share"], r["edge_share_err"]))
        for r in rows
    )
    assert set(verdicts(small)) == {expected}
    assert everything.verdict == "undecided"


@pytest.mark.parametrize(("spread", "expected"), [(10, "holds"), (1, "fails")])
def test_converse(spread, expected, rng):
    data = population(rng.uniform(-0.05, 0, 1000), rng.uniform(0, spread, 1000))
    assert claims.converse_is_false("", data, 0.2).verdict == expected


@pytest.mark.parametrize(
    ("count", "least", "expected"), [(5000, -1, "holds"), (5000, 1, "fails"), (50, 1, "undecided")]
)
def test_figure_5(count, least, expected, rng):
    data = population(rng.uniform(-0.1, 0, count), rng.uniform(least, 3, count))
    assert claims.figure_5_is_sampled("", data).verdict == expected


@pytest.mark.parametrize(
    ("gain", "expected"),
    [(50, ["holds", "fails"]), (0, ["fails", "holds"]), (0.69, ["fails", "fails"])],
)
def test_horizon(gain, expected):
    rows = table(
        **{"lambda": [0.2, -0.1] * 80},
        replica=np.arange(160) // 20,
        gamma_x2=1.0,
        gamma_x4=1.0 + gain,
    )
    assert verdicts(claims.horizon(rows)) == expected


@pytest.mark.parametrize(
    ("shares", "expected"),
    [([1] * 8, "holds"), ([0] * 8, "fails"), ([1] * 7, "undecided"), ([0, 1] * 4, "undecided")],
)
def test_annealing(shares, expected):
    assert verdicts(claims.annealing(table(edge_share=shares))) == [expected]
