from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from made_up import stable, table

from edgechaos.analysis import joint, long_run
from edgechaos.analysis.convergence import Evidence, assess
from edgechaos.analysis.cross_check import compare
from edgechaos.analysis.errors import Estimate, leave_one_out, log10_mean, standard_error
from edgechaos.analysis.joint import Population, joint_density, small_gamma_rows
from edgechaos.analysis.reweighting import Tallies, density, stable_fraction

EDGES = np.array([-0.2, -0.1, 0, 0.1, 0.2])
MASS = np.array([1e-250, 1e-220, 1e-200, 0.2, 0.7, 0.1])
HEALTHY = Evidence(True, False, False, 0)


def tallies(rng, replicas=8, trips=50):
    visits = rng.poisson(2000, (replicas, 2, 4, 6))
    return Tallies(EDGES, -np.log(MASS) + 2000, visits, None, -0.1, [trips] * replicas, 2)


def advice(data, evidence=HEALTHY, max_error=0.1):
    verdict = assess(data, evidence, [-0.2, 0.2], 100, max_error)
    assert verdict["converged"] == (verdict["advice"] == "")
    return verdict["advice"]


def test_jackknife_of_a_mean_is_its_standard_error(rng):
    values = rng.normal(size=9)
    means = leave_one_out(values) / leave_one_out(np.ones(9))
    assert standard_error(means) == pytest.approx(values.std(ddof=1) / 3)


def test_errors_match_the_scatter_where_weights_overflow(rng):
    rows = pd.DataFrame(stable_fraction(tallies(rng)) for _ in range(500))
    assert abs(rows.log10_p.mean() + 200) < 4 * rows.log10_p.sem()
    assert rows.log10_p.std() / np.sqrt((rows.log10_p_err**2).mean()) == pytest.approx(
        1, abs=4 / np.sqrt(1000)
    )


def test_an_unvisited_bin_is_unmeasured(rng):
    data = tallies(rng)
    data.visits[..., 1] = 0
    bins = pd.DataFrame(density(data, data.window([-0.2, 0.2])))
    assert (
        bins.density.isna().tolist()
        == bins.density_err.isna().tolist()
        == [True, False, False, False]
    )
    assert bins.density[2:].tolist() == pytest.approx([2, 7], rel=0.05)
    assert "1 stable bins" in advice(data)


def test_the_tail_gives_the_shape_and_the_walk_the_mass(rng):
    walked = tallies(rng)
    spliced = replace(walked, tail=np.tile([1.0, 3, 99, 0, 0, 0], (8, 1)))
    total = np.logaddexp.reduce(walked.log_mass[0, :2])
    assert spliced.log_mass[0, :2] == pytest.approx(total + np.log([0.25, 0.75]))
    assert (spliced.log_mass[:, 2:] == walked.log_mass[:, 2:]).all()


def test_each_criterion_of_convergence_can_fail(rng):
    assert advice(tallies(rng)) == ""
    assert "round trips" in advice(tallies(rng, trips=10))
    assert "round trips" in advice(replace(tallies(rng), round_trips=[50] * 7 + [0]))
    assert "weights.max_evaluations" in advice(
        tallies(rng), replace(HEALTHY, bias_converged=False, pilots_out_of_budget=True)
    )
    assert "tail.max_evaluations" in advice(tallies(rng), replace(HEALTHY, tails_out_of_budget=1))
    assert "error of log10 P" in advice(tallies(rng), max_error=1e-4)
    stray, drifting = tallies(rng), tallies(rng)
    stray.visits[3, ..., 2] *= 2
    drifting.visits[:, 1, :, 2] *= 2
    assert "replicas disagree" in advice(stray)
    assert "halves" in advice(drifting)


def test_joint_density_undoes_the_sampling_bias(rng):
    """Three bins are sampled equally often, and have probabilities 0.001, 0.009 and 0.99."""
    bins = pd.DataFrame(
        {
            "lambda_lo": [-0.1, -0.05, 0],
            "lambda_hi": [-0.05, 0, 0.05],
            "log_mass": np.log([0.001, 0.009, 0.99]),
        }
    )
    jackknife = pd.concat(bins.assign(left_out=n) for n in range(-1, 10))
    values = rng.uniform(-0.1, 0.05, 30_000)
    gammas = rng.uniform(0, 1, 30_000) + 50 * (values > 0)
    networks = pd.DataFrame(
        {"lambda": values, "gamma": gammas, "log_mass": 0.0, "replica": np.arange(30_000) % 10}
    )
    population = Population.reweighted(networks, jackknife)
    cells = joint_density(population)
    mass = cells.density * (cells.lambda_hi - cells.lambda_lo) * (cells.gamma_hi - cells.gamma_lo)
    assert mass.groupby(cells.lambda_lo).sum().tolist() == pytest.approx([0.001, 0.009, 0.99])
    fifth = next(row for row in small_gamma_rows(population, 0.2, 0) if row["small"] == 0.2)
    se = Estimate.read(fifth, "edge_share").se
    assert abs(fifth["edge_share"] - 0.9) < 4 * se < 0.03  # a fifth of 10,000 networks gives 0.007
    assert fifth["gamma_threshold"] == pytest.approx(0.2, abs=0.016)


