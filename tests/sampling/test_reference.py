"""P(λ<0) of the real model, against an independent scalar C program."""

import chain
import numpy as np
import pytest

SHORT = {"production": {"min_evaluations": 20_000, "round_trips": 20}, "tail": {"method": "none"}}


@pytest.mark.parametrize(
    ("N", "k", "reference", "error"),
    [
        (4, 2, 0.0691, 0.00025),
        (10, 2, 9.61e-4, 1.8e-5),
        (8, 3, 1.223e-3, 2e-5),
        (6, 5, 2.01e-4, 7.1e-6),
        (10, 5, 8.652e-6, 5.2e-7),
    ],
)
def test_stable_fraction(N, k, reference, error, tmp_path):
    row, _ = chain.sample(tmp_path, N, k, **SHORT)
    assert row.log10_p_err < 0.1
    spread = np.hypot(row.log10_p_err, error / reference / np.log(10))
    assert abs(row.log10_p - np.log10(reference)) < 4 * spread


def test_the_tail_against_direct_sampling(tmp_path):
    _, bins = chain.sample(tmp_path, 4, 2, [-0.2, 0.39], production={"min_evaluations": 20_000})
    size = {"N": 4, "k": 2}
    keys = {"sizes": [size], "calibration": {"direct": [{**size, "draws": 1_000_000}]}}
    (drawn,) = chain.tables(tmp_path, "drawn", **keys)
    both = bins.merge(drawn).query("lambda_hi <= 0")
    assert len(both) == 20
    spread = np.hypot(both.log10_density_err, both.hits**-0.5 / np.log(10))
    assert (np.log10(both.density / (both.hits / 1e4)).abs() < 4 * spread).all()
    assert spread.max() < 0.12


def test_the_papers_own_method_works_on_a_small_case(tmp_path):
    weights = {
        "method": "wang_landau",
        "walkers": 1,
        "pooled": 1,
        "final_ln_f": 0.01,
        "flatness": 0.5,
        "max_evaluations": 100_000,
    }
    production = {"histogram": "flat", "min_evaluations": 30_000}
    row, bins = chain.sample(
        tmp_path,
        4,
        2,
        [-0.1, 0.35],
        moves="paper",
        replicas=6,
        weights=weights,
        production=production,
    )
    assert row.converged
    assert abs(row.log10_p - np.log10(0.0691)) < 4 * row.log10_p_err < 0.1
    assert bins.density.notna().all()


def test_nothing_is_rare_outside_the_chaotic_phase(tmp_path):
    row, bins = chain.sample(tmp_path, 4, 2, model={"a": 0.5}, production={"min_evaluations": 3000})
    assert (row.p_stable, row.converged) == (1, True)
    assert 0 < row.log10_p_err < 1e-3
    peak = bins.loc[bins.density.idxmax()]
    assert peak.lambda_lo <= np.log(np.sqrt(3) - 1) < peak.lambda_hi


def test_no_stable_network_is_unmeasured_not_zero(tmp_path):
    row, _ = chain.sample(
        tmp_path, 4, 2, model={"epsilon": 0}, production={"min_evaluations": 3000}
    )
    assert np.isnan(row.p_stable)
    assert not row.converged
