"""Periods that are known exactly, and verdicts that are known by construction."""

import numpy as np
import pandas as pd
import pytest
from made_up import table

from edgechaos.models.maps.dynamics import Dynamics, Formula
from edgechaos.models.maps.networks import Networks
from edgechaos.studies.models import oscillation
from edgechaos.studies.models.periods import final_periods

SIZES = (20, 60, 180)
COUNT = 400


@pytest.mark.parametrize(
    ("a", "signs", "start", "period"),
    [
        (3, (1, 1), (0.5, 0.5), 1),
        (3, (1, 1), (0.5, -0.5), 2),
        (3, (1, -1), (0.5, 0.5), 4),
        (0.999, (1, -1), (0.5, 0.5), 1),
    ],
    ids=["switch", "flicker", "negative loop", "the same, dying out over thousands of steps"],
)
def test_the_period_of_two_genes_that_regulate_each_other(a, signs, start, period):
    genes = Dynamics(a, epsilon=1, map=Formula.of("tanh(a*x)", {}, None), inhibition=0.5)
    pair = Networks.of([[[1], [0]]], np.reshape(signs, (1, 2, 1)), [start])
    assert final_periods(genes, 20_000, pair).tolist() == [period]


def judged(rng, kinds, p_stable=0.01):
    """``kinds(N)`` lists equally common kinds of network, each as its period, distance and γ."""
    parts = []
    for N in SIZES:
        period, depth, gamma = np.repeat(kinds(N), COUNT, axis=0).T
        columns = {"lambda": -0.01, "lambda_long": -depth * rng.uniform(0.9, 1.1, len(depth))}
        columns |= {"gamma": gamma + rng.random(len(depth)), "period": period, "log_mass": 0.0}
        parts.append(table(N=N, replica=np.arange(len(depth)) % 50, **columns))
    models = table(N=SIZES, p_stable=p_stable, converged=True, edge_width=0.04)
    groups = oscillation.table(models, pd.concat(parts), small=0.2, threshold=3e-4)
    largest = groups[groups.N.eq(SIZES[-1])]
    rows = oscillation.mostly_at_edge(largest), oscillation.approaches("k=2", groups)
    return largest.set_index("among"), [row.verdict for row in rows]


def test_the_two_kinds_are_reported_apart(rng):
    """The robust fifth is the first two kinds. Among those that oscillate, it is the second."""
    kinds = [(2, 0.8, 0), (6, 0.4, 0), *[(1, 0.5, 5)] * 4, *[(np.nan, 0.02, 5)] * 4]
    groups, _ = judged(rng, lambda _: [*kinds, (np.nan, 0, -9)])  # a torus counts for nothing
    expected = {
        "stopped": (0.5, 0.56, 0),
        "oscillating": (0.5, 0.096, 0.8),
        "small γ, stopped": (0.5, 0.8, 0),
        "small γ, oscillating": (0.5, 0.4, 0),
        "oscillation required": (0.2, 0.4, 0),
    }
    for name, values in expected.items():
        found = groups.loc[name, ["share", "distance", "edge_share"]].tolist()
        assert found == pytest.approx(values, rel=0.01), name


@pytest.mark.parametrize(
    ("kinds", "expected"),
    [
        (lambda N: [(1, 0.5, 0), (6, 2 / N, 1)], "holds"),
        (lambda _: [(1, 0.5, 0), (6, 0.5, 1)], "fails"),
        (lambda _: [(1, 0.5, 0), (6, 0.5, 1), (np.nan, 0, 9)], "fails"),
        (lambda N: [(4, 2 / N, 0), (6, 0.5, 1)], "undecided"),
        (lambda N: [(2, 0.5, 0), (6, 2 / N, 1)], "undecided"),
        (lambda _: [(1, 0.5, 0), (np.nan, 0, 1)], "undecided"),
        (lambda _: [(1, 0.01, 0), (2, 0.01, 1)], "undecided"),
    ],
    ids=[
        "brings the result back",
        "changes nothing",
        "nor do fragile tori",
        "only if period 4 counts",
        "only if period 2 does not",
        "only tori move",
        "nothing moves",
    ],
)
def test_requiring_an_oscillation(kinds, expected, rng):
    assert judged(rng, kinds)[1] == [expected] * 2


def test_no_verdict_on_oscillation_where_most_networks_are_stable(rng):
    assert judged(rng, lambda N: [(6, 2 / N, 1)], p_stable=0.9)[1] == ["undecided"] * 2
