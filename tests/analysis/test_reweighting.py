from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from edgechaos.analysis.convergence import Evidence, assess
from edgechaos.analysis.errors import leave_one_out, standard_error
from edgechaos.analysis.joint import Population, joint_density, small_gamma_rows
from edgechaos.analysis.reweighting import Tallies, density, stable_fraction

EDGES = np.array([-0.2, -0.1, 0, 0.1, 0.2])
MASS = np.array([1e-250, 1e-220, 1e-200, 0.2, 0.7, 0.1])
HEALTHY = Evidence([50] * 8, True, 0)


def tallies(rng):
    return Tallies(EDGES, -np.log(MASS) + 2000, rng.poisson(200, (8, 2, 4, 6)), None, -0.1)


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
    assert "round trips" in advice(tallies(rng), Evidence([10] * 8, True, 0))
    assert "round trips" in advice(tallies(rng), Evidence([50] * 7 + [0], True, 0))
    assert "weights.max_evaluations" in advice(
        tallies(rng), replace(HEALTHY, weights_converged=False)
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
    fifth = next(row for row in small_gamma_rows(population, 0.2) if row["small"] == 0.2)
    assert abs(fifth["edge_share"] - 0.9) < 4 * fifth["edge_share_err"] < 0.02
    assert fifth["gamma_threshold"] == pytest.approx(0.2, abs=0.016)
