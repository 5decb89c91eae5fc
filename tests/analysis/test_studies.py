import numpy as np
import pandas as pd
import pytest
from made_up import CASE, SERIES, SIZES, population, shares, stable, table, verdicts

from edgechaos.studies.calibration import tables as calibration
from edgechaos.studies.large import tables as large
from edgechaos.studies.models import tables as models
from edgechaos.studies.parameters import tables as parameters
from edgechaos.studies.protocol import tables as protocol
from edgechaos.studies.topology import attractors
from edgechaos.studies.topology import tables as topology


@pytest.mark.parametrize(
    ("quoted", "bias", "expected"),
    [
        (0.02, 0, ["holds"] * 4),
        (0.005, 0, ["fails", "fails", "holds", "fails"]),
        (0.02, 0.1, ["holds", "holds", "fails", "holds"]),
    ],
)
def test_calibration(quoted, bias, expected, rng):
    seeds = np.arange(200)
    noise = rng.normal(0, 0.02, 200)
    repeats = stable(-3 + bias + noise, quoted, N=10, replica=seeds)
    repeats = calibration.with_references(
        repeats, [{"N": 10, "k": 2, "p_stable": 1e-3, "error": 1e-5}]
    )
    bins = table(
        replica=seeds,
        lambda_lo=-0.01,
        lambda_hi=0,
        density=10**noise,
        log10_density_err=quoted,
        effective_replicas=8,
        dof=1e9,
    )
    assert verdicts(calibration.verdicts(repeats, bins)) == expected


@pytest.mark.parametrize(("bias", "expected"), [(0, "holds"), (-0.15, "fails")])
def test_the_density_against_direct_sampling(bias, expected, rng):
    low, hits = np.array([-0.3, -0.2, -0.1, 0]), [10, 2000, 8000, 10**6 - 10_010]
    direct = calibration.direct_density(table(lambda_lo=low, lambda_hi=low + 0.1, hits=hits))
    bins = table(
        replica=np.repeat(np.arange(100), 3),
        lambda_lo=np.tile(low[:3], 100),
        lambda_hi=np.tile(low[:3] + 0.1, 100),
        density=np.tile([5, 0.02, 0.08], 100) * 10 ** rng.normal(bias, 0.05, 300),
        log10_density_err=0.05,
        effective_replicas=7,
    )
    assert verdicts(calibration.against_direct(bins, direct)) == [expected] * 2


def grid(values, **columns):
    """Two chaotic points, the second with P(λ<0) above 0.1, and a control; each at two sizes."""
    columns = {"N": [6] * 3 + [10] * 3, "a": [1.9, 1.8, 1.2] * 2, **columns}
    small = shares([0.3] * 3 + values, 0.02, small=0.2, lambda_mean=0, lambda_mean_err=0, **columns)
    return stable([-2, -0.5, -0.001, -3, -0.8, -0.004], 0.001, **columns), small


@pytest.mark.parametrize(
    ("values", "expected"),
    [([0.9, 0.9, 0.1], "holds"), ([0.9, 0.1, 0.9], "fails"), ([0.9, 0.5, 0.9], "undecided")],
)
def test_parameters_take_the_phase_from_two_sizes_and_ignore_the_control(values, expected):
    points, rows = parameters.tables(*grid(values), 0.2)
    assert points.phase.tolist() == ["chaotic", "chaotic", "ordered"] * 2
    assert rows.claim[2].startswith("Control")
    assert rows[rows.claim.str.contains("a and ε")].verdict.tolist() == ["fails", expected]
    growth = rows[rows.claim.str.contains("grows with N")]
    assert growth.value.tolist() == pytest.approx(np.array(values[:2]) - 0.3)
    _, rows = parameters.tables(*grid(values, a=1.8, k=[2, 3, 4] * 2), 0.2)
    assert rows[rows.claim.str.contains("tuning of k")].verdict.tolist() == ["fails", expected]


def test_one_size_shows_no_phase():
    sampled, small = grid([0.1] * 3)
    points, rows = parameters.tables(sampled[sampled.N == 10], small, 0.2)
    assert (set(points.phase), rows.verdict.iloc[-1]) == ({"unknown"}, "undecided")


