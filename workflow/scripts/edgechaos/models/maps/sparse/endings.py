"""How the orbits of many draws end, and what holding one more node does to them.

A node is *on* while it is in the upper half of the domain, and *off* in the lower. One that has
come to rest in the very middle is neither.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import helper, inlined, kernel
from edgechaos.kernels.simd import LANES, aligned_zeros, if_less, load, splat, store
from edgechaos.models.maps.long_run import fates
from edgechaos.models.maps.sparse.orbits import Orbits, renormalise
from edgechaos.models.maps.vector.sparse_stepper import (
    Lanes,
    System,
    advance,
    from_lanes,
    load_weights,
    open_lanes,
    to_lanes,
)

KINDS = ("fixed_point", "cycle", "marginal", "chaos", "escaped")
NEAR = 0.05  # a λ within this of zero is at the edge, and too near for the usual steps to judge
LONG_STEPS, _THRESHOLD = 5000, 0.002  # for those, and the least |λ| that then counts
# As shares of the domain's width: the margin around its middle, the most that a fixed point may
# still move, and the distance within which an orbit has come back.
_MIDDLE, _AT_REST, _RETURNED = 1e-3, 1e-4, 1e-8
_GLANCE = 24  # steps, after which an orbit is checked for having repeated
_NO_MUTANTS = np.zeros(0, np.int64)


class _Seen(NamedTuple):
    """What a stretch of each orbit shows."""

    lowest: np.ndarray  # (count, nodes)
    highest: np.ndarray
    balance: np.ndarray  # (count, nodes): the steps on, less the steps off
    growth: np.ndarray  # (count,): of the tangent, as a logarithm
    period: np.ndarray  # (count,): 0 if it did not come back


@inlined
def _step(system: System, lanes: Lanes, nodes: np.ndarray, at: np.ndarray, tangent: bool) -> None:
    """Take a step, after which each lane that tries a mutant has its node put back at its value."""
    advance(system, lanes, 1, tangent)
    for lane in range(len(nodes)):
        lanes.y[nodes[lane], lane] = at[lane]


@helper
def _gaps(one: np.ndarray, other: np.ndarray, out: np.ndarray) -> None:
    """Write the square of the distance between two states, in each lane."""
    total = splat(0.0)
    for i in range(len(one)):
        gap = load(one, i) - load(other, i)
        total = total + gap * gap
    store(out, 0, total)


@helper
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for i in range(len(source)):
        store(target, i, load(source, i))


@kernel
def _watch(
    system: System,
    weights: np.ndarray,
    y: np.ndarray,
    v: np.ndarray,
    mutated: np.ndarray,
    values: np.ndarray,
    skipped: int,
    steps: int,
    with_tangent: bool,
    low: float,
    high: float,
    seen: _Seen,
) -> None:
    """Advance y by ``skipped`` steps, and then watch it for ``steps``. y and v change in place."""
    nodes, lanes, scratch = y.shape[1], open_lanes(system), np.empty(LANES)
    rows = aligned_zeros(4 * nodes * LANES).reshape((4, nodes, LANES))
    earlier, lowest, highest, balance = rows[0], rows[1], rows[2], rows[3]
    width, middle = high - low, splat((low + high) / 2)
    margin, one, zero = splat(_MIDDLE * width), splat(1.0), splat(0.0)
    for first in range(0, len(y), LANES):
        count = min(LANES, len(y) - first)
        load_weights(system, weights, first, lanes)
        to_lanes(y, first, lanes.y)
        to_lanes(v, first, lanes.v)
        # Spare lanes repeat the last orbit, and so its mutant.
        own = np.minimum(np.arange(first, first + LANES), len(y) - 1)[: LANES * len(mutated)]
        tried, at = mutated[own], values[own]
        for lane in range(len(tried)):
            lanes.y[tried[lane], lane] = at[lane]
        for _ in range(skipped % _GLANCE):
            _step(system, lanes, tried, at, False)
        for _ in range(skipped // _GLANCE):
            _copy(lanes.y, earlier)
            for _ in range(_GLANCE):
                _step(system, lanes, tried, at, False)
            _gaps(lanes.y, earlier, scratch)
            if scratch.sum() == 0:  # all repeat exactly, so more turns would change nothing
                break
        _copy(lanes.y, earlier)
        for i in range(nodes):
            store(lowest, i, splat(np.inf))
            store(highest, i, splat(-np.inf))
            store(balance, i, zero)
        for time in range(1, steps + 1):
            _step(system, lanes, tried, at, with_tangent)
            for i in range(nodes):
                now = load(lanes.y, i) - middle
                store(lowest, i, if_less(now, load(lowest, i), now, load(lowest, i)))
                store(highest, i, if_less(load(highest, i), now, now, load(highest, i)))
                side = if_less(margin, now, one, zero) - if_less(now, zero - margin, one, zero)
                store(balance, i, load(balance, i) + side)
            if with_tangent:
                renormalise(lanes.v, scratch)
                for lane in range(count):
                    seen.growth[first + lane] += scratch[lane]
                _gaps(lanes.y, earlier, scratch)
                for lane in range(count):
                    if seen.period[first + lane] == 0 and scratch[lane] < (_RETURNED * width) ** 2:
                        seen.period[first + lane] = time
        from_lanes(lanes.y, y, first)
        from_lanes(lanes.v, v, first)
        from_lanes(lowest, seen.lowest, first)
        from_lanes(highest, seen.highest, first)
        from_lanes(balance, seen.balance, first)


def _width(orbits: Orbits) -> float:
    """Return the width of the domain, in the kernels' terms."""
    G = orbits.dynamics.local_map
    return float(G.scale * (G.domain[1] - G.domain[0]))


