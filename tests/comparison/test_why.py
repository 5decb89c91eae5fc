"""Teams, the ladder of nulls, and links and genes against their likes."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from edgechaos.comparison import ladder, parts
from edgechaos.comparison.quantities import LAMBDA
from edgechaos.comparison.ranking import Ranking
from edgechaos.comparison.teams import best_split
from edgechaos.network import Links


def signed_links(nodes, inputs, rng, teams=None):
    sources = [sorted(rng.choice(nodes, inputs, replace=False)) for _ in range(nodes)]
    if teams is None:
        return Links.of(
            sources, rng.choice([1, -1, 0], (nodes, inputs), p=[0.45, 0.45, 0.1]).tolist()
        )
    return Links.of(sources, [[teams[j] * teams[i] for j in row] for i, row in enumerate(sources)])


def fewest_frustrated(links):
    """Exactly, as an integer program over each node's team and each link's frustration."""
    pairs = [
        (j, i, sign) for j, i, sign in zip(links.sources, links.targets, links.signs, strict=True)
    ]
    pairs = [(j, i, sign) for j, i, sign in pairs if sign and j != i]
    rows, lows = np.zeros((2 * len(pairs), links.nodes + len(pairs))), []
    for n, (j, i, sign) in enumerate(pairs):
        for row, side in ((2 * n, 1), (2 * n + 1, -1)):
            rows[row, [j, i, links.nodes + n]] = side, -side * sign, 1
            lows.append(side if sign < 0 else 0)
    costs = np.r_[np.zeros(links.nodes), np.ones(len(pairs))]
    constraints = optimize.LinearConstraint(rows, lows)
    return round(optimize.milp(costs, constraints=constraints, integrality=1, bounds=(0, 1)).fun)


@pytest.mark.parametrize(("nodes", "inputs"), [(5, 3), (16, 3), (24, 2), (40, 1)])
def test_the_search_finds_the_least_frustration(nodes, inputs, rng):
    for _ in range(3):
        links = signed_links(nodes, inputs, rng)
        split = best_split(links, rng)
        fits = links.signs * split.teams[links.sources] * split.teams[links.targets]
        assert split.frustrated == (fits[links.sources != links.targets] < 0).sum()
        assert split.frustrated == fewest_frustrated(links)


def test_planted_teams_are_found_in_a_large_sparse_wiring(rng):
    teams = np.where(rng.random(3000) < 0.6, 1, -1)
    split = best_split(signed_links(3000, 2, rng, teams), rng)
    assert split.frustrated == 0
    assert (split.teams == teams).all()


def ranked(value, centre, spread):
    values = np.r_[value, np.linspace(centre - spread, centre + spread, 199)]
    table = {"lambda_mean": values, "lambda_mean_err": 0.0, "member": range(200)}
    return Ranking.of(LAMBDA, pd.DataFrame(table), 2)


@pytest.mark.parametrize(
    ("wiring", "teams", "expected"),
    [
        ((0, 0.2), (-2, 0.2), ("teams", True)),
        ((-1.9, 0.3), (-2, 0.2), ("wiring", True)),
        ((-1.2, 0.1), (-1.6, 0.1), ("teams", False)),
        ((0, 0.2), (-0.5, 0.2), ("none", False)),
        ((0, 5), (-0.1, 5), ("none", False)),  # ordinary only because the nulls spread widely
    ],
)
def test_a_rung_explains_if_its_nulls_come_to_the_wiring(wiring, teams, expected):
    rungs = {"wiring": ranked(-2, *wiring), "teams": ranked(-2, *teams)}
    assert ladder.explanation(ranked(-2, 0, 0.2), rungs)[:2] == expected


def test_teams_that_fit_no_better_than_chance_are_no_rung():
    of_rewirings = np.linspace(0.2, 0.3, 199)
    assert ladder.has_teams(np.r_[0.1, of_rewirings])
    assert not ladder.has_teams(np.r_[0.21, of_rewirings])
    assert not ladder.has_teams(np.zeros(200))
    assert not ladder.has_teams(np.full(200, np.nan))


def test_a_part_stands_out_against_its_own_place_and_seldom_by_luck(rng):
    """The usual shift falls as one over the inputs, as it does in networks."""
    places = np.repeat(np.arange(6), np.arange(1, 7))

    def shifts():
        return rng.lognormal(0, 0.3, len(places)) / (1 + places)

    def table(own):
        nulls = [[places, shifts()] for _ in range(199)]
        return parts.ranked(pd.DataFrame({"part": range(len(own)), "knockout": own}), places, nulls)

    assert sum(table(shifts()).stands_out.any() for _ in range(60)) <= 5
    own = 1 / (1.0 + places)
    own[-1] *= 5
    found = table(own)
    assert found.part[found.stands_out].tolist() == [found.part[0]] == [len(own) - 1]
    assert found.knockout[0] < found.knockout.max()
