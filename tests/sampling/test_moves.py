import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.prior.moves import KINDS, NUDGE, SINGLE, propose


@numba.njit
def _shake(networks, moves, kind, times, rng):
    for n in range(len(networks.sources)):
        for _ in range(times):
            propose(networks, n, kind, moves, rng)


def shake(networks, kind, times, rng, prior=None):
    prior = prior or Prior.regular(*networks.sources.shape[1:])
    _shake(networks, prior.moves, kind, times, rng)


def assert_prior(networks, topology=True):
    """Row 1 of five nodes with three links: four sets of sources, and Beta(1, 2) weights."""
    for slot in range(3):
        assert stats.kstest(networks.weights[:, 1, slot], stats.beta(1, 2).cdf).pvalue > 1e-3
    if topology:
        _, counts = np.unique(networks.sources[:, 1], axis=0, return_counts=True)
        assert len(counts) == 4
        assert stats.chisquare(counts).pvalue > 1e-3


@given(st.integers(2, 12), st.integers(1, 11), st.sampled_from(KINDS), st.integers(0, 1000))
def test_moves_keep_the_constraints(N, k, kind, seed):
    rng, k = np.random.default_rng(seed), min(k, N - 1)
    networks = Prior.regular(N, k).draw(5, rng)
    shake(networks, kind, 200, rng)
    W = networks.matrices()
    assert (np.diff(networks.sources) > 0).all()
    assert ((W > 0).sum(axis=2) == k).all()
    assert not W.diagonal(axis1=1, axis2=2).any()
    assert W.sum(axis=2) == pytest.approx(1, abs=1e-13)


def test_draws_come_from_the_prior(rng):
    assert_prior(Prior.regular(5, 3).draw(40_000, rng))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_leaves_the_prior_invariant(kind, rng):
    networks = Prior.regular(5, 3).draw(40_000, rng)
    before = networks.weights.copy()
    shake(networks, kind, 30, rng)
    assert (networks.weights[:, 1] != before[:, 1]).any(axis=1).mean() > 0.9
    assert_prior(networks)


@pytest.mark.parametrize(("kind", "times"), [(SINGLE, 300), (NUDGE, 1000)])
def test_moves_reach_the_prior_from_one_network(kind, times, rng):
    networks = Prior.regular(5, 3).draw(1, rng).take(np.zeros(5000, int))
    shake(networks, kind, times, rng)
    assert_prior(networks, topology=kind != NUDGE)


# Node 1 has a self-loop that inhibits, and links of known and unknown sign. Node 4 has no input.
WIRED = Prior.of_links(
    [(1,), (0, 1, 2, 3), (0, 4), (2,), ()], [(0,), (0, -1, 1, -1), (0, 0), (1,), ()], 0.2
)
SIGNED = {"random": Prior.regular(5, 3, 0.8), "fixed": WIRED, "rewired": WIRED.rewired()}


@pytest.mark.parametrize("name", SIGNED)
def test_moves_reach_the_prior_of_signs_and_starts(name, rng):
    prior, count = SIGNED[name].under(Dynamics(initial_state="random")), 4000
    moved, drawn = prior.draw(1, rng).take(np.zeros(count, int)), prior.draw(count, rng)
    shake(moved, SINGLE, 600, rng, prior)
    shake(moved, NUDGE, 5, rng, prior)
    W, fresh = moved.matrices(), drawn.matrices()
    assert abs(W).sum(axis=2) == pytest.approx(1, abs=1e-13)
    for has in (lambda w: w < 0, lambda w: w > 0):
        shares, expected = has(W).mean(axis=0), has(fresh).mean(axis=0)
        assert (
            abs(shares - expected) <= 4.5 * np.sqrt(2 * expected * (1 - expected) / count)
        ).all()
    assert stats.ks_2samp(W[:, 1, 0], fresh[:, 1, 0]).pvalue > 1e-3
    assert stats.kstest(moved.starts[:, 4], stats.uniform(-1, 2).cdf).pvalue > 1e-3


def test_draws_have_the_signs_that_are_known_and_the_chance_of_the_rest(rng):
    inhibitory = (WIRED.draw(20_000, rng).matrices() < 0).mean(axis=0)
    assert inhibitory[1] == pytest.approx([0.2, 1, 0, 1, 0], abs=0.012)
    assert not inhibitory[3:].any()
    rewired = WIRED.rewired().draw(20_000, rng).matrices()[:, 1]
    assert (rewired[:, 1] < 0).all()
    assert (rewired < 0).sum(axis=1).mean() == pytest.approx(2.2, abs=0.025)
