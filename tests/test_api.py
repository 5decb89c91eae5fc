import numpy as np
import pytest

from edgechaos import lyapunov, random_network, sensitivity

RING = np.roll(np.eye(3), 1, axis=1)


@pytest.mark.parametrize("function", [lyapunov, sensitivity])
def test_one_network_gives_a_float_and_a_stack_an_array(function):
    value = function(RING)
    assert type(value) is float
    assert function([RING.astype(int).tolist()] * 2).tolist() == [value] * 2
    assert function(np.asfortranarray(RING, dtype=np.float32)) == value
    assert function(np.zeros((0, 3, 3))).shape == (0,)


@pytest.mark.parametrize("function", [lyapunov, sensitivity])
@pytest.mark.parametrize(
    ("W", "why"),
    [
        (np.ones((2, 3)), "square"),
        (np.zeros((1, 1)), "square"),
        ([[0, 1], [1]], "differ in size"),
        (RING * 1j, "real numbers"),
        (np.eye(3), "diagonal"),
        (RING / 2, "row 0 sums to 0.5"),
        (2 * RING - RING.T, "non-negative"),
        (RING * np.nan, "finite"),
        ([RING, RING * 2], "in matrix 1"),
    ],
)
def test_what_is_no_network_is_refused(function, W, why):
    with pytest.raises(ValueError, match=why):
        function(W)


@pytest.mark.parametrize(
    "bad", [{"a": 2.1}, {"a": np.nan}, {"epsilon": -0.1}, {"steps": 0}, {"transient": 1.5}]
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} must"):
        lyapunov(RING, **bad)


def test_random_network(rng):
    W = random_network(9, 4, rng)
    assert (W > 0).sum(axis=1).tolist() == [4] * 9
    assert W.sum(axis=1) == pytest.approx(1)
    assert not W.diagonal().any()
    with pytest.raises(ValueError, match="at most"):
        random_network(4, 4, rng)