@pytest.mark.parametrize("replicas", [2, 3, 8])
@pytest.mark.parametrize("mixed", [True, False])
def test_two_errors_cover_95_percent(replicas, mixed, rng):
    """Walkers that have made few round trips share the luck of their replica's pilot."""
    rows = []
    for _ in range(600):
        data = tallies(rng, replicas, 50 if mixed else 3)
        luck = rng.normal(1, 0 if mixed else 0.1, (replicas, 1, 1))
        data.visits[..., 2] = data.visits[..., 2] * luck
        rows.append(stable_fraction(data))
    rows = pd.DataFrame(rows)
    covered = ((rows.log10_p + 200).abs() <= 2 * rows.log10_p_err).mean()
    assert covered == pytest.approx(0.96, abs=4 * np.sqrt(0.95 * 0.05 / 600))


def test_nothing_is_measured_without_a_round_trip(rng):
    data = tallies(rng, trips=0)
    assert np.isnan(stable_fraction(data)["p_stable"])
    assert np.isnan(density(data, data.window(None))["density"]).all()
    bins = pd.DataFrame(
        {"lambda_lo": -1, "lambda_hi": 0, "log_mass": np.nan, "left_out": [-1, 0, 1]}
    )
    networks = pd.DataFrame({"lambda": -0.01, "gamma": 1, "log_mass": 0.0, "replica": [0, 1]})
    rows = small_gamma_rows(Population.reweighted(networks, bins), 0.2, 0)
    assert np.isnan([row["edge_share"] for row in rows]).all()


def test_the_mass_outside_the_window(rng):
    verdict = assess(tallies(rng), HEALTHY, [-0.2, 0.1], 100, 0.1)
    assert verdict["mass_outside_window"] == pytest.approx(0.8, abs=0.01)


@pytest.mark.parametrize(
    ("p_stable", "length", "trips", "by_chance"),
    [(1e-5, 1, 32, True), (1e-5, 10, 320, False), (1e-9, 1, 32, False), (1e-3, 0.01, 32, False)],
    ids=["short", "long enough", "led by its bias", "quick"],
)
def test_a_walk_no_better_than_draws_must_be_long(p_stable, length, trips, by_chance, rng):
    """As under the Rulkov map: 50,000 steps to a round trip, 2 % of them at the peak of D."""
    mass = np.array([0.1 * p_stable, 0.9 * p_stable, 1e-4, 0.9, 0.1])
    time = np.array([0.01, 0.09, 0.88, 0.018, 0.002])
    visits = rng.poisson(1e5 * length * time, (4, 2, 8, 5))
    edges = np.array([-0.1, 0, 0.1, 0.2])
    data = Tallies(edges, np.log(time / mass), visits, None, 0.0, [trips] * 4, 8)
    verdict = assess(data, HEALTHY, None, 100, 0.1)
    assert (verdict["converged"], "by chance" in verdict["advice"]) == (not by_chance, by_chance)


def test_advice_asks_for_budget_only_where_budget_ran_out(rng):
    empty, none = tallies(rng), tallies(rng)
    empty.visits[..., 1] = none.visits[..., :3] = 0
    stuck = replace(HEALTHY, bias_converged=False)
    assert "raise" not in advice(empty) + advice(none, stuck)
    assert "narrow" in advice(empty)
    assert assess(empty, HEALTHY, [-0.1, 0.2], 100, 0.1)["converged"]
    assert "weights.max_evaluations" in advice(none, replace(stuck, pilots_out_of_budget=True))


def test_networks_within_a_bin_count_by_their_stored_mass():
    bins = pd.DataFrame(
        {"lambda_lo": -0.1, "lambda_hi": 0, "log_mass": -3.0, "left_out": [-1, 0, 1]}
    )
    networks = pd.DataFrame(
        {"lambda": -0.05, "log_mass": np.log([1, 3, 4]) - 900, "replica": [0, 0, 1]}
    )
    mass = Population.reweighted(networks, bins).mass / np.exp(-3)
    assert mass == pytest.approx(np.array([[1 / 8, 3 / 8, 1 / 2], [0, 0, 1], [1 / 4, 3 / 4, 0]]))


def test_networks_with_and_without_their_own_start_can_be_stored_together():
    bins = table(lambda_lo=-1, lambda_hi=0, log_mass=0.0, left_out=[-1, 0, 1])
    fixed = table(**{"lambda": -0.5}, gamma=1.0, log_mass=0.0, replica=[0, 1])
    random = fixed.assign(variant="random", x0=[np.zeros(2), np.ones(2)])
    *_, networks = joint.tables(bins, pd.concat([fixed, random], ignore_index=True), 0.2, 0.004)
    assert pa.array(networks.x0.to_numpy()).to_pylist() == [None, None, [0, 0], [1, 1]]


