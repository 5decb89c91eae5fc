"""The finite-time largest Lyapunov exponent.

λ is the mean log growth of the Euclidean norm of a tangent vector over the ``steps`` steps after
the transient. The vector starts as cos(i), ``alignment`` steps earlier. λ is −∞ if the vector
vanishes (a superstable orbit), and NaN if the orbit escapes: it ends not finite, or outside the
map's domain by more than the domain's width.
"""

import math
from typing import Any

import numpy as np
from numba import carray

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.network import Networks
from edgechaos.model.objective import SIGNATURE, Objective, evaluate
from edgechaos.model.vector.block import (
    HEAD,
    Block,
    advance,
    best_layout,
    open_block,
    prepare,
    start,
)
from edgechaos.model.vector.jit import callback, helper
from edgechaos.model.vector.layout import Layout

_INTERVAL = 100  # steps between renormalisations: typically a factor of 1e-20 to 1e-50
_TINY = 1e-250  # a squared norm below this may have lost digits to underflow


@helper
def grow(block: Block, steps: int, interval: int, count: int, growth: np.ndarray) -> bool:
    """Advance, and put each tangent's log growth in ``growth``. True if one left the safe range."""
    v, N, stride, tiny = block.v, len(block.y_start), block.stride, False
    for n in range(count):
        growth[n] = 0
    done = chunk = 0
    while True:
        for n in range(count):
            first, square = n * block.pitch, 0.0
            for i in range(N):
                square += v[first + i * stride] ** 2
            tiny |= not _TINY <= square < np.inf and math.isfinite(block.y[first])
            if chunk:
                growth[n] += 0.5 * math.log(square)
            if square > 0:
                scale = 1 / math.sqrt(square)
                for i in range(block.nodes):
                    v[first + i * stride] *= scale
        if done == steps:
            return tiny
        chunk = min(interval, steps - done)
        advance(block, chunk, True)
        done += chunk


@helper
def _measure(block: Block, networks: Networks, first: int, interval: int, out: np.ndarray) -> bool:
    """λ of ``len(out)`` networks from ``first`` on. True if they need a shorter interval."""
    count = len(out)
    start(block, networks, first, count)
    advance(block, block.transient - block.alignment, False)
    tiny = grow(block, block.alignment, interval, count, out)
    tiny |= grow(block, block.steps, interval, count, out)
    for n in range(count):
        out[n] = out[n] / block.steps + math.log(abs(block.factor))
        for i in range(len(block.y_start)):
            if (
                not block.bounds[0]
                <= block.y[n * block.pitch + i * block.stride]
                <= block.bounds[1]
            ):
                out[n] = np.nan
    return tiny


@callback(SIGNATURE)
def _exponents(
    system: Any, sources: Any, weights: Any, total: int, N: int, k: int, values: Any
) -> None:
    networks = Networks(carray(sources, (total, N, k)), carray(weights, (total, N, k)))
    block, out = open_block(carray(system, HEAD + 2 * N), N, k), carray(values, total)
    usual, careful = np.int64(_INTERVAL), np.int64(1)
    for first in range(0, total, block.size):
        if _measure(block, networks, first, usual, out[first : first + block.size]):
            # One at a time, so that no λ depends on its neighbours in the block.
            for n in range(first, min(first + block.size, total)):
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
    """λ as a function of networks of one size. If ``shared``, each eight have the same links."""
    layout = layout or best_layout(dynamics, N, k, loops, shared=shared)
    return Objective(_exponents.address, prepare(dynamics, layout))


def exponents(dynamics: Dynamics, networks: Networks) -> np.ndarray:
    """λ of each network."""
    count, N, k = networks.sources.shape
    links = networks.sources  # the last alone settles most stacks
    shared = count > 4 and all((rest == links[0]).all() for rest in (links[-1], links))
    objective = exponent(dynamics, N, k, loops=networks.have_loops(), shared=shared)
    return np.asarray(evaluate(objective, networks))
