"""The distance from the edge and its law in N, on networks whose answers are known."""

import numpy as np
import pandas as pd
import pytest
from made_up import SERIES, SIZES, population, stable, table, verdicts

from edgechaos.analysis import claims, distance
from edgechaos.figures import distance as figure
from edgechaos.models.maps.networks import Networks
from edgechaos.sampling.sample import Sample
from edgechaos.stability.fair import favouring_depth

REPLICAS = 8


def followed(means, rng, count=1000, **columns):
    """Exponential distances with these means at SIZES. γ has nothing to do with them."""
    parts = []
    for N, mean in zip(SIZES, means, strict=True):
        exponents = -rng.exponential(mean, count)
        own = {"lambda": exponents, "lambda_long": exponents, "gamma": rng.random(count)}
        replica = np.arange(count) % REPLICAS
        parts.append(table(N=N, **own | columns, log_mass=0.0, replica=replica))
    return pd.concat(parts)


def tables(orbits, **columns):
    return distance.tables(stable(-0.3 * SIZES, **columns), orbits, SERIES, 0.2, 1e-9, REPLICAS)


@pytest.mark.parametrize(("power", "expected"), [(-1, "holds"), (0, "fails"), (-0.25, "undecided")])
def test_the_exponent_and_its_verdicts(power, expected, rng):
    means, fits, _ = tables(followed(0.2 * SIZES ** float(power), rng, 4000))
    assert (abs(fits.exponent - power) < 3 * fits.exponent_err).all()
    assert fits.factor.tolist() == pytest.approx([0.2, 0.2], rel=0.25)
    assert verdicts(claims.narrowing(means, SERIES)) == [expected] * 2


def test_two_errors_of_the_exponent_cover_the_truth(rng):
    fits = pd.concat(tables(followed(0.2 / SIZES, rng, 400))[1] for _ in range(20))
    misses = abs(fits.exponent + 1) / fits.exponent_err
    assert (misses < 2).mean() >= 0.9
    assert misses.std() > 0.25  # nor are they far too wide


def test_a_fall_that_levels_off_is_no_law(rng):
    means, _, _ = tables(followed([0.16, 0.07, 0.05, 0.05, 0.05, 0.05], rng, 4000))
    assert "holds" not in verdicts(claims.narrowing(means, SERIES))


@pytest.mark.parametrize("column", ["converged", "p_stable"])
def test_sizes_that_lack_a_premise_are_left_out(column, rng):
    """With them the distance would seem to fall."""
    unfit = {"converged": SIZES > 6, "p_stable": np.where(SIZES > 6, 0.1, 0.9)}[column]
    means, fits, _ = tables(followed([5, 1, 0.1, 0.1, 0.1, 0.1], rng, 8000), **{column: unfit})
    assert fits.points.tolist() == [4, 4]
    row = distance.approaches("", means, distance.ALL)
    assert (row.verdict, row.statistic[-14:]) == ("fails", "from N=8 to 20")
    assert distance.approaches("", means[means.N < 14], distance.ALL).verdict == "undecided"


def test_only_the_long_run_counts_and_small_is_among_those_that_stay_stable():
    """Tori have the least γ here, and the short λ of the others is misleading."""
    long_run = np.repeat([1e-5, 0.2, -0.3, -0.1], [400, 100, 100, 400])
    data = population(np.full(1000, -0.01), np.arange(1000.0), lambda_long=long_run)
    found = distance.mean_distances(data, 0.2, 1e-4)
    assert (found["distance"], found["small_distance"]) == pytest.approx((0.14, 0.3))


@pytest.mark.parametrize(
    ("columns", "count", "measured"),
    [
        ({"lambda_long": 0.0}, 100, [False, False]),
        ({"lambda_long": -np.inf}, 100, [False, False]),
        ({"gamma": np.nan}, 100, [True, False]),
        ({}, 16, [True, False]),
        ({}, 0, [False, False]),
    ],
    ids=["tori", "superstable", "no gamma", "few", "none"],
)
def test_what_cannot_be_measured_decides_nothing(columns, count, measured, rng):
    found = tables(followed(0.2 / SIZES, rng, count, **columns))
    rows = [distance.approaches("", found[0], group) for group in distance.GROUPS]
    assert [np.isfinite(row.estimate.value) for row in rows] == measured
    assert rows[1].verdict == "undecided"
    if count == 0:
        figure.draw(*found, SERIES).draw_without_rendering()


def test_favouring_depth_leaves_every_expected_mass_as_it_is(rng):
    values = np.array([0.1, -0.001, -0.01, -0.1, -1, -np.inf])
    mass = np.array([9, 0.5, 0.3, 0.15, 0.045, 0.005])
    links = np.arange(6).reshape(6, 1, 1)
    sample = Sample(Networks.of(links, links), values, np.log(mass))
    found, times = np.zeros(6), np.zeros(6)
    for _ in range(1000):
        chosen = favouring_depth(sample, 4, rng)
        found[chosen.members.sources.ravel()] += np.exp(chosen.log_mass) / 1000
        times[chosen.members.sources.ravel()] += 1
    assert found == pytest.approx([0, *mass[1:]], rel=0.1)
    assert times[-1] > 500  # by mass alone it would be 20