def test_topology_finds_the_one_planted_difference(rng):
    count = 100_000
    columns = {name: rng.normal(size=count) for name in topology.WIRING + topology.ATTRACTOR}
    data = population(
        rng.uniform(-0.1, 0.1, count), columns["cycles_3"] + rng.normal(size=count), **columns
    )
    found = topology.comparison_table([(CASE, data)], 0.2)
    found["verdict"] = verdicts(topology.verdicts(found, stable([-3], N=10)))
    different = found[found.verdict != "holds"]
    assert different[["feature", "comparison", "verdict"]].to_numpy().tolist() == [
        ["cycles_3", topology.BY_GAMMA, "fails"]
    ]
    assert found.index[found.p_adjusted < 0.05].tolist() == different.index.tolist()


def test_features_of_a_ring_and_of_pairs():
    ring, pairs = np.roll(np.eye(4), 1, axis=1), np.eye(4)[[1, 0, 3, 2]]
    found = pd.DataFrame(attractors.wiring(np.array([ring, pairs])))
    assert found.to_numpy() == pytest.approx(
        np.array([[0, 0, 0, 1, 0, 1, -1], [1, 1, 0, 1, 0, 1, -1]])
    )


def test_signs_change_the_feedback_and_not_the_wiring():
    pairs = np.eye(4)[None, [1, 0, 3, 2]]
    signed = pairs * np.array([-1, 1, -1, -1])[:, None]  # a negative loop, and a toggle switch
    plain, found = attractors.wiring(pairs), attractors.wiring(signed)
    assert all(found[name] == pytest.approx(plain[name]) for name in plain)
    assert attractors.signs(signed) == {"inhibitory_weight": 0.75, "feedback_2": 0, "feedback_3": 0}
    assert attractors.signs(-pairs)["feedback_2"] == 1


def test_stable_networks_are_not_said_to_be_like_the_prior_if_they_are_the_prior(rng):
    names = topology.WIRING + topology.SIGNS + topology.ATTRACTOR
    columns = {name: rng.normal(size=1000) for name in names}
    data = population(rng.uniform(-2, -1, 1000), rng.normal(size=1000), **columns)
    found = topology.comparison_table([(CASE, data)], 0.2)
    assert set(found.feature) == set(names)
    against_prior = found[found.comparison == topology.BY_STABILITY]
    assert set(verdicts(topology.verdicts(against_prior, stable([0], N=10)))) == {"undecided"}


def test_period_and_clusters(rng):
    cycle = np.tile(rng.random((8, 2))[:, [0, 1, 0, 0, 1]], (40, 1))
    assert attractors.attractor(cycle) == {"periodic": 1, "log2_period": 3, "clusters": 2}
    assert attractors.attractor(1e-5 * cycle, (0, 1e-5)) == attractors.attractor(cycle)
    noise = attractors.attractor(rng.random((320, 5)))
    assert (noise["periodic"], noise["clusters"]) == (0, 5)


def test_protocol_says_what_moved():
    variants = ["base", "same", "other"]
    small = shares([0.8, 0.8, 0.2], 0.01, variant=variants, small=0.2)
    runs = shares([1.0] * 8)
    sampled = stable([-3, -3, -2], N=10, variant=variants)
    outcomes = protocol.outcome_table(sampled, small, runs, 0.2)
    rows = list(protocol.verdicts(outcomes, sampled, small, runs))
    assert verdicts(row for row in rows if "same" in row.case) == ["holds"] * 3
    assert verdicts(row for row in rows if "other" in row.case) == ["fails"] * 3


def test_a_variant_may_anneal_a_size_that_the_base_does_not():
    small = shares([0.8], 0.01, small=0.2)
    runs = shares([1.0] * 8, N=12, variant="other")
    row = protocol.outcome_table(stable([-3], N=10), small, runs, 0.2).iloc[-1]
    assert (row.N, row.converged, np.isnan(row["shift"])) == (12, True, True)


@pytest.mark.parametrize(("factor", "expected"), [(1, "holds"), (1.3, "fails")])
def test_large_sizes_against_the_extrapolation(factor, expected):
    data = stable(-0.3 * SIZES * np.where(SIZES >= SIZES[-2], factor, 1))
    predictions = large.prediction_table(data, SERIES)
    assert predictions.predicted.to_numpy() == pytest.approx(-0.3 * SIZES)
    rows = [row for row in large.verdicts(predictions, data, SERIES) if "goes on" in row.claim]
    assert verdicts(rows) == [expected] * 2


