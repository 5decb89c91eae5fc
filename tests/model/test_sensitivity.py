import numpy as np
import plain
import pytest

from edgechaos import lyapunov, random_network, sensitivity
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.orbit import orbits
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.sensitivity import sensitivities


@pytest.mark.parametrize(("N", "k"), [(2, 1), (7, 6), (10, 2), (17, 3)])
@pytest.mark.parametrize(
    "settings", [{"transient": 6, "steps": 19}, {"a": 1.15, "transient": 50, "steps": 65}]
)
@pytest.mark.parametrize("links_only", [False, True])
def test_agrees_with_numpy(N, k, settings, links_only, rng):
    networks = Prior.regular(N, k).draw(2, rng)
    expected = [plain.sensitivity(W, links_only, **settings) for W in networks.matrices()]
    assert sensitivities(Dynamics(**settings), networks, links_only) == pytest.approx(
        expected, abs=1e-8
    )


def test_agrees_with_finite_differences(rng):
    W, step, steps = random_network(4, 2, rng), 1e-7, 12
    start = plain.orbit(W, 1.8, 0.1, 5)[-1]
    changes = step * np.eye(16).reshape(16, 4, 4)
    plus, minus = (
        [plain.orbit(W + s * d, 1.8, 0.1, steps - 1, start) for d in changes] for s in (1, -1)
    )
    deltas = (np.array(plus) - np.array(minus)).transpose(1, 2, 0) / (2 * step)
    assert deltas == pytest.approx(
        np.array(list(plain.deltas(W, transient=5, steps=steps))), abs=1e-6
    )
    expected = np.log(np.linalg.norm(deltas, 2, axis=(1, 2)).mean())
    assert sensitivity(W, transient=5, steps=steps) == pytest.approx(expected, abs=1e-6)


def test_chaos_past_the_range_of_a_double(rng):
    """Δ grows by e^1000. The check follows the kernel's orbit, and rescales at each step."""
    networks, dynamics = (
        Prior.regular(4, 2).draw(1, rng),
        Dynamics(a=1.99, epsilon=0.01, steps=2000),
    )
    (W,), (states,) = networks.matrices(), orbits(dynamics, networks)
    delta, log_scale, logs = np.zeros((4, 16)), 0.0, []
    for x in states[:-2]:
        push = 0.01 * np.exp(-log_scale) * np.kron(np.eye(4), 1 - 1.99 * x**2)
        delta = plain.jacobian(W, x, 1.99, 0.01) @ delta + push
        norm = np.linalg.norm(delta, 2)
        delta, log_scale = delta / norm, log_scale + np.log(norm)
        logs.append(log_scale)
    assert log_scale > 1000
    assert sensitivities(dynamics, networks)[0] == pytest.approx(
        np.logaddexp.reduce(logs) - np.log(2000), abs=1e-6
    )


def test_gamma_and_lambda_see_the_same_attractor(rng):
    W = Prior.regular(4, 2).draw(1500, rng).matrices()
    exponents, gammas = lyapunov(W), sensitivity(W)
    assert (exponents < 0).sum() > 50
    # A chaotic orbit in place of a stable one would give γ ≈ 100, and the reverse γ ≈ 0.
    assert gammas[exponents < 0].max() < 30
    assert (gammas - 500 * exponents)[exponents > 0.1].min() > -15


def test_no_coupling_is_no_sensitivity(rng):
    assert sensitivity(random_network(4, 2, rng), epsilon=0) == -np.inf
