"""Defines the paper's edge of chaos, and readings of it that do not trust the sign of a zero."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.verdict import Row

EDGE = -0.05  # the edge is EDGE ≤ λ < 0
SHARES = ("edge_share", "edge_share_low", "edge_share_high")


def at_edge(exponents: Any) -> Any:
    """Tell which of these λ lie just on the stable side of 0."""
    return (exponents >= EDGE) & (exponents < 0)


def readings(exponents: Any, resolution: float) -> Iterator[tuple[str, Any, Any]]:
    """Tell, for each of ``SHARES``, which networks are at the edge, and which count at all.

    An exponent that is truly zero comes out within ``resolution`` of it, on either side. The low
    reading leaves all such networks out, and the high one has them all at the edge.
    """
    zero = np.abs(exponents) < resolution
    everyone = np.ones_like(zero)
    plain, low, high = SHARES
    yield plain, at_edge(exponents), everyone
    yield low, at_edge(exponents), ~zero
    yield high, at_edge(exponents) | zero, everyone


def mostly(claim: str, case: str, statistic: str, share: Callable[[str], Estimate]) -> Row:
    """Judge whether most are at the edge on every reading. ``share`` estimates each of SHARES."""
    plain, *rivals = map(share, SHARES)
    return Row(claim, case, statistic, plain, low=0.5, rivals=tuple(rivals))
