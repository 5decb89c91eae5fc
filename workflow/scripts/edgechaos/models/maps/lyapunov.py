"""The finite-time largest Lyapunov exponent (Benettin et al., Meccanica 15, 9, 1980).

λ is the mean log growth of the Euclidean norm of a tangent vector over the ``steps`` steps after
the transient. The vector starts as cos(i), ``alignment`` steps earlier. λ is −∞ if the vector
vanishes (a superstable orbit), and NaN if the orbit escapes: it ends not finite, or outside the
map's domain by more than the domain's width.
"""

import math
from typing import Any

import numpy as np
from numba import carray

from edgechaos.kernels.jit import callback, helper
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.objective import SIGNATURE, Objective
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.step import TINY
from edgechaos.models.maps.vector.block import (
    Block,
    advance,
    best_layout,
    open_block,
    prepare,
    require_starts,
    start,
    system_length,
)
from edgechaos.models.maps.vector.layout import SHARING, Layout


@helper
def _log_norm_of_tiny(block: Block, first: int) -> float:
    """Normalise a tangent whose square would underflow."""
    v, N, stride = block.v, len(block.y_start), block.stride
    largest = square = 0.0
    for i in range(N):
        largest = max(largest, abs(v[first + i * stride]))
    if largest == 0:
        return -np.inf
    for i in range(N):
        square += (v[first + i * stride] / largest) ** 2
    for i in range(block.nodes):
        v[first + i * stride] = v[first + i * stride] / largest / math.sqrt(square)
    return math.log(largest) + 0.5 * math.log(square)


@helper
def _grow(block: Block, steps: int, interval: int, growth: np.ndarray) -> bool:
    """Advance, and put each tangent's log growth in ``growth``. True if one left the safe range."""
    v, N, stride = block.v, len(block.y_start), block.stride
    for n in range(len(growth)):
        growth[n] = 0
    done, unsafe = 0, False
    while True:
        for n in range(len(growth)):
            first, square = n * block.pitch, 0.0
            for i in range(N):
                square += v[first + i * stride] ** 2
            if not TINY <= square < np.inf and math.isfinite(block.y[first]):
                unsafe = True
            if interval == 1 and square < TINY:
                growth[n] += _log_norm_of_tiny(block, first)
                continue
            if done > 0:
                growth[n] += 0.5 * math.log(square)
            if square > 0:
                scale = 1 / math.sqrt(square)
                for i in range(block.nodes):
                    v[first + i * stride] *= scale
        if done == steps:
            return unsafe
        chunk = min(interval, steps - done)
        advance(block, chunk, True)
        done += chunk


@helper
def follow(block: Block, interval: int, out: np.ndarray) -> bool:
    """The exponents of the block's first ``len(out)`` orbits, from where they stand.

    True if one of them needs a shorter interval.
    """
    advance(block, block.transient - block.alignment, False)
    unsafe = _grow(block, block.alignment, interval, out)
    unsafe |= _grow(block, block.steps, interval, out)
    for n in range(len(out)):
        out[n] = out[n] / block.steps + math.log(abs(block.factor))
    return unsafe


@helper
def _measure(block: Block, networks: Networks, first: int, interval: int, out: np.ndarray) -> bool:
    """λ of ``len(out)`` networks from ``first`` on. True if they need a shorter interval."""
    start(block, networks, first, len(out))
    unsafe = follow(block, interval, out)
    for n in range(len(out)):
        for i in range(len(block.y_start)):
            y = block.y[n * block.pitch + i * block.stride]
            if not block.lowest <= y <= block.highest:
                out[n] = np.nan
    return unsafe


@callback(SIGNATURE)
def _exponents(
    system: Any,
    sources: Any,
    weights: Any,
    starts: Any,
    count: int,
    N: int,
    k: int,
    start_length: int,
    values: Any,
) -> None:
    networks = Networks(
        carray(sources, (count, N, k)),
        carray(weights, (count, N, k)),
        carray(starts, (count, start_length)),
    )
    block, out = open_block(carray(system, system_length(N)), N, k), carray(values, count)
    usual, careful = block.interval, np.int64(1)
    for first in range(0, count, block.size):
        if _measure(block, networks, first, usual, out[first : first + block.size]):
            # One at a time, so that no λ depends on its neighbours in the block.
            for n in range(first, min(first + block.size, count)):
                if _measure(block, networks, n, usual, out[n : n + 1]):
                    _measure(block, networks, n, careful, out[n : n + 1])


def exponent(
    dynamics: Dynamics,
    N: int,
    k: int,
    layout: Layout | None = None,
    loops: bool = False,
    shared: bool = False,
) -> Objective:
    """Return λ as an observable at one size. If ``shared``, each eight have the same links."""
    layout = layout or best_layout(dynamics, N, k, loops, shared=shared)
    return Objective(_exponents.address, prepare(dynamics, layout))


def of_prior(dynamics: Dynamics, prior: Prior, shared: bool = False) -> Objective:
    """Return λ as an observable of a prior's networks."""
    return exponent(dynamics, *prior.size, loops=prior.loops, shared=shared or prior.fixed)


def exponents(dynamics: Dynamics, networks: Networks) -> np.ndarray:
    """λ of each network."""
    require_starts(dynamics, networks)
    count, N, k = networks.sources.shape
    shared = count > SHARING // 2 and networks.share_links()
    objective = exponent(dynamics, N, k, loops=networks.have_loops(), shared=shared)
    return objective(networks)
