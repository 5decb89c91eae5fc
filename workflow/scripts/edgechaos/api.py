"""The public functions. They check what they are given, and the kernels behind them do not."""

import numbers
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.lyapunov import exponent
from edgechaos.model.network import Networks, draw_networks, from_matrices
from edgechaos.model.objective import evaluate
from edgechaos.model.sensitivity import sensitivities

_MAX_N = 20_000  # the stepper's scratch space is on the stack


def _whole(name: str, value: Any, least: int) -> int:
    if not isinstance(value, numbers.Real) or not float(value).is_integer() or float(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(float(value))


def _dynamics(a: float, epsilon: float, transient: int, steps: int) -> Dynamics:
    for name, value, most in (("a", a, 2), ("epsilon", epsilon, 1)):
        if not isinstance(value, numbers.Real) or not 0 <= float(value) <= most:
            raise ValueError(
                f"{name} must be from 0 to {most}, or orbits can escape; got {value!r}"
            )
    return Dynamics(
        float(a), float(epsilon), _whole("transient", transient, 0), _whole("steps", steps, 1)
    )


def _measure(W: ArrayLike, function: Callable[[Networks], np.ndarray]) -> Any:
    try:
        array = np.asarray(W)
    except ValueError:
        raise ValueError("not a network: the rows or the matrices differ in size") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"not a network: W must hold real numbers, not {array.dtype}")
    if array.ndim < 2 or array.shape[-1] != array.shape[-2] or not 2 <= array.shape[-1] <= _MAX_N:
        raise ValueError(
            f"not a network: W must be square, N×N with 2 ≤ N ≤ {_MAX_N}, or a stack of such "
            f"matrices; got shape {array.shape}"
        )
    stack = array.reshape(-1, *array.shape[-2:])
    values = function(from_matrices(stack)) if len(stack) else np.zeros(0)
    return float(values[0]) if array.ndim == 2 else values.reshape(array.shape[:-2])


def lyapunov(
    W: ArrayLike, *, a: float = 1.8, epsilon: float = 0.1, transient: int = 1000, steps: int = 500
) -> Any:
    """The finite-time largest Lyapunov exponent λ: a float, or an array for a stack of networks.

    W[i, j] is the link from j to i. W is non-negative, with a zero diagonal and rows that sum
    to 1. Rows may differ in their number of links. λ is −inf on a superstable orbit.
    """
    dynamics = _dynamics(a, epsilon, transient, steps)
    return _measure(W, lambda links: evaluate(exponent(dynamics, *links.sources.shape[1:]), links))


def sensitivity(
    W: ArrayLike, *, a: float = 1.8, epsilon: float = 0.1, transient: int = 1000, steps: int = 500
) -> Any:
    """The parameter sensitivity γ over all N² entries of W, on the same orbit as λ."""
    dynamics = _dynamics(a, epsilon, transient, steps)
    return _measure(W, lambda links: sensitivities(dynamics, links))


def random_network(N: int, k: int, rng: np.random.Generator | int | None) -> np.ndarray:
    """W from the prior: k random sources in each row, with weights uniform on the simplex."""
    N, k = _whole("N", N, 2), _whole("k", k, 1)
    if k >= N:
        raise ValueError(f"k must be at most N − 1 = {N - 1}, not {k}")
    return np.asarray(draw_networks(1, N, k, np.random.default_rng(rng)).matrices()[0])


def load_networks(path: str | os.PathLike[str], N: int, k: int) -> tuple[Any, np.ndarray]:
    """The stored networks of one size: a data frame, and the stack of their matrices row by row."""
    from edgechaos import store

    table = store.read(Path(path)).frame()
    if "sources" not in table:
        raise ValueError(f"{path} holds no networks; tables/networks.parquet does")
    rows = table[(table.N == N) & (table.k == k)].reset_index(drop=True)
    if rows.empty:
        sizes = sorted(set(zip(table.N, table.k, strict=True)))
        raise ValueError(f"{path} has no networks of N = {N}, k = {k}; it has (N, k) = {sizes}")
    links = (np.stack(rows.pop(name)).reshape(-1, N, k) for name in ("sources", "weights"))
    return rows, Networks(*links).matrices()
