"""Trees evaluated with numpy, whose last bit varies from one CPU to another."""

from collections.abc import Callable
from typing import Any

import numpy as np

from edgechaos.model.formula.limit import one_sided_slope
from edgechaos.model.formula.tree import ARITHMETIC, Tree

# All other operations have numpy's own names.
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **ARITHMETIC,
    "**": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "sign": lambda u: np.where(u < 0, -1.0, 1.0),
    "sech2": lambda u: np.cosh(u) ** -2.0,
    "if_less": lambda u, v, then, otherwise: np.where(u < v, then, otherwise),
}


def roughly(f: Tree, x: np.ndarray, a: float) -> np.ndarray:
    """The tree's value at each x: for trying a map out, and never for an orbit."""

    def evaluate(part: Tree) -> np.ndarray:
        if isinstance(part, str):
            part = x if part == "x" else a
        if not isinstance(part, tuple):
            return np.full(x.shape, part, float)
        if part[0] == "limit":
            return limit(*part[1:])
        if part[0] == "at":
            return roughly(part[1], evaluate(part[2]), a)
        function = _OPERATIONS.get(part[0]) or getattr(np, part[0])
        return np.asarray(function(*map(evaluate, part[1:])))

    def limit(slope: Tree, of: Tree) -> np.ndarray:
        values = evaluate(slope)
        lost = ~np.isfinite(values) & np.isfinite(evaluate(of))
        if not lost.any():
            return values
        right, left = (one_sided_slope(of, side, evaluate) for side in (1.0, -1.0))
        return np.where(lost, np.where(np.isnan(right), left, right), values)

    with np.errstate(all="ignore"):
        return evaluate(f)
