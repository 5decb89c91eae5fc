"""Trying a map out with numpy, whose last bit varies from one CPU to another.

That also shows which maps earlier releases may have computed wrongly. Their stored results are
made again.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from edgechaos.models.maps.formula.limit import one_sided_slope
from edgechaos.models.maps.formula.slope import by_the_rules, is_singular, saturates
from edgechaos.models.maps.formula.tree import (
    ARITHMETIC,
    Tree,
    combine,
    is_fraction,
    is_multiplied_out,
    parts,
    varies,
)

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


def was_corrected(f: Tree, a: float, domain: tuple[float, float]) -> bool:
    """Whether the map's value or slope may differ from what those releases gave.

    They took the slope of tanh as 1 − tanh², lost that of a saturated quotient, had no high
    powers of negative numbers, and took no limits. Whether an orbit can meet the last two depends
    on ``a`` and the domain.
    """
    x = _reachable(f, a, domain)
    for part in filter(lambda each: isinstance(each, tuple), parts(f)):
        if saturates(part) or (part[0] == "tanh" and varies(part)):
            return True
        if part[0] == "**" and _lacked_negative_bases(part[2]) and roughly(part[1], x, a).min() < 0:
            return True
        if is_singular(part) and _reaches_zero(roughly(part[1], x, a)):
            return True
        if part[0] == "/" and varies(part[2]) and _reaches_zero(roughly(part[2], x, a)):
            return True
    overflows = ~np.isfinite(roughly(by_the_rules(f), x, a)) & np.isfinite(roughly(f, x, a))
    return bool(overflows.any())


def _reachable(f: Tree, a: float, domain: tuple[float, float]) -> np.ndarray:
    """Points that span the domain and its image under the map."""
    image = roughly(f, np.linspace(*domain, 4097), a)
    ends = np.concatenate([domain, image[np.isfinite(image)]])
    return np.linspace(ends.min(), ends.max(), 4097)


def _lacked_negative_bases(exponent: Tree) -> bool:
    """Whether a power, or the next lower one in its slope, may be whole but is no product."""
    lower = combine("-", exponent, 1.0)
    are_products = is_multiplied_out(exponent) and is_multiplied_out(lower)
    return not are_products and not is_fraction(exponent)


def _reaches_zero(values: np.ndarray) -> bool:
    """Whether a function on a fine grid comes as close to 0 as it moves from point to point."""
    with np.errstate(all="ignore"):
        nearer = np.minimum(np.abs(values[:-1]), np.abs(values[1:]))
        return bool((nearer <= np.abs(np.diff(values))).any())
