import numpy as np
import plain
import pytest

from edgechaos import lyapunov, random_network
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.long_run import final_exponents
from edgechaos.models.maps.lyapunov import exponent, exponents
from edgechaos.models.maps.prior import Prior


def test_uncoupled_maps_at_full_chaos_give_ln_2(rng):
    assert lyapunov(random_network(5, 2, rng), a=2, epsilon=0, steps=20_000) == pytest.approx(
        np.log(2), abs=1e-3
    )


@pytest.mark.parametrize("a", [1e-6, 0.01, 0.3, 0.6])
def test_fixed_point(a, rng):
    # At a = 1e-6 the tangent would underflow between renormalisations.
    slope = 4 * a / (1 + np.sqrt(1 + 4 * a))
    assert lyapunov(random_network(7, 3, rng), a=a, epsilon=0.5) == pytest.approx(
        np.log(slope), abs=1e-8
    )


@pytest.mark.parametrize("a", [0.9, 1.1, 1.2])
def test_period_two(a, rng):
    assert lyapunov(random_network(6, 2, rng), a=a, epsilon=0) == pytest.approx(
        np.log(abs(4 - 4 * a)) / 2, abs=1e-9
    )


def test_superstable_orbit_gives_minus_infinity(rng):
    assert lyapunov(random_network(4, 2, rng), a=1, epsilon=0) == -np.inf


def test_escaped_orbit_gives_nan(rng):
    assert np.isnan(exponent(Dynamics(a=2.5), 4, 2)(Prior.regular(4, 2).draw(9, rng))).all()


@pytest.mark.parametrize(("N", "k"), [(2, 1), (3, 1), (7, 6), (10, 2), (17, 3), (33, 2), (90, 4)])
@pytest.mark.parametrize(
    "settings",
    [
        {"transient": 9, "steps": 14},
        {"transient": 0, "steps": 1},
        {"a": 1.15, "transient": 130, "steps": 215},
    ],
)
def test_agrees_with_numpy(N, k, settings, rng):
    W = Prior.regular(N, k).draw(3, rng).matrices()
    assert lyapunov(W, **settings) == pytest.approx(
        [plain.lyapunov(w, **settings) for w in W], abs=1e-9
    )


@pytest.mark.parametrize(
    ("N", "k", "mean", "sd"),
    [(4, 2, 0.2131, 0.1131), (10, 2, 0.2777, 0.0608), (6, 5, 0.2849, 0.0363)],
)
def test_prior_matches_an_independent_program(N, k, mean, sd, rng):
    values = lyapunov(Prior.regular(N, k).draw(20_000, rng).matrices())
    assert abs(values.mean() - mean) < 4 * sd / np.sqrt(len(values))
    assert abs(values.var() - sd**2) < 4 * ((values - mean) ** 2).std() / np.sqrt(len(values))


def test_settled_orbits_have_the_exponent_of_the_whole_long_run(rng):
    dynamics = Dynamics(1.8, 0.15)
    networks = Prior.regular(6, 2).draw(600, rng)
    whole = exponents(dynamics.over(100_000), networks)
    quick = final_exponents(dynamics, 100_000, networks)
    assert 100 < np.count_nonzero(quick != whole) < 400
    assert ((quick < -1e-4) == (whole < -1e-4)).all()
    assert np.median(abs(quick - whole)[quick != whole]) < 2e-4