def test_long_run_shares_count_networks_by_their_mass():
    followed = table(
        replica=[0] * 5 + [1] * 5,
        lambda_long=[-0.01, -5e-5, 5e-5, 0.01, np.nan] * 2,
        log_mass=np.log([5, 1, 2, 1, 1] * 2),
    )
    row = long_run.table(stable([-3], N=10), followed, 1e-4, 2).iloc[0]
    assert [row.stable_share, row.marginal_share, row.chaotic_share] == pytest.approx(
        [0.5, 0.3, 0.2]
    )
    assert row.stable_share_err > 0.1  # the replicas agree exactly, but ten networks are few


def test_the_cross_check_in_normal_deviates():
    ours, none = stable([-1.9], 0.02, N=10, p_stable_upper=np.nan), table(p_stable=[])
    row = compare(ours, table(draws=[1_000_000], stable=10_000), none).iloc[0]
    assert row.method == "direct"
    assert row.direct_log10_p_err == pytest.approx(np.log10(1.01), rel=0.01)
    assert row.z == pytest.approx(0.1 / np.hypot(0.02, 0.00432), rel=0.01)
    assert row.disagrees
    few = ours.assign(dof=1, log10_p_err=0.14)
    assert compare(few, table(draws=[1e6], stable=1e4), none).z[0] < 2
    assert compare(ours, table(draws=[1e6], stable=4), none).empty


@pytest.mark.parametrize("expected_hits", [8, 15, 50])
def test_a_check_with_few_hits_raises_no_more_false_alarms(expected_hits, rng):
    sizes, none = np.arange(4000), table(p_stable=[])
    ours = stable(
        [np.log10(expected_hits / 1e6)] * len(sizes), 1e-4, N=sizes, p_stable_upper=np.nan
    )
    direct = table(N=sizes, draws=1e6, stable=rng.poisson(expected_hits, len(sizes)))
    assert (abs(compare(ours, direct, none).z) > 2.576).mean() < 0.015


@pytest.mark.parametrize(("spread", "method"), [(0.1, "splitting"), (3, "direct")])
def test_the_check_is_the_more_precise_method(spread, method):
    descents = table(p_stable=1e-5 * np.exp(np.linspace(-spread, spread, 10)))
    early, late = table(draws=[0], stable=0), table(draws=[1_000_000], stable=12)
    ours = stable([-5], 0.06, N=10, p_stable_upper=np.nan)
    row = compare(ours, early, descents, late).iloc[0]
    assert row.method == method
    assert row.check_log10_p_err <= row.direct_log10_p_err == pytest.approx(0.125, abs=0.001)


@pytest.mark.parametrize(("truth", "disagrees"), [(-9, False), (-8, True), (np.nan, False)])
def test_rare_cases_are_checked_by_their_descents(truth, disagrees):
    ours = stable([-9], 0.03, N=10, p_stable_upper=np.nan)
    descents = table(p_stable=10.0**truth * np.linspace(0.5, 1.5, 10))
    row = compare(ours, table(draws=[0], stable=0), descents).iloc[0]
    assert (row.method, row.disagrees) == ("splitting", disagrees)
    assert row.check_log10_p == pytest.approx(truth, nan_ok=True)
    assert np.isnan(row.direct_log10_p)


@pytest.mark.parametrize("width", [0.3, 1.0, 1.5])
def test_the_error_of_skewed_descents_covers(width, rng):
    draws = rng.lognormal(-(width**2) / 2, width, (2000, 10))
    covered = np.mean([abs(e.value) <= 2 * e.error for e in map(log10_mean, draws)])
    assert covered == pytest.approx(0.95, abs=0.035)


@pytest.mark.parametrize("tail", [False, True])
def test_errors_of_the_density_match_its_scatter(tail, rng):
    def bins():
        data = replace(tallies(rng), tail=rng.gamma(100, size=(8, 6)) if tail else None)
        return pd.DataFrame(density(data, data.window([-0.2, 0.2])))

    for _, own in pd.concat(bins() for _ in range(300)).groupby("lambda_lo"):
        logs = Estimate.read(own.assign(log10_density=np.log10(own.density)), "log10_density")
        for each in (logs, Estimate.read(own, "density")):
            scale = each.value.abs().mean()
            ratio = (each.value / scale).std() / np.sqrt(((each.se / scale) ** 2).mean())
            assert ratio == pytest.approx(1, abs=4 / np.sqrt(600))


def test_solid_bins_of_a_skewed_tail_cover_as_stated(rng):
    """Replicas that all miss the rare high value look solid, and their jackknife is too small."""

    def deepest(width=1.4):
        tail = np.full((8, 6), 1e6)
        tail[:, 1] = 1 if width is None else rng.lognormal(-(width**2) / 2, width, 8)
        data = replace(tallies(rng), tail=tail, splice=0.0)
        return pd.DataFrame(density(data, np.array([1])))

    truth, found = deepest(None).density.item(), pd.concat(deepest() for _ in range(600))
    solid = found[found.effective_replicas >= 2.5]
    covered = np.log10(solid.density / truth).abs() <= 2 * solid.log10_density_err
    assert covered.mean() == pytest.approx(0.95, abs=0.04)
