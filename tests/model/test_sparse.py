"""The kernels for many draws of one wiring, against the other kernels and plain numpy."""

from dataclasses import replace

import numpy as np
import pytest

from edgechaos.models.map_model import draw_weights
from edgechaos.models.maps.dynamics import Dynamics, Formula
from edgechaos.models.maps.lyapunov import exponents
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.sensitivity import sensitivities
from edgechaos.models.maps.sparse import KNOCKOUT_STEPS
from edgechaos.models.maps.sparse.orbits import Orbits, knockouts, measure_window, stay_stable
from edgechaos.models.maps.sparse.sensitivity import of_stable_networks, stable_sensitivities
from edgechaos.network import Links

TANH = Formula.of("tanh(a*x)", {}, None)
GENES = Dynamics(3.0, 1.0, map=TANH, inhibition=0.5)
MODELS = {
    "genes": GENES,
    "saturated": Dynamics(20.0, 1.0, map=TANH, inhibition=0.5),
    "paper": Dynamics(1.8, 0.1),
    "off centre": Dynamics(3.6, 0.05, map=Formula.of("a*x*(1 - x)", {}, (0, 1)), inhibition=0.2),
    "escaping": Dynamics(4.1, 0.3, map=Formula.of("a*x*(1 - x)", {}, (0, 1)), inhibition=0.2),
}
# A hub, a self-loop, and a last node with no input
SOURCES = [[1, 2, 3, 4, 5], [0], [1, 2], [0, 5], [2, 3, 6], [3, 4], []]
CLOSED = [[1, 2, 3, 4, 5], [0], [1, 4], [0, 5], [2, 3], [3, 4]]
LAYERS = [[2, 3], [2, 5], [0, 1], [1, 4], [5], [0, 4]]  # which has many tori


def draws(dynamics, count, rng, sources=CLOSED):
    """The same draws for both kinds of kernel."""
    links = Links.of(sources, [[0] * len(row) for row in sources])
    weights = draw_weights(links, count, dynamics.inhibition, rng)
    starts = rng.uniform(*dynamics.local_map.domain, (count, len(sources)))
    window = measure_window(Orbits.start(dynamics, links, weights, starts))
    return window, Networks.of(*links.padded(weights), starts)


@pytest.mark.parametrize("name", MODELS)
def test_lambda_has_the_bits_of_the_other_kernels(name, rng):
    window, networks = draws(MODELS[name], 61, rng, SOURCES)
    np.testing.assert_array_equal(window.exponents, exponents(MODELS[name], networks))
    assert np.isnan(window.exponents).any() == (name == "escaping")


@pytest.mark.parametrize("name", ["genes", "paper"])
def test_stopping_early_gives_the_fates_of_the_whole_long_run(name, rng):
    window, networks = draws(MODELS[name], 2000, rng, LAYERS)
    stable, _ = stay_stable(window, 20_000, 5e-4)
    at_first = window.exponents < 0
    lasting = at_first & (exponents(MODELS[name].over(20_000), networks) < -5e-4)
    assert 20 < lasting.sum() < at_first.sum() - 10  # there are tori to tell apart
    assert (stable != lasting).sum() <= 1


@pytest.mark.parametrize("name", ["genes", "paper", "off centre"])
def test_gamma_with_its_shortcuts_is_the_plain_gamma(name, rng):
    window, networks = draws(MODELS[name], 1000, rng, LAYERS)
    index = np.flatnonzero(window.exponents < 0)[:60]
    quick = stable_sensitivities(window.opening.take(index), window.exponents[index])
    plain = sensitivities(MODELS[name], networks.take(index))
    shown = plain > -12  # the others have died out, and are all alike
    assert shown.sum() > 20
    np.testing.assert_allclose(quick[shown], plain[shown], atol=1e-3)
    assert (quick[~shown] < -10).all()


@pytest.mark.parametrize("start", ["sin", "random"])
def test_the_same_for_networks_that_each_have_their_own_links(start, rng):
    dynamics = Dynamics(6.0, 1.0, map=TANH, inhibition=0.5, initial_state=start)
    networks = Prior.regular(24, 10).under(dynamics).draw(120, rng)
    stable = networks.take(np.flatnonzero(exponents(dynamics, networks) < -0.01))
    assert len(stable.weights) > 20
    plain = sensitivities(dynamics, stable)
    np.testing.assert_allclose(of_stable_networks(dynamics, stable), plain, atol=1e-3)


def test_a_knockout_is_the_distance_between_two_plain_orbits(rng):
    window, networks = draws(GENES, 12, rng, SOURCES)
    links, stable = window.opening.links, np.flatnonzero(window.exponents < -0.1)
    real = np.flatnonzero(links.real)
    found = knockouts(window.opening, np.tile(real, (12, 1)))
    assert len(stable) > 5
    for draw in stable:
        W, expected = networks.matrices()[draw], []
        for link in real:
            cut = W.copy()
            cut[links.targets[link], links.sources[link]] = 0
            x = mutant = window.opening.y[draw]
            distances = []
            for _ in range(KNOCKOUT_STEPS):
                x, mutant = W @ np.tanh(3 * x), cut @ np.tanh(3 * mutant)
                distances.append(np.linalg.norm(x - mutant))
            expected.append(np.mean(distances))
        np.testing.assert_allclose(found[draw], expected, rtol=1e-6)


def test_a_lost_gene_and_a_held_one_are_those_of_plain_orbits(rng):
    links = replace(Links.of(SOURCES, [[0] * len(row) for row in SOURCES]), held=((6, 0),))
    weights, starts = draw_weights(links, 16, 0.5, rng), rng.uniform(-1, 1, (16, 7))
    window = measure_window(Orbits.start(GENES, links, weights, starts))
    stable = np.flatnonzero(window.exponents < -0.3)[:4]
    shifts = knockouts(window.opening, np.tile(np.arange(7), (16, 1)), are_genes=True)
    gammas = stable_sensitivities(window.opening.take(stable), window.exponents[stable])

    def path(W, x, steps, held=(6,)):
        states, is_held = [x], np.isin(range(7), held)
        for _ in range(steps):
            states.append(W @ np.tanh(3 * np.where(is_held, -1, states[-1])))
            states[-1][6] = -1
        return np.array(states)

    assert len(stable) == 4
    for draw, gamma in zip(stable, gammas, strict=True):
        W = Networks.of(*links.padded(weights)).matrices()[draw]
        x = window.opening.y[draw]
        gaps = path(W, x, KNOCKOUT_STEPS, (0, 6)) - path(W, x, KNOCKOUT_STEPS)
        assert shifts[draw, 0] == pytest.approx(np.linalg.norm(gaps[1:, 1:], axis=1).mean())
        nudged = [path(W + 1e-7 * entry.reshape(7, 7), x, 499) for entry in np.eye(49)]
        delta = (np.stack(nudged, axis=-1) - path(W, x, 499)[..., None]) / 1e-7
        assert gamma == pytest.approx(np.log(np.linalg.norm(delta, 2, (1, 2)).mean()), abs=1e-3)


def test_weights_follow_the_prior(rng):
    links = Links.of([[0, 1, 2], [0], []], [[1, -1, 0], [0], []])
    weights = draw_weights(links, 20_000, 0.3, rng)
    np.testing.assert_allclose((weights < 0).mean(axis=0), [0, 1, 0.3, 0.3, 0], atol=0.013)
    assert (np.abs(weights[:, 3:]) == 1).all()
    # On the simplex of three, one weight is above ½ a quarter of the time.
    np.testing.assert_allclose((np.abs(weights[:, :3]) > 0.5).mean(axis=0), 0.25, atol=0.013)
