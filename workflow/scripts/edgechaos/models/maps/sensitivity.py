"""The parameter sensitivity γ = ln of the mean of σ₁(Δᵗ) over the steps after the transient.

Δ = ∂x/∂W starts at zero, and Δ ← JΔ + B with B = ∂F/∂W. σ₁² is the top eigenvalue of the N×N
matrix C = ΔΔᵀ, which follows C ← JCJᵀ + JM + MᵀJᵀ + BBᵀ with M = ΔBᵀ. With J sparse, a step
costs N³k, where forming ΔΔᵀ would cost N⁴.

Column (m, s) of Δ belongs to W[m, j], where j = s for γ over all entries and j is the s-th
source of m for γ over the links. B has εG(x_j) in row m of that column and zeros elsewhere. With
signs, G is measured from the centre of its domain.
"""

import math
from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import helper, kernel
from edgechaos.kernels.simd import LANES, call, splat, store
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.orbit import trace
from edgechaos.models.maps.step import coupling_per_weight, link_coupling, own_coupling
from edgechaos.models.maps.vector.block import Block, open_block, prepare_single, require_starts
from edgechaos.models.maps.vector.eigenvalue import largest_eigenvalue
from edgechaos.models.maps.vector.functions import pointwise
from edgechaos.models.maps.vector.gram import (
    Work,
    allocate,
    multiplier,
    rescale,
    step_delta,
    step_gram,
)

_RESCALE_ABOVE = 1e60


class _Code(NamedTuple):
    """The addresses of the machine code for one size and map."""

    for_delta: int
    for_gram: int
    for_map: int


@helper
def _linearise(
    w: Work,
    t: int,
    G: np.ndarray,
    slopes: np.ndarray,
    weights: np.ndarray,
    block: Block,
    push: float,
    links_only: bool,
) -> None:
    """J and B at one state. B is scaled to ``push``·G."""
    (N, k), epsilon = weights.shape, block.epsilon
    for i in range(N):
        w.scratch[i] = push * G[i]
    for i in range(N):
        w.J[t, i, 0] = block.factor * own_coupling(epsilon) * slopes[i]
        for s in range(k):
            j = w.columns[i, s + 1]
            w.J[t, i, s + 1] = block.factor * link_coupling(epsilon, weights[i, s]) * slopes[j]
            if links_only:
                w.force[t, i // LANES, s, i % LANES] = w.scratch[j] if weights[i, s] != 0 else 0.0
    if not links_only:
        for panel in range(w.force.shape[1]):
            for s in range(N):
                store(w.force[t, panel], s, splat(w.scratch[s]))


@kernel
def _sensitivities(
    system: np.ndarray, networks: Networks, links_only: bool, ceiling: float, code: _Code
) -> np.ndarray:
    count, N, k = networks.sources.shape
    block = open_block(system, N, k)
    G, slopes = np.empty((block.steps, N)), np.empty((block.steps, N))
    states, out = np.empty((block.steps, N)), np.empty(count)
    for n in range(count):
        w = allocate(N, k, k if links_only else N)
        for i in range(N):
            w.columns[i, 0] = i
            for s in range(k):
                w.columns[i, s + 1] = networks.sources[n, i, s]
        trace(block, networks, n, states)
        call(code.for_map, (states, states.size, block.a, G, slopes))
        # Δ is held divided by e^log_scale, or a chaotic orbit would overflow it.
        total = log_scale = 0.0
        for first in range(0, block.steps - 1, LANES):
            times = min(LANES, block.steps - 1 - first)
            push = coupling_per_weight(block.epsilon) * math.exp(-log_scale)
            for t in range(times):
                now, weights = first + t, networks.weights[n]
                _linearise(w, t, G[now], slopes[now], weights, block, push, links_only)
            for panel in range(w.JM.shape[1]):  # a panel stays in cache for all eight steps
                for t in range(times):
                    step_delta(w, t, panel, code.for_delta)
            for t in range(times):
                step_gram(w, t, code.for_gram)
            store(w.scratch, 0, largest_eigenvalue(w.history, N, w.scratch))
            for t in range(times):
                total += math.sqrt(w.scratch[t])
            if total > _RESCALE_ABOVE:
                rescale(w.delta, 1 / total)
                rescale(w.gram[0], 1 / total**2)
                total, log_scale = 1.0, log_scale + math.log(total)
            if np.log(total / block.steps) + log_scale > ceiling:  # it can only grow
                break
        escaped = not block.lowest <= states[-1].min() <= states[-1].max() <= block.highest
        out[n] = np.nan if escaped else np.log(total / block.steps) + log_scale
    return out


def sensitivities(
    dynamics: Dynamics, networks: Networks, links_only: bool = False, ceiling: float = math.inf
) -> np.ndarray:
    """Measure γ of each network. Of one above the ceiling, only that much is found out."""
    require_starts(dynamics, networks)
    _, N, k = networks.sources.shape
    code = _Code(
        for_delta=multiplier(N, k, k if links_only else N).address,
        for_gram=multiplier(N, k, math.ceil(N / LANES)).address,
        for_map=pointwise(dynamics.local_map.trees).address,
    )
    system = prepare_single(dynamics, N, k, networks.have_loops())
    return _sensitivities(system, networks, links_only, float(ceiling), code)
