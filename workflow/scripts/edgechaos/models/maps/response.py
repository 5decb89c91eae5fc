"""The finite sensitivity Γ: how far random changes δW of the network move its orbit.

Γ is the Euclidean distance between the perturbed and the unperturbed orbit, averaged over the
steps after the transient, when δW is switched on, and over fresh draws of δW. It is +∞ if a
perturbed orbit escapes. Each lane holds one δW.
"""

import math
from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import allocator, helper, kernel
from edgechaos.kernels.simd import LANES, aligned_zeros, call
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.orbit import trace
from edgechaos.models.maps.step import link_coupling, own_coupling
from edgechaos.models.maps.vector.block import Block, open_block, prepare_single
from edgechaos.models.maps.vector.stepper import distance_kernel


class Perturbation(NamedTuple):
    """δW is isotropic over all N² entries, or over the links keeping the sum of a row's sizes."""

    norm: float = 0.01
    draws: int = 100
    links_only: bool = False


class Probe(NamedTuple):
    """What compiled code needs to measure Γ at one size."""

    system: np.ndarray
    distances: int
    change: Perturbation


def make_probe(dynamics: Dynamics, N: int, k: int, change: Perturbation) -> Probe:
    """Compile for this size."""
    distances = distance_kernel(N, dynamics.local_map.trees).address
    return Probe(prepare_single(dynamics, N, k), distances, change)


class Work(NamedTuple):
    """Working memory of ``response``."""

    block: Block
    states: np.ndarray  # (steps + 1, N)
    delta: np.ndarray  # (N, N)
    couplings: np.ndarray  # (N, N, lanes)
    y: np.ndarray  # (N, lanes)
    sums: np.ndarray  # (lanes,)


@allocator
def allocate(probe: Probe, N: int, k: int) -> Work:
    """Working memory for networks of one size."""
    block = open_block(probe.system, N, k)
    couplings = aligned_zeros(N * N * LANES).reshape((N, N, LANES))
    states, y = np.zeros((block.steps + 1, N)), np.zeros((N, LANES))
    return Work(block, states, np.zeros((N, N)), couplings, y, np.zeros(LANES))


@helper
def draw_change(
    delta: np.ndarray, networks: Networks, n: int, how: Perturbation, rng: np.random.Generator
) -> None:
    """Fill ``delta`` with a random δW for network n."""
    sources, weights = networks.sources[n], networks.weights[n]
    N, k = sources.shape
    square = 0.0
    for i in range(N):
        for j in range(N):
            delta[i, j] = 0.0 if how.links_only else rng.standard_normal()
        if how.links_only:
            mean = 0.0
            for j in sources[i]:
                delta[i, j] = rng.standard_normal()
                mean += delta[i, j] / k
            for slot in range(k):  # these are changes of size, whose sum is now zero
                j = sources[i, slot]
                delta[i, j] = (delta[i, j] - mean) * math.copysign(1.0, weights[i, slot])
        for j in range(N):
            square += delta[i, j] ** 2
    scale = how.norm / math.sqrt(square)
    for i in range(N):
        for j in range(N):
            delta[i, j] *= scale


@helper
def response(
    probe: Probe, w: Work, networks: Networks, n: int, limit: float, rng: np.random.Generator
) -> float:
    """Γ of network n, or +∞ as soon as it is certain to exceed ``limit``."""
    _, N, k = networks.sources.shape
    block, draws = w.block, probe.change.draws
    trace(block, networks, n, w.states)
    total, divisor = 0.0, block.scale * block.steps * draws
    for first in range(0, draws, LANES):
        lanes = min(LANES, draws - first)
        for lane in range(lanes):
            draw_change(w.delta, networks, n, probe.change, rng)
            for i in range(N):
                for s in range(k):
                    w.delta[i, networks.sources[n, i, s]] += networks.weights[n, i, s]
                for j in range(N):
                    w.couplings[i, j, lane] = link_coupling(block.epsilon, w.delta[i, j])
                w.couplings[i, i, lane] += own_coupling(block.epsilon)
                w.y[i, lane] = w.states[0, i]
        call(probe.distances, (w.y, w.couplings, w.states, block.a, block.steps, w.sums))
        for lane in range(lanes):
            total += w.sums[lane]
        if not total / divisor <= limit:
            return np.inf
    return total / divisor


@kernel
def responses(probe: Probe, networks: Networks, rng: np.random.Generator) -> np.ndarray:
    """Γ of each network."""
    count, N, k = networks.sources.shape
    work, out = allocate(probe, N, k), np.empty(count)
    for n in range(count):
        out[n] = response(probe, work, networks, n, np.inf, rng)
    return out
