import numpy as np
import pytest

from edgechaos.stability.extrapolation import extra_time, extrapolate

EDGES, ZERO = np.linspace(0.1, 0.9, 9), 3


def largest_of(N):
    """ln of each bin's mass for the largest of N uniform numbers."""
    return np.log(np.diff(np.concatenate([[0], EDGES, [1]]) ** N))


def test_it_is_exact_for_the_largest_of_independent_parts():
    found = extrapolate({20: largest_of(20), 10: largest_of(10)}, 50, ZERO)
    assert found[ZERO:] == pytest.approx(largest_of(50)[ZERO:])
    assert np.logaddexp.reduce(found[:ZERO]) == pytest.approx(50 * np.log(0.3))


def test_a_gap_or_a_dip_leaves_a_distribution():
    near, nearer = largest_of(10), largest_of(20)
    near[5], nearer[6] = near[5] + 3, -np.inf
    found = extrapolate({10: near, 20: nearer}, 50, ZERO)
    assert np.exp(found).sum() == pytest.approx(1)


def test_nothing_follows_from_a_size_without_stable_networks():
    nearer = largest_of(20)
    nearer[:ZERO] = -np.inf
    assert extrapolate({10: largest_of(10), 20: nearer}, 50, ZERO) is None


def test_extra_time_goes_only_where_walkers_stuck():
    visits = np.array([0, 1e4, 1e4, 1e4, 1e4, 1e4, 1e4, 0, 0])
    time = extra_time(visits, visits * [0, 0.01, 0.01, 0.1, 0.4, 0.4, 1, 0, 0], ZERO)
    assert time[0] == time[ZERO - 1] > time[ZERO] > 1
    assert time[ZERO + 1 :].tolist() == [1] * 5
