"""Links with signs, and initial states of the networks' own."""

import numpy as np
import pytest
from scipy import optimize, stats

from edgechaos.models.maps.dynamics import Dynamics, Formula
from edgechaos.models.maps.lyapunov import exponent, exponents
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.orbit import orbits
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.response import Perturbation, make_probe, responses
from edgechaos.models.maps.sensitivity import sensitivities
from edgechaos.models.maps.vector.layout import DENSE, layouts

TANH = Formula.of("tanh(a*x)", {}, None)
RICKER = Formula.of("x*exp(a*(1 - x))", {}, [0, 2.5])
# Node 0 has a self-loop, and node 3 no input.
MIXED = Prior.of_links([(0, 1, 2), (0, 3), (1,), ()], [(-1, 0, 1), (0, -1), (0,), ()], 0.5)


def ricker_orbit(W, x, steps, epsilon=0.3):
    """From the definition: an inhibitory link carries low + high − G. W may be complex."""
    states = [x]
    for _ in range(steps):
        G = states[-1] * np.exp(2.9 * (1 - states[-1]))
        states.append((1 - epsilon) * G + epsilon * (1.25 + W @ (G - 1.25)))
    return np.array(states)


def test_an_inhibitory_link_carries_the_mirror_image(rng):
    dynamics = Dynamics(2.9, 0.3, transient=0, steps=10, map=RICKER, inhibition=0.5)
    networks = MIXED.draw(1, rng).starting_at(rng.uniform(0, 2.5, 4))
    (W,), (states,) = networks.matrices(), orbits(dynamics, networks)
    G = states[:-1] * np.exp(2.9 * (1 - states[:-1]))
    carried = G @ np.maximum(W, 0).T + (2.5 - G) @ np.maximum(-W, 0).T
    assert states[0] == pytest.approx(networks.starts[0])
    assert states[1:] == pytest.approx(0.7 * G + 0.3 * carried)


@pytest.mark.parametrize("links_only", [False, True])
def test_lambda_and_gamma_against_finite_differences(links_only, rng):
    steps, x = 12, rng.uniform(0, 2.5, 4)
    dynamics = Dynamics(2.9, 0.3, transient=0, steps=steps, map=RICKER, inhibition=0.5)
    networks = MIXED.draw(1, rng).starting_at(x)
    (W,), tangent, h = networks.matrices(), np.cos(np.arange(1, 5)), 1e-20j
    grown = ricker_orbit(W, x + h * tangent / np.linalg.norm(tangent), steps)[-1].imag / h.imag
    assert exponents(dynamics, networks) == pytest.approx(np.log(np.linalg.norm(grown)) / steps)

    changes = np.eye(16).reshape(16, 4, 4)[W.ravel() != 0 if links_only else slice(None)]
    deltas = np.stack([ricker_orbit(W + h * d, x, steps - 1).imag / h.imag for d in changes], 2)
    expected = np.log(np.linalg.norm(deltas, 2, (1, 2)).mean())
    assert sensitivities(dynamics, networks, links_only) == pytest.approx(expected)


def test_the_finite_response_follows_the_signed_orbit(rng):
    dynamics = Dynamics(2.9, 0.3, transient=0, steps=6, map=RICKER, inhibition=0.5)
    networks = Prior.regular(4, 2, inhibition=0.5).draw(1, rng).starting_at(rng.uniform(0, 2.5, 4))
    (W,), (x,) = networks.matrices(), networks.starts
    changes = rng.standard_normal((2000, 4, 4))
    changes *= 0.01 / np.linalg.norm(changes, axis=(1, 2), keepdims=True)
    gaps = [ricker_orbit(W + d, x, 6) - ricker_orbit(W, x, 6) for d in changes]
    expected = np.linalg.norm(gaps, axis=2)[:, 1:].mean(axis=1)
    (found,) = responses(make_probe(dynamics, 4, 2, Perturbation(draws=2000)), networks, rng)
    assert abs(found - expected.mean()) < 4 * np.sqrt(2) * stats.sem(expected) < 0.1 * found


