"""The rank test and its words, on made-up measurements."""

import numpy as np
import pandas as pd
import pytest

from edgechaos.comparison import wording
from edgechaos.comparison.budget import Budget, question_of
from edgechaos.comparison.quantities import named
from edgechaos.comparison.ranking import Ranking
from edgechaos.models.map_model import MapModel
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.network import Network

BUDGET = Budget("degrees", 199, None, 100_000, 1e-4, "all", seed=0)
QUESTION = question_of(MapModel(Network(("a", "b"), ((1,), (0,)), None, None), Dynamics()), BUDGET)
BY_NAME = named([])
NULL = np.linspace(1, 2, 199)


def measured(quantity, value, null, stable=100):
    values = np.array([value, *null])
    columns = {quantity: values, f"{quantity}_err": 0.02, "member": np.arange(len(values))}
    return pd.DataFrame(
        {**columns, "keep": "degrees", "draws": 1000, "stable": stable, "escaped": 0}
    )


def judged(quantity, value, null, stable=100, elsewhere=None):
    table = measured(quantity, value, null, stable)
    ranking = Ranking.of(BY_NAME[quantity], table, width=2)
    return ranking, wording.answer(ranking, table, QUESTION, elsewhere or {})


def test_only_the_extreme_of_199_is_firm():
    ranking, line = judged("lambda_mean", -2.44, -NULL)
    assert (ranking.verdict, ranking.rank, ranking.p_value) == ("lower", 0, 0.01)
    assert "mean λ −2.44 ± 0.02; rewirings −1.98 to −1.02; lower than all 199 (p = 0.01)" in line
    ranking, line = judged("lambda_mean", 1.997, NULL)
    assert (ranking.verdict, ranking.rank, ranking.p_value) == ("undecided", 198 / 199, 0.02)
    assert "higher than 198 of 199 (p = 0.02): undecided" in line


@pytest.mark.parametrize("rewirings", [199, 399, 999])
def test_at_most_a_twentieth_of_exchangeable_wirings_get_any_verdict(rewirings, rng):
    """Each of a pool takes its turn as the wiring, so the share is exact."""
    pools = {quantity: 1 + 100 * rng.random(rewirings + 1) for quantity in BY_NAME}
    extremes = {n for pool in pools.values() for n in np.argsort(pool)[np.r_[:10, -10:0]]}
    firm = sum(
        any(judged(q, pool[n], np.delete(pool, n))[0].is_firm for q, pool in pools.items())
        for n in extremes
    )
    assert 0.03 <= firm / (rewirings + 1) <= 0.05


@pytest.mark.parametrize(
    ("quantity", "value", "null"),
    [
        ("knockout", 3e-16, 1e-16 * NULL),
        ("knockout", 0.0, 1e-16 * NULL),
        ("lambda_mean", -3.49 - 1e-12, -3.49 + 1e-13 * NULL),
        ("lambda_mean", -np.inf, np.full(199, -np.inf)),
        ("gamma_median", -900, -300 * NULL),
        ("log10_p", 0, np.zeros(199)),
    ],
)
def test_ties_and_rounding_noise_give_no_verdict(quantity, value, null):
    ranking, line = judged(quantity, value, null)
    assert (ranking.verdict, ranking.p_value) == ("undecided", 1)
    assert "tied with all 199" in line
    assert "nan" not in line


def test_rewirings_without_a_value_are_not_counted():
    ranking, line = judged("gamma_median", 0, np.where(NULL < 1.5, NULL, np.nan))
    assert (ranking.verdict, ranking.p_value) == ("undecided", 0.02)
    assert "too few rewirings have a value" in line
    ranking, line = judged("gamma_median", 0, np.where(NULL < 1.02, NULL, np.nan))
    assert ranking.verdict == "unmeasured"
    assert "only 4 rewirings have enough stable draws" in line


def test_rare_stability_is_ranked_only_against_common_stability():
    ranking, line = judged("log10_p", -3, np.full(199, -np.inf), stable=[1] + [0] * 199)
    assert ranking.verdict == "unmeasured"
    assert "too rare" in line
    ranking, line = judged("log10_p", -np.inf, np.full(199, -1), stable=[0] + [100] * 199)
    assert ranking.verdict == "lower"
    assert "0 % (0 of 1,000); rewirings 10 % to 10 %" in line


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (0.5, "survives at a = 6"),
        (1.008, "points the same way at a = 6, but not firmly (lower than 197 of 199, p = 0.03)"),
        (1.5, "is gone at a = 6 (lower than 99 of 199 and tied with 1, p = 1)"),
        (1.99, "points the OTHER way at a = 6, but not firmly (higher than 196 of 199"),
        (3, "is REVERSED at a = 6"),
    ],
)
def test_a_verdict_says_which_way_it_points_at_another_gain(value, words):
    elsewhere = {6: judged("lambda_mean", value, NULL)[0]}
    assert words in judged("lambda_mean", 0.5, NULL, elsewhere=elsewhere)[1]
