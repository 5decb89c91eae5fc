"""The public functions. They check what they are given, and the kernels behind them do not."""

import numbers
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.local_map import Formula
from edgechaos.model.lyapunov import exponents
from edgechaos.model.network import Networks
from edgechaos.model.orbit import orbits
from edgechaos.model.prior import RANDOM, draw_networks
from edgechaos.model.prior.check import from_matrices
from edgechaos.model.sensitivity import sensitivities
from edgechaos.wiring.matrices import as_array, names_of


def _whole(name: str, value: Any, least: int) -> int:
    if not isinstance(value, numbers.Real) or not float(value).is_integer() or float(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(float(value))


def _dynamics(
    a: float,
    epsilon: float,
    transient: int,
    steps: int,
    text: str | None,
    parameters: Mapping[str, float] | None,
    domain: Sequence[float] | None,
) -> Dynamics:
    formula = None if text is None else Formula.of(text, parameters or {}, domain)
    if not formula and (parameters or domain is not None):
        raise ValueError("parameters and domain belong to a formula; pass map too")
    limits = {"a": (a, -1e308, 1e308) if formula else (a, 0, 2), "epsilon": (epsilon, 0, 1)}
    for name, (value, low, high) in limits.items():
        if not isinstance(value, numbers.Real) or not low <= float(value) <= high:
            raise ValueError(
                f"{name} must be from {low} to {high}, or orbits can escape; got {value!r}"
            )
    if formula and (warning := formula.try_out(a)):
        warnings.warn(warning, stacklevel=3)
    horizon = _whole("transient", transient, 0), _whole("steps", steps, 1)
    return Dynamics(float(a), float(epsilon), *horizon, map=formula)


def _of_networks(measure: Callable[[Dynamics, Networks], Any]) -> Callable[..., Any]:
    """The public functions of a network share this signature."""

    def function(
        W: Any,
        *,
        a: float = 1.8,
        epsilon: float = 0.1,
        transient: int = 1000,
        steps: int = 500,
        map: str | None = None,
        parameters: Mapping[str, float] | None = None,
        domain: Sequence[float] | None = None,
        normalise: bool = False,
    ) -> Any:
        dynamics = _dynamics(a, epsilon, transient, steps, map, parameters, domain)
        array = as_array(W)
        stack = array.reshape(-1, *array.shape[-2:])
        values = measure(dynamics, from_matrices(stack, normalise)) if len(stack) else np.zeros(0)
        values = values.reshape(array.shape[:-2] + values.shape[1:])
        return values if values.ndim else float(values)

    function.__name__ = function.__qualname__ = measure.__name__
    function.__doc__ = measure.__doc__
    return function


@_of_networks
def lyapunov(dynamics: Dynamics, networks: Networks) -> np.ndarray:
    """The finite-time largest Lyapunov exponent λ: a float, or an array for a stack of networks.

    W[i, j] is the link from j to i. W is an array, a data frame, a sparse matrix or a networkx
    graph. It is non-negative, with a zero diagonal and rows that sum to 1, or are made to by
    ``normalise``. ``map`` is a formula in x, in place of 1 − a·x². λ is −inf on a superstable
    orbit, and NaN on one that escapes.
    """
    return exponents(dynamics, networks)


@_of_networks
def sensitivity(dynamics: Dynamics, networks: Networks) -> np.ndarray:
    """The parameter sensitivity γ over all N² entries of W, on the same orbit as λ."""
    return sensitivities(dynamics, networks)


@_of_networks
def orbit(dynamics: Dynamics, networks: Networks) -> np.ndarray:
    """x, of shape (steps + 1, N), from the end of the transient on: the orbit of λ and γ."""
    return np.array(list(orbits(dynamics, networks)))


def random_network(N: int, k: int, rng: np.random.Generator | int | None) -> np.ndarray:
    """W from the prior: k random sources in each row, with weights uniform on the simplex."""
    N, k = _whole("N", N, 2), _whole("k", k, 1)
    if k >= N:
        raise ValueError(f"k must be at most N − 1 = {N - 1}, not {k}")
    return np.asarray(draw_networks(1, N, k, np.random.default_rng(rng)).matrices()[0])


def load_networks(
    path: str | os.PathLike[str],
    N: int | None = None,
    k: int | None = None,
    *,
    wiring: str = RANDOM,
) -> tuple[Any, np.ndarray]:
    """The stored networks of one size or wiring: a data frame, and their matrices row by row.

    For a wiring, ``frame.attrs["names"]`` has the names of the nodes.
    """
    from edgechaos import store

    table = store.read(Path(path)).frame()
    if "sources" not in table:
        raise ValueError(f"{path} holds no networks; tables/networks.parquet does")
    asked = {name: v for name, v in (("N", N), ("k", k), ("wiring", wiring)) if v is not None}
    rows = table[(table[list(asked)] == list(asked.values())).all(axis=1)].reset_index(drop=True)
    if len(rows.groupby(["N", "k"])) != 1:
        cases = sorted({*table[["N", "k", "wiring"]].itertuples(index=False, name=None)})
        raise ValueError(f"{path} has no single case with {asked}; it has (N, k, wiring) = {cases}")
    shape = -1, rows.N[0], rows.k[0]
    links = [np.stack(rows.pop(name)).reshape(shape) for name in ("sources", "weights")]
    if wiring != RANDOM and (beside := Path(path).with_name("nodes.parquet")).exists():
        nodes = store.read(beside).frame()
        own = wiring if wiring in set(nodes.wiring) else wiring.removesuffix("_rewired")
        rows.attrs["names"] = nodes.name[nodes.wiring == own].tolist()
    return rows, Networks(*links).matrices()


def write_graphml(W: Any, path: str | os.PathLike[str], names: Sequence[Any] | None = None) -> None:
    """One network, for Cytoscape or Gephi. Nodes without names are numbered from 1."""
    import networkx as nx

    array = as_array(W)
    names = [str(name) for name in (names_of(W, len(array)) if names is None else names)]
    if array.ndim != 2 or not len(names) == len(set(names)) == len(array):
        raise ValueError("write one network at a time, with a name of its own for each node")
    from_matrices(array[None], normalise=True)  # refuses what is no network
    graph = nx.DiGraph()
    graph.add_nodes_from((name, {"name": name, "label": name}) for name in names)
    links = ((i, j) for i, j in np.argwhere(array) if i != j)
    graph.add_weighted_edges_from((names[j], names[i], float(array[i, j])) for i, j in links)
    nx.write_graphml(graph, path, named_key_ids=True)
