import numba
import numpy as np
import plain
import pytest
from scipy import stats

from edgechaos.models.maps.annealing import annealing_of_response
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponent
from edgechaos.models.maps.orbit import orbits
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.response import Perturbation, allocate, make_probe, response, responses
from edgechaos.sampling.landscape import Landscape
from edgechaos.sampling.sampler import to_the_end


@pytest.mark.parametrize("links_only", [False, True])
def test_small_changes_follow_the_linear_prediction(links_only, rng):
    candidates = Prior.regular(5, 3).draw(3000, rng)
    networks = candidates.take([exponent(Dynamics(), 5, 3)(candidates).argmin()])
    (W,), (states,), draws = networks.matrices(), orbits(Dynamics(), networks), 4000
    changes = rng.standard_normal((draws, 5, 5))
    if links_only:
        changes = (changes - (changes * (W > 0)).sum(axis=2, keepdims=True) / 3) * (W > 0)
    changes = changes.reshape(draws, 25) / np.linalg.norm(changes, axis=(1, 2))[:, None]
    deltas = list(plain.deltas(W, transient=0, steps=41, start=states[0]))[1:]
    linear = np.mean([np.linalg.norm(changes @ delta.T, axis=1) for delta in deltas], axis=0)

    probe = make_probe(Dynamics(steps=40), 5, 3, Perturbation(1e-6, draws - 3, links_only))
    error = np.sqrt(2 / draws) * linear.std()
    assert abs(responses(probe, networks, rng)[0] / 1e-6 - linear.mean()) < 4 * error


@pytest.mark.parametrize(("N", "k"), [(5, 3), (10, 2)])
def test_no_change_leaves_even_a_chaotic_orbit_exactly_alone(N, k, rng):
    probe = make_probe(Dynamics(), N, k, Perturbation(0.0, 8))
    assert not responses(probe, Prior.regular(N, k).draw(20, rng), rng).any()


def test_annealing_descends_and_records_its_own_network(rng):
    probe = make_probe(Dynamics(), 5, 3, Perturbation(draws=8))
    run = annealing_of_response(Dynamics(), Prior.regular(5, 3), probe, 2100, 0.05, 1000, rng)
    while not run.state.done:
        run.advance()
    state = run.state
    assert (np.diff(state.values[:1000]) > 0).any()
    assert (np.diff(state.values[1000:]) <= 0).all()
    assert ((np.diff(state.values) != 0) == state.accepted[1:]).all()
    assert state.values[-1] < min(0.01, state.values[0] / 2)
    assert state.watched[-1] == exponent(Dynamics(), 5, 3)(state.member)[0] < 0


def test_the_compiled_annealing_takes_the_steps_of_the_plain_one():
    """With one draw of δW nothing stops early, so both use the same random numbers."""
    dynamics = Dynamics(transient=20, alignment=5, steps=10)
    asked = dynamics, Prior.regular(4, 2), make_probe(dynamics, 4, 2, Perturbation(draws=1))
    compiled, in_python = (
        annealing_of_response(*asked, 300, 5, 200, np.random.default_rng(1)) for _ in range(2)
    )
    in_python.landscape = Landscape(in_python.landscape.ensemble, in_python.landscape.observable)
    assert (to_the_end(compiled).values == to_the_end(in_python).values).all()
    assert 5 < compiled.state.accepted.sum() < 295


def test_gamma_is_rejected_early_only_when_it_is_sure_to_exceed_its_limit():
    """With the limit just above the true Γ, a running mean would cross it about half the time."""

    @numba.njit
    def limited(probe, networks, limit, rng):
        return response(probe, allocate(probe, 5, 3), networks, 0, limit, rng)

    probe = make_probe(Dynamics(steps=50), 5, 3, Perturbation(draws=64))
    for seed in range(12):
        networks = Prior.regular(5, 3).draw(1, np.random.default_rng(seed))
        (true,) = responses(probe, networks, np.random.default_rng(seed))
        for factor, expected in ((1.00001, true), (0.99999, np.inf)):
            assert limited(probe, networks, true * factor, np.random.default_rng(seed)) == expected


def test_annealing_at_a_fixed_temperature_gives_boltzmanns_distribution(rng):
    """Against networks from the prior. The noise of Γ is part of the state, so it is exact."""
    dynamics = Dynamics(a=0.9, epsilon=0.3, transient=20, steps=4)
    probe = make_probe(dynamics, 3, 2, Perturbation(draws=1))
    prior = responses(probe, Prior.regular(3, 2).draw(50_000, rng), rng)
    beta = 1 / prior.std()
    expected = np.average(prior, weights=np.exp(-beta * prior))
    run = annealing_of_response(dynamics, Prior.regular(3, 2), probe, 50_000, 10 / 3, 30_000, rng)
    assert run.betas[[0, 3, 29_999, 30_000]] == pytest.approx([0, 10, 299_990 / 3, np.inf])
    run.betas[:] = beta
    while not run.state.done:
        run.advance()
    blocks = run.state.values[1:].reshape(25, -1).mean(axis=1)
    assert abs(blocks.mean() - expected) < 4 * stats.sem(blocks) < (prior.mean() - expected) / 8