@pytest.mark.parametrize(("factor", "expected"), [(1, "holds"), (1.3, "fails")])
def test_the_term_for_odd_and_even_sizes_is_fitted_without_the_largest(factor, expected):
    N = np.arange(4, 13)
    law = -0.1 * N**2 + 0.11 * (-1.0) ** N
    data = stable(law * np.where(N > 10, factor, 1), N=N, k=N - 1)
    series = {"N-1": [[n, n - 1] for n in N]}
    predictions = large.prediction_table(data, series)
    assert predictions.alternating.to_numpy() == pytest.approx(law)
    rows = [row for row in large.verdicts(predictions, data, series) if "^N goes on" in row.claim]
    assert verdicts(rows) == [expected] * 2


def test_a_short_series_holds_out_one_size():
    data, series = stable(-0.3 * SIZES), {"2": SERIES["2"][:3]}
    assert large.prediction_table(data, series).held_out.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("depth", "typical", "expected"),
    [(0.01, 0.3, "holds"), (0.2, 0.3, "fails"), (0.03, 0.1, "undecided")],
    ids=["inside both widths", "outside both", "between them"],
)
def test_models_judge_each_map_on_its_own_scale_and_on_the_papers(depth, typical, expected):
    bounds = {"lambda_lo": [-1, 0], "lambda_hi": [0, 1], "log_mass": np.log([1e-3, 1])}
    cases = [{"N": N, "variant": variant} for N in (6, 10) for variant in ("base", "other")]
    jackknife = pd.concat(table(**bounds, **c, left_out=n) for c in cases for n in range(-1, 10))
    columns = {"lambda": [-depth, typical] * 1000, "gamma": [0.5, 50] * 1000, "log_mass": 0.0}
    gamma = pd.concat(table(**columns, **c, replica=np.arange(2000) // 200) for c in cases)
    sampled = stable([-2, -2, -3, -3], **pd.DataFrame(cases))
    rows, found = models_tables(sampled, jackknife, gamma)
    assert rows.edge_width.tolist() == pytest.approx([0.18 * typical] * 4, rel=0.01)
    assert found.verdict.iloc[-1] == expected


def models_tables(sampled, jackknife, gamma):
    followed = gamma[gamma["lambda"] < 0].assign(lambda_long=lambda rows: rows["lambda"])
    options = {"small": 0.2, "resolution": 0.004, "threshold": 1e-4, "max_error": 0.1}
    maps = {"base": None, "other": "x"}
    options |= {"maps": maps, "domains": dict.fromkeys(maps, (-1, 1)), "replicas": 10}
    return models.tables(sampled, jackknife, gamma, followed, **options)[:2]


@pytest.mark.parametrize(
    ("power", "log10_p", "expected"),
    [(-1, [-2, -3, -4], "holds"), (0, [-2, -3, -4], "fails"), (0, [-2, -2, -2], "undecided")],
    ids=["approaches", "keeps its distance", "is not chaotic"],
)
def test_one_chaotic_model_that_keeps_its_distance_refutes_the_rule(power, log10_p, expected, rng):
    bounds = {"lambda_lo": [-99, 0], "lambda_hi": [0, 1], "log_mass": np.log([1e-3, 1])}
    cases = [{"N": N, "variant": variant} for variant in ("base", "other") for N in (6, 20, 60)]
    jackknife = pd.concat(table(**bounds, **c, left_out=n) for c in cases for n in range(-1, 10))
    parts = []
    for case in cases:
        mean = float(case["N"]) ** (power if case["variant"] == "other" else -1)
        exponents = np.append(-mean * rng.uniform(0.5, 1.5, 2000), [0.3] * 10)
        columns = {"lambda": exponents, "gamma": rng.random(2010), "log_mass": 0.0}
        parts.append(table(**columns, **case, replica=np.arange(2010) % 10))
    sampled = stable([-2, -3, -4, *log10_p], **pd.DataFrame(cases))
    rows, found = models_tables(sampled, jackknife, pd.concat(parts))
    assert rows.small_distance_exponent.tolist() == pytest.approx([-1] * 3 + [power] * 3, abs=0.05)
    assert found.set_index("claim").verdict.filter(like="The approach").item() == expected