@pytest.mark.parametrize(
    ("dynamics", "size", "draws", "expected", "error", "mean"),
    [
        (Dynamics(inhibition=0.5), (6, 2), 40_000, 0.06118, 0.00076, 0.2169),
        (Dynamics(inhibition=1.0), (6, 2), 40_000, 0.06237, 0.00076, 0.2416),
        (Dynamics(2.9, 0.05, map=RICKER, inhibition=0.3), (6, 2), 10_000, 0.2666, 0.0031, 0.1256),
        (Dynamics(12, 1, map=TANH, inhibition=0.5), (24, 10), 3000, 0.551, 0.0064, -0.1448),
        (Dynamics(12, 1, map=TANH, inhibition=0.5), (48, 10), 2000, 0.1017, 0.0048, 0.1926),
    ],
)
def test_against_an_independent_c_program(dynamics, size, draws, expected, error, mean, rng):
    values = exponents(dynamics, Prior.regular(*size, dynamics.inhibition).draw(draws, rng))
    spread = np.hypot(error, np.sqrt(expected * (1 - expected) / draws))
    assert abs((values < 0).mean() - expected) < 4 * spread
    assert abs(values.mean() - mean) < 4 * np.sqrt(2) * stats.sem(values)


@pytest.mark.parametrize("gain", [1.5, 3.0])
def test_many_inputs_give_mean_field_theory(gain, rng):
    """λ = ½ ln(g²⟨sech⁴ h⟩), where h is normal with the variance q = g²⟨tanh² h⟩."""
    z, weights = np.polynomial.hermite_e.hermegauss(120)
    weights /= weights.sum()

    def excess(q):
        return gain**2 * weights @ np.tanh(np.sqrt(q) * z) ** 2 - q

    q = optimize.brentq(excess, 1e-6, gain**2)
    theory = np.log(gain**2 * weights @ np.cosh(np.sqrt(q) * z) ** -4) / 2
    N, k = 400, 100
    a = gain / np.sqrt(2 / (k + 1))  # ΣW² of a row is 2/(k + 1) in the mean
    dynamics = Dynamics(a, 1, transient=200, steps=200, map=TANH, inhibition=0.5)
    values = exponents(dynamics, Prior.regular(N, k, inhibition=0.5).draw(8, rng))
    assert values.mean() == pytest.approx(theory, abs=0.03)  # the theory is for infinite N and k


def test_a_weak_gain_gives_the_spectral_radius(rng):
    networks = Prior.regular(30, 6, inhibition=0.5).draw(5, rng)
    radii = abs(np.linalg.eigvals(networks.matrices())).max(axis=1)
    dynamics = Dynamics(0.9, 1, steps=5000, map=TANH, inhibition=0.5)
    assert exponents(dynamics, networks) == pytest.approx(np.log(0.9 * radii), abs=1e-3)


def test_every_path_gives_the_same_bits_from_each_networks_own_start(rng):
    dynamics = Dynamics(2.9, 0.05, initial_state="random", map=RICKER, inhibition=0.5)
    networks = MIXED.under(dynamics).draw(11, rng)
    paths = {*layouts(4, 3, shared=True), *layouts(4, 3, single=True)}
    found = [exponent(dynamics, 4, 3, p)(networks) for p in paths if p.path != DENSE]
    assert len(found) >= 3
    assert len({each.tobytes() for each in found}) == 1
    alone = [exponents(dynamics, networks.take([n]))[0] for n in range(11)]
    assert alone == found[0].tolist()


def test_a_start_that_is_the_usual_one_changes_no_bit(rng):
    networks = Prior.regular(10, 2).draw(9, rng)
    started = networks.starting_at(np.array(Dynamics().start(10)))
    for measure in (exponents, sensitivities):
        assert measure(Dynamics(), started).tolist() == measure(Dynamics(), networks).tolist()
    with pytest.raises(ValueError, match="its own x0"):
        exponents(Dynamics(initial_state="random"), networks)


def test_a_population_that_dies_out_does_not_escape_by_rounding(rng):
    dying = Formula.of("a*x/(1 + x^0.8)", {}, [0, 2])
    values = exponents(
        Dynamics(0.3, map=dying, inhibition=0.0), Prior.regular(5, 3, 0.0).draw(200, rng)
    )
    assert values == pytest.approx(np.log(0.3), abs=1e-3)


def test_a_slope_whose_square_underflows_still_counts():
    pair = Networks.of([[[1], [0]]], np.ones((1, 2, 1)), [[1, 1]])
    dynamics = Dynamics(200, 1, map=TANH, inhibition=0.5)
    assert exponents(dynamics, pair) == pytest.approx(np.log(4 * 200) - 400)
