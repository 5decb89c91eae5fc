"""The parameter sensitivity γ = ln of the mean of σ₁(Δᵗ) over the steps after the transient.

Δ = ∂x/∂W starts at zero, and Δ ← JΔ + B with B = ∂F/∂W. σ₁² is the top eigenvalue of the N×N
matrix C = ΔΔᵀ, which follows C ← JCJᵀ + JM + MᵀJᵀ + BBᵀ with M = ΔBᵀ. With J sparse, a step
costs N³k, where forming ΔΔᵀ would cost N⁴.

Column (m, s) of Δ belongs to W[m, j], where j = s for γ over all entries and j is the s-th
source of m for γ over the links. B has εG(x_j) in row m of that column and zeros elsewhere.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types

from edgechaos.model.codegen import DOUBLES, INTEGERS, Writer, generated
from edgechaos.model.eigenvalue import largest_eigenvalue
from edgechaos.model.jit import allocator, callback, helper, kernel
from edgechaos.model.network import Networks
from edgechaos.model.orbit import Block, Dynamics, open_block, prepare_single, trace
from edgechaos.model.simd import LANES, aligned_zeros, call, load, splat, store

_RESCALE_ABOVE = 1e60


@generated
def _apply_jacobian(builder: Any, sizes: Sequence[int], arguments: Sequence[Any]) -> None:
    """new = J·old for rows of ``width`` vectors, and overlap[i] = new[i]·force."""
    (N, k, width), (J, columns, old, new, force, overlap) = sizes, arguments
    w = Writer(builder, LANES)
    with w.loop(N) as i:
        links = [w.index(i.index, k + 1, link) for link in range(k + 1)]
        entries = [w.splat(w.scalar(J, link)) for link in links]
        rows = [w.skip(old, w.index(w.scalar(columns, link), width)) for link in links]
        target, total = w.skip(new, w.index(i.index, width)), w.variable(w.vector(None))
        with w.loop(width) as s:
            value = builder.fmul(entries[0], w.load(rows[0], s.index))
            for entry, row in zip(entries[1:], rows[1:], strict=True):
                value = w.math("fma", entry, w.load(row, s.index), value)
            w.store(target, s.index, value)
            builder.store(w.math("fma", value, w.load(force, s.index), builder.load(total)), total)
        w.store(overlap, i.index, builder.load(total))


@cache
def _multiplier(N: int, k: int, width: int) -> Any:
    sizes = f"{N}_{k}_{width}"

    @callback(types.void(DOUBLES, INTEGERS, DOUBLES, DOUBLES, DOUBLES, DOUBLES), sizes)
    def multiply(J: Any, columns: Any, old: Any, new: Any, force: Any, overlap: Any) -> None:
        _apply_jacobian(sizes, (J, columns, old, new, force, overlap))

    return multiply


class _Work(NamedTuple):
    """Eight steps go at a time. The rows m of W lie in the lanes, eight to a "panel"."""

    columns: np.ndarray  # (N, k+1): where the entries of J are, the diagonal first
    J: np.ndarray  # (times, N, k+1)
    force: np.ndarray  # (times, panels, slots, lanes): the non-zero entries of B
    delta: np.ndarray  # (2, panels, N, slots, lanes): before and after a step
    JM: np.ndarray  # (times, panels, N, lanes)
    gram: np.ndarray  # (3, N, panels·lanes): C, and two intermediate products
    history: np.ndarray  # (N, N, times): C after each step
    scratch: np.ndarray  # (N·lanes,)


@allocator
def _allocate(N: int, k: int, slots: int) -> _Work:
    panels = -(-N // LANES)
    return _Work(
        np.zeros((N, k + 1), np.int64),
        np.zeros((LANES, N, k + 1)),
        aligned_zeros(LANES * panels * slots * LANES).reshape((LANES, panels, slots, LANES)),
        aligned_zeros(2 * panels * N * slots * LANES).reshape((2, panels, N, slots, LANES)),
        aligned_zeros(LANES * panels * N * LANES).reshape((LANES, panels, N, LANES)),
        aligned_zeros(3 * N * panels * LANES).reshape((3, N, panels * LANES)),
        aligned_zeros(N * N * LANES).reshape((N, N, LANES)),
        aligned_zeros(N * LANES),
    )


@helper
def _step_delta(w: _Work, t: int, panel: int, multiply: int) -> None:
    """Advance one panel of Δ, and record its part of JM."""
    old, new, force = w.delta[t % 2, panel], w.delta[1 - t % 2, panel], w.force[t, panel]
    call(multiply, (w.J[t], w.columns, old, new, force, w.JM[t, panel]))
    for lane in range(min(LANES, len(new) - panel * LANES)):
        row = new[panel * LANES + lane]
        for s in range(len(force)):
            row[s, lane] += force[s, lane]


@helper
def _step_gram(w: _Work, t: int, multiply: int) -> None:
    """Advance C, and keep it in lane t of the history."""
    C, product, transposed, JM = w.gram[0], w.gram[1], w.gram[2], w.JM[t]
    N, slots = len(C), w.force.shape[2]
    call(multiply, (w.J[t], w.columns, C, product, C, w.scratch))
    for i in range(N):
        for j in range(N):
            transposed[i, j] = product[j, i]
    call(multiply, (w.J[t], w.columns, transposed, product, C, w.scratch))
    for panel in range(len(JM)):
        square = splat(0.0)
        for s in range(slots):
            square = square + load(w.force[t, panel], s) * load(w.force[t, panel], s)
        store(w.scratch, panel, square)
        for i in range(N):
            at = i * len(JM) + panel
            store(product, at, splat(0.5) * load(product, at) + load(JM, panel * N + i))
    for i in range(N):
        product[i, i] += 0.5 * w.scratch[i]
        for j in range(i + 1):
            C[i, j] = C[j, i] = w.history[i, j, t] = product[i, j] + product[j, i]


@helper
def _linearise(
    w: _Work,
    t: int,
    y: np.ndarray,
    weights: np.ndarray,
    block: Block,
    push: float,
    links_only: bool,
) -> None:
    """J and B at the state y = a·x. B is scaled to ``push``·G."""
    (N, k), epsilon = weights.shape, block.epsilon
    for i in range(N):
        w.scratch[i] = push * (1 - y[i] ** 2 / block.a if block.a else 1.0)
    for i in range(N):
        w.J[t, i, 0] = -2 * (1 - epsilon) * y[i]
        for s in range(k):
            j = w.columns[i, s + 1]
            w.J[t, i, s + 1] = -2 * epsilon * weights[i, s] * y[j]
            if links_only:
                w.force[t, i // LANES, s, i % LANES] = w.scratch[j] if weights[i, s] > 0 else 0.0
    if not links_only:
        for panel in range(w.force.shape[1]):
            for s in range(N):
                store(w.force[t, panel], s, splat(w.scratch[s]))


@helper
def _scale(array: np.ndarray, factor: float) -> None:
    for i in range(array.size // LANES):
        store(array, i, load(array, i) * splat(factor))


@kernel
def _sensitivities(
    system: np.ndarray, networks: Networks, links_only: bool, for_delta: int, for_gram: int
) -> np.ndarray:
    count, N, k = networks.sources.shape
    block = open_block(system, N, k)
    states, out = np.empty((block.steps, N)), np.empty(count)
    for n in range(count):
        w = _allocate(N, k, k if links_only else N)
        for i in range(N):
            w.columns[i, 0] = i
            for s in range(k):
                w.columns[i, s + 1] = networks.sources[n, i, s]
        trace(block, networks, n, states)
        # Δ is held divided by e^log_scale, or a chaotic orbit would overflow it.
        total = log_scale = 0.0
        for first in range(0, block.steps - 1, LANES):
            times, push = min(LANES, block.steps - 1 - first), block.epsilon * math.exp(-log_scale)
            for t in range(times):
                _linearise(w, t, states[first + t], networks.weights[n], block, push, links_only)
            for panel in range(w.JM.shape[1]):  # a panel stays in cache for all eight steps
                for t in range(times):
                    _step_delta(w, t, panel, for_delta)
            for t in range(times):
                _step_gram(w, t, for_gram)
            store(w.scratch, 0, largest_eigenvalue(w.history, N, w.scratch))
            for t in range(times):
                total += math.sqrt(w.scratch[t])
            if total > _RESCALE_ABOVE:
                _scale(w.delta, 1 / total)
                _scale(w.gram[0], 1 / total**2)
                total, log_scale = 1.0, log_scale + math.log(total)
        out[n] = np.log(total / block.steps) + log_scale
    return out


def sensitivities(dynamics: Dynamics, networks: Networks, links_only: bool = False) -> np.ndarray:
    """γ of each network."""
    _, N, k = networks.sources.shape
    for_delta = _multiplier(N, k, k if links_only else N).address
    for_gram = _multiplier(N, k, -(-N // LANES)).address
    return _sensitivities(prepare_single(dynamics, N, k), networks, links_only, for_delta, for_gram)