def _watched(
    orbits: Orbits, skipped: int, steps: int, with_tangent: bool, mutants: np.ndarray = _NO_MUTANTS
) -> tuple[Orbits, _Seen]:
    """Return the orbits afterwards, and what was seen, with the middle of the domain as zero."""
    later, count = orbits.take(np.arange(len(orbits))), len(orbits)
    lowest, highest, balance = np.empty((3, *orbits.y.shape))
    seen = _Seen(lowest, highest, balance, np.zeros(count), np.zeros(count, np.int64))
    state = (later.weights, later.y, later.v, mutants // 2, orbits.ends[mutants % 2])
    _watch(orbits.system, *state, skipped, steps, with_tangent, *orbits.ends, seen)
    return later, seen


def _visits(seen: _Seen, orbits: Orbits) -> np.ndarray:
    margin = _MIDDLE * _width(orbits)
    return np.asarray((seen.lowest < -margin) + 2 * (seen.highest > margin), np.int8)


def visits(
    orbits: Orbits, steps: int, mutants: np.ndarray = _NO_MUTANTS
) -> tuple[np.ndarray, np.ndarray]:
    """Find where each node goes in so many steps after the transient, and which orbits escape.

    A node gets 1 if it is off, 2 if on, 3 if both by turns, and 0 if neither. ``mutants`` may have
    one for each orbit, where mutant 2n + s also holds node n off (s = 0) or on (s = 1).
    """
    later, seen = _watched(orbits, orbits.dynamics.transient, steps, False, mutants)
    return _visits(seen, orbits), later.escaped


@dataclass(frozen=True)
class Endings:
    """How each of many orbits ends."""

    exponents: np.ndarray  # λ over the usual steps. NaN if the orbit escapes
    kinds: np.ndarray  # as places in ``KINDS``
    periods: np.ndarray  # 0 for none
    visits: np.ndarray  # (count, nodes), as above
    activity: np.ndarray  # (count, nodes): the share of the time on. Neither counts as a half


def endings(orbits: Orbits) -> Endings:
    """Follow orbits from t = 0. *Marginal* ones are tori, or converge too slowly to tell."""
    dynamics = orbits.dynamics
    steps, alignment = dynamics.steps, min(dynamics.alignment, dynamics.transient)
    log_factor = math.log(abs(dynamics.local_map.factor))
    aligned, _ = _watched(orbits, dynamics.transient - alignment, alignment, True)
    later, seen = _watched(aligned, 0, steps, True)
    exponents = seen.growth / steps + log_factor
    final, escaped = exponents.copy(), later.escaped

    again = np.flatnonzero(~((exponents < -NEAR) & (seen.period > 0)) & ~escaped)
    if len(again):
        later, long = _watched(later.take(again), 0, LONG_STEPS, True)
        later, last = _watched(later, 0, steps, True)
        # One that has come to repeat is judged by where it is, and not by its way there.
        growth = np.where(last.period > 0, last.growth / steps, long.growth / LONG_STEPS)
        final[again], escaped[again] = growth + log_factor, later.escaped
        for earlier, newer in zip(seen, last, strict=True):
            earlier[again] = newer

    fate = fates(final, _THRESHOLD)
    at_rest = (seen.highest - seen.lowest).max(axis=1) < _AT_REST * _width(orbits)
    tests = {
        "escaped": escaped,
        "fixed_point": at_rest & ~fate["chaotic"],
        "chaos": fate["chaotic"],
        "cycle": fate["stable"],
    }
    kinds = np.select(list(tests.values()), list(map(KINDS.index, tests)), KINDS.index("marginal"))
    periods = np.select([kinds == 0, kinds == 1], [1, seen.period], 0)
    activity = (1 + seen.balance / steps) / 2
    exponents[escaped] = np.nan
    return Endings(exponents, kinds, periods, _visits(seen, orbits), activity)
