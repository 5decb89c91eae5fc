import networkx as nx
import numpy as np
import pandas as pd
import plain
import pytest
from scipy import sparse

from edgechaos import lyapunov, orbit, random_network, sensitivity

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


def test_frames_sparse_matrices_and_graphs_give_the_arrays_exponent(rng):
    W = random_network(4, 2, rng)
    frame = pd.DataFrame(W, index=list("BADC"), columns=list("BADC"))
    graph = nx.DiGraph()
    graph.add_nodes_from([10, 2, 33, 1])
    graph.add_weighted_edges_from(
        ([1, 2, 10, 33][j], [1, 2, 10, 33][i], W[i, j]) for i, j in np.argwhere(W)
    )
    forms = [frame, frame[list("DABC")], frame.convert_dtypes(), sparse.csr_array(W), graph]
    assert [lyapunov(form) for form in forms] == lyapunov(forms).tolist() == [lyapunov(W)] * 5
    with pytest.raises(ValueError, match="same labels"):
        lyapunov(frame.rename(columns={"A": "E"}))


def test_float32_and_rounded_rows(rng):
    stack = np.array([random_network(6, 5, rng) for _ in range(1000)])
    assert np.isfinite(lyapunov(stack.astype(np.float32), a=2, epsilon=0.9)).all()
    with pytest.raises(ValueError, match="normalise=True"):
        lyapunov(stack.round(2))
    assert lyapunov(4 * RING, normalise=True) == lyapunov(RING)


def test_the_orbit_and_a_node_with_no_input():
    W = np.array([[0, 0, 0], [1, 0, 0], [0.5, 0.5, 0]])
    expected = plain.orbit(W + np.diag([1, 0, 0]), 1.8, 0.1, 15)[5:]
    assert orbit(W, transient=5, steps=10, normalise=True) == pytest.approx(expected)
    assert orbit([RING] * 2, steps=7).shape == (2, 8, 3)
