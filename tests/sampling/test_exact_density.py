"""Every sampler, through the real stages, on a stand-in for λ whose density is known exactly.

The first weight w of a row is Beta(1, k−1), so G = −(k−1)·Σ ln(1−w) is Gamma(N). The stand-in is
0.1·ln(2G). At N = 8 it is below 0 with probability 6e-8, and below −0.1 with 3e-11.
"""

import chain
import numba
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from edgechaos.analysis.errors import jackknifed, leave_one_out, log10_mean
from edgechaos.analysis.joint import Population
from edgechaos.config.schema import Descents
from edgechaos.models.maps import lyapunov
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.metropolis import CompiledLandscape, RandomNetworks, walk_ahead
from edgechaos.models.maps.objective import SIGNATURE, Objective
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.prior.mixes import SINGLE_MOVES
from edgechaos.sampling.landscape import Bias, Landscape
from edgechaos.stability import screened, tails, walks
from edgechaos.stability.collecting import Collecting
from edgechaos.stability.screened import walk_screened
from edgechaos.stability.stored import distinct

N, K = 8, 3


@numba.cfunc(SIGNATURE)
def stand_in(parameters, sources, weights, starts, count, N, k, start_length, out):
    for n in range(count):
        product = 1.0
        for row in range(N):
            product *= 1 - weights[(n * N + row) * k]
        total = -(k - 1) * np.log(product)
        # The parameters are the shares of −∞ and of NaN.
        chance = 1 - (1 - weights[n * N * k]) ** (K - 1)
        out[n] = (
            -np.inf
            if chance < parameters[0]
            else np.nan
            if 1 - chance < parameters[1]
            else 0.1 * np.log(2 * total)
        )


def solvable(prior=None, shares=(0.0, 0.0)):
    ensemble = RandomNetworks(prior or Prior.regular(N, K))
    return CompiledLandscape(ensemble, Objective(stand_in.address, np.array(shares)))


def cumulative(value):
    return stats.gamma(N).cdf(np.exp(10 * np.asarray(value)) / 2)


@pytest.fixture(autouse=True)
def _solvable(monkeypatch):
    monkeypatch.setattr(
        lyapunov, "exponent", lambda *_, **__: Objective(stand_in.address, np.zeros(2))
    )


FLAT = {"histogram": "flat", "min_evaluations": 300_000}
SAMPLERS = {
    "default": {"tail": {"population": 256}},
    "sloped": {"tail": {"population": 256}, "production": {"histogram": "sloped"}},
    "flat, the paper's moves": {"moves": "paper", "production": FLAT},
    "Wang-Landau": {"moves": "paper", "production": FLAT, "weights": {"method": "wang_landau"}},
}


@pytest.mark.parametrize("name", SAMPLERS)
def test_density_far_into_the_tail(name, tmp_path):
    row, bins = chain.sample(tmp_path, N, K, [-0.1, 0.3], replicas=12, **SAMPLERS[name])
    assert row.converged
    assert row.log10_p_err < 0.04
    assert abs(row.log10_p - np.log10(cumulative(0))) < 4 * row.log10_p_err
    exact = (cumulative(bins.lambda_hi) - cumulative(bins.lambda_lo)) / 0.01
    assert len(bins) == 40
    assert exact[0] < 1e-8
    assert (bins.density_err < 0.15 * bins.density).all()
    assert (abs(bins.density - exact) < 4.5 * bins.density_err).all()


class Misleading:
    """Screens that depend on the weights and the state, and have little to do with the stand-in."""

    def __init__(self, *_):
        pass

    def early(self, networks):
        return 0.3 * networks.weights[:, 1, 0] + 0.15, networks.weights[:, :, 0].copy()

    def onward(self, networks, states):
        return (networks.weights[:, :, 0] - 1.2 * states).sum(axis=1) + 0.3


def test_the_tail_with_screens(tmp_path, monkeypatch):
    monkeypatch.setattr(walks, "_SELDOM", 2)
    monkeypatch.setattr(screened, "ShortExponents", Misleading)
    test_density_far_into_the_tail("default", tmp_path)


@pytest.mark.parametrize("mix", [[1.0, 0, 0, 0], [0, 0, 0, 1.0]])
def test_screens_keep_the_density_whatever_they_let_pass(mix, rng):
    landscape, ceiling = solvable(), 0.2
    drawn = landscape.draw(300_000, rng)
    before, after = (drawn.take(drawn.values < ceiling) for _ in range(2))
    moved, _ = walk_screened(landscape, Misleading(), ceiling, after, 40, np.array(mix), rng)
    assert moved.mean() > 5
    assert stats.kstest(cumulative(after.values) / cumulative(ceiling), "uniform").pvalue > 1e-3
    assert stats.ttest_rel(*(x.members.weights[:, 1, 0] for x in (after, before))).pvalue > 1e-3
    assert (landscape.observable(after.members) == after.values).all()


@pytest.mark.parametrize("mix", [[1.0, 0, 0, 0], [0, 0, 0, 1.0]])
def test_proposals_made_ahead_are_those_of_a_plain_walk(mix, rng):
    """Counting a discarded proposal as a step would pile walkers up where few are accepted."""
    sources = [sorted((i + step) % N for step in range(1, K + 1)) for i in range(N)]
    landscape, ceiling = solvable(Prior.of_links(sources)), 0.2
    objective, moves, mix = landscape.observable, landscape.ensemble.prior.moves, np.array(mix)
    drawn = landscape.draw(300_000, rng)
    ahead, plain = (drawn.take(drawn.values < ceiling) for _ in range(2))
    moved = walk_ahead(objective, moves, ceiling, ahead.members, ahead.values, 20, mix, rng)
    assert stats.kstest(cumulative(ahead.values) / cumulative(ceiling), "uniform").pvalue > 1e-3
    usual = landscape.walk(plain, Bias.below(ceiling, mix), 20, rng).accepted.sum(axis=1)
    assert stats.ttest_rel(moved, usual).pvalue > 1e-3


@pytest.mark.parametrize("ahead", [0, 2])
def test_descents_from_the_prior(ahead, tmp_path, monkeypatch):
    monkeypatch.setattr(walks, "_SELDOM", ahead)
    monkeypatch.setattr(walks, "_AHEAD_FROM", 0)
    keys = {"sizes": [{"N": N, "k": K}], "descents": {"count": 100}}
    (descents,) = chain.tables(tmp_path, "descents", **keys)
    found = log10_mean(descents.p_stable.to_numpy())
    assert abs(found.value - np.log10(cumulative(0))) < 4 * found.se < 0.2


@numba.cfunc(SIGNATURE)
def never_stable(parameters, sources, weights, starts, count, N, k, start_length, out):
    """It falls towards 0.1 for ever."""
    for n in range(count):
        out[n] = 0.1 + weights[n * N * k]


def test_a_descent_that_is_stuck_gives_up_early(monkeypatch, rng):
    objective = Objective(never_stable.address, np.zeros(1))
    monkeypatch.setattr(lyapunov, "exponent", lambda *_, **__: objective)
    run = tails.from_the_prior(Dynamics(), Prior.regular(N, K), Descents(), True, rng)
    while not run.state.done:
        run.advance()
    assert tails.stable_share(run) == 0
    assert len(run.state.thresholds) < 25


def test_collected_draws_stand_for_the_density(rng):
    """At N = 3, 1.4 % of the networks are below 0. Of the others, few are kept."""
    sampler = Collecting(Dynamics(), Prior.regular(3, 2), 8000, 10**6, rng)
    while not sampler.state.done:
        sampler.advance()
    sample = sampler.sample()
    assert sample.size < 0.03 * sampler.draws
    columns = {
        "replica": sampler.state.groups,
        "lambda": sample.values,
        "log_mass": sample.log_mass,
    }
    drawn = Population.drawn(pd.DataFrame(columns))
    for value in (-0.05, 0, 0.01, 0.04, 0.15):
        found = jackknifed(drawn.mean(drawn["lambda"] < value, np.full(sample.size, True)))
        exact = stats.gamma(3).cdf(np.exp(10 * value) / 2)
        assert abs(found.value - exact) < 4 * found.se < 0.3 * exact


def test_automatic_window_follows_the_papers_rule(tmp_path):
    _, bins = chain.sample(tmp_path, N, K)
    assert 0.005 < bins.density.iloc[0] / bins.density[bins.lambda_lo == 0].item() < 0.03
    assert 0.01 <= bins.density.iloc[-1] / bins.density.max() < 0.08


def test_wang_landau_says_when_its_budget_ends_it(tmp_path):
    weights = {"method": "wang_landau", "max_evaluations": 5000}
    production = {"histogram": "flat", "max_evaluations": 10_000}
    row, _ = chain.sample(tmp_path, N, K, [-0.1, 0.3], weights=weights, production=production)
    assert not row.converged
    assert "did not converge" in (tmp_path / "log").read_text()


@pytest.mark.parametrize("kind", [Landscape, CompiledLandscape])
def test_minus_infinity_and_nan_fall_in_the_open_bins(kind, rng):
    landscape = kind(**vars(solvable(shares=(0.1, 0.2))))
    walkers = landscape.draw(400, rng)
    ensemble = Bias(np.array([-5.0, 5.0]), np.zeros(3), np.tile(SINGLE_MOVES, (3, 1)))
    visits = landscape.walk(walkers, ensemble, 1000, rng).visits
    assert (visits.sum(axis=1) == 1000).all()
    assert (abs(visits.mean(axis=0) - [100, 700, 200]) < 4 * stats.sem(visits)).all()


def test_stored_networks_stand_for_the_prior(tmp_path):
    keys = {"sizes": [{"N": N, "k": K}], "replicas": 10, "production": {"min_evaluations": 40_000}}
    (stored,) = chain.tables(tmp_path, "samples", **keys)
    mass = np.exp(stored.log_mass)
    for value in (0, 0.15):
        below, whole = (
            each.groupby(stored.replica).sum() for each in (mass * (stored["lambda"] < value), mass)
        )
        ratio = jackknifed(
            np.divide(*leave_one_out(np.column_stack([below, whole])).T) / cumulative(value)
        )
        assert abs(ratio.value - 1) < 4 * ratio.se < 0.5


def test_copies_of_a_network_add_up(rng):
    sample = solvable().draw(2, rng)
    merged = distinct(sample.take(np.array([0, 1, 0, 0])))
    assert dict(zip(merged.values, np.exp(merged.log_mass), strict=True)) == pytest.approx(
        {sample.values[0]: 1.5, sample.values[1]: 0.5}
    )
