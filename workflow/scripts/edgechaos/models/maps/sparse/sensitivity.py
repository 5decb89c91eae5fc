"""γ of stable draws, as models/maps/sensitivity.py defines it, to about four decimals.

A settled orbit allows two shortcuts. The values of G along it span few dimensions, and turning
the columns of Δ into that basis leaves σ₁ as it is. And σ₁ soon repeats with the orbit's period,
so that the rest of the window is known.
"""

import math
from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import helper, kernel
from edgechaos.kernels.simd import LANES, load, splat, store
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.sparse.orbits import Orbits, measure_window
from edgechaos.models.maps.step import link_coupling, own_coupling
from edgechaos.models.maps.vector.eigenvalue import largest_eigenvalue
from edgechaos.models.maps.vector.gram import Work, allocate, multiplier, step_delta, step_gram
from edgechaos.models.maps.vector.sparse_stepper import (
    System,
    advance,
    load_weights,
    open_lanes,
    to_lanes,
)
from edgechaos.network import Links

_TOLERANCE = 1e-5
_RELAXED = 8.0  # σ₁ is not trusted to repeat before the tangents have shrunk by e to this power
_WIDTHS = (2, 4, 8, 16)  # of the bases for which code is compiled, besides the full one


class _Code(NamedTuple):
    widths: np.ndarray
    for_delta: np.ndarray  # an address for each width
    for_gram: int


@kernel
def _trace(system: System, weights: np.ndarray, y: np.ndarray, out: np.ndarray) -> None:
    """Fill ``out``, (times, nodes, 2, lanes), with the step and the slope along eight orbits."""
    lanes = open_lanes(system)
    load_weights(system, weights, 0, lanes)
    to_lanes(y, 0, lanes.y)
    for t in range(len(out)):
        for i in range(len(lanes.v)):
            store(lanes.v, i, splat(1.0))
        advance(system, lanes, 1, True)
        for i in range(len(lanes.y)):
            store(out[t, i], 0, load(lanes.h, i))
            store(out[t, i], 1, load(lanes.u, i))


@helper
def _period(G: np.ndarray) -> int:
    """Return the first time at which the orbit is back at its start, or else its length."""
    for t in range(1, len(G)):
        gap = size = 0.0
        for i in range(G.shape[1]):
            gap += (G[t, i] - G[0, i]) ** 2
            size += G[0, i] ** 2
        if gap <= (0.01 * _TOLERANCE) ** 2 * size:
            return t
    return len(G)


@helper
def _reduce(G: np.ndarray, basis: np.ndarray, reduced: np.ndarray) -> int:
    """Write each row of G in an orthonormal basis, by Gram and Schmidt. Returns its size."""
    rank, N = 0, G.shape[1]
    for t in range(len(G)):
        size = rest = 0.0
        for i in range(N):
            basis[rank, i] = G[t, i]
            size += G[t, i] ** 2
        for q in range(rank):
            for i in range(N):
                reduced[t, q] += basis[q, i] * basis[rank, i]
            for i in range(N):
                basis[rank, i] -= reduced[t, q] * basis[q, i]
        for i in range(N):
            rest += basis[rank, i] ** 2
        if rank < N and rest > _TOLERANCE**2 * size:
            reduced[t, rank] = math.sqrt(rest)
            for i in range(N):
                basis[rank, i] /= reduced[t, rank]
            rank += 1
    return rank


@helper
def _linearise(
    w: Work, t: int, A: np.ndarray, slopes: np.ndarray, force: np.ndarray, held: np.ndarray
) -> None:
    for i in range(A.shape[0]):
        for s in range(A.shape[1]):
            w.J[t, i, s] = A[i, s] * slopes[w.columns[i, s]]
    panels, width = w.force.shape[1], w.force.shape[2]
    for panel in range(panels):
        for q in range(width):
            store(w.force, (t * panels + panel) * width + q, splat(force[q]))
    for i in held:  # neither other nodes nor weights move them
        for s in range(A.shape[1]):
            w.J[t, i, s] = 0.0
        for q in range(width):
            w.force[t, i // LANES, q, i % LANES] = 0.0


@helper
def _repeats(sigma: np.ndarray, known: int, period: int) -> bool:
    first = known - max(period, LANES)
    if first < period:
        return False
    gap = 0.0
    for t in range(first, known):
        gap = max(gap, abs(sigma[t] / sigma[t - period] - 1))
    return gap <= _TOLERANCE


@kernel
def _mean_sigma(
    trace: np.ndarray,
    lane: int,
    columns: np.ndarray,
    offsets: np.ndarray,
    A: np.ndarray,
    held: np.ndarray,
    exponent: float,
    code: _Code,
) -> float:
    """Average σ₁ for one lane of a trace, with B made of the step and not of εG."""
    steps, N = trace.shape[0], trace.shape[1]
    G, slopes = trace[:, :, 0, lane], trace[:, :, 1, lane]
    period = _period(G)
    forces = np.zeros((period, N))
    rank = _reduce(G[:period], np.zeros((N + 1, N)), forces)
    choice = 0
    while code.widths[choice] < rank:
        choice += 1
    w, sigma = allocate(N, A.shape[1] - 1, code.widths[choice]), np.zeros(steps)
    for i in range(N):
        w.lengths[i] = 1 + offsets[i + 1] - offsets[i]
        for s in range(A.shape[1]):
            w.columns[i, s] = columns[i, s]

    known = 1  # Δ starts at zero
    while known < steps:
        times = min(LANES, steps - known)
        for t in range(times):
            now = known - 1 + t
            _linearise(w, t, A, slopes[now], forces[now % period], held)
        for panel in range(w.JM.shape[1]):
            for t in range(times):
                step_delta(w, t, panel, code.for_delta[choice])
        for t in range(times):
            step_gram(w, t, code.for_gram)
        store(w.scratch, 0, largest_eigenvalue(w.history, N, w.scratch))
        for t in range(times):
            sigma[known + t] = math.sqrt(w.scratch[t])
        known += times
        if known * exponent < -_RELAXED and _repeats(sigma, known, period):
            break
    total = 0.0
    for t in range(steps):
        if t >= known:
            sigma[t] = sigma[t - period]
        total += sigma[t]
    return total / steps


def stable_sensitivities(orbits: Orbits, exponents: np.ndarray) -> np.ndarray:
    """Measure γ over all entries of W, for orbits with λ < 0 at the end of their transient."""
    dynamics, G = orbits.dynamics, orbits.dynamics.local_map
    N, k = orbits.links.nodes, orbits.links.most_inputs
    widths = [width for width in _WIDTHS if width < N] + [N]
    is_ragged = len(orbits.links) < N * k
    addresses = [multiplier(N, k, width, is_ragged).address for width in (*widths, -(-N // LANES))]
    code = _Code(np.array(widths), np.array(addresses[:-1]), addresses[-1])

    system, (sources, rows) = orbits.system, orbits.links.padded(orbits.weights)
    own = np.full((N, 1), own_coupling.py_func(dynamics.epsilon))
    means, trace = np.empty(len(orbits)), np.empty((dynamics.steps, N, 2, LANES))
    for n, weights in enumerate(rows):
        if n % LANES == 0:
            _trace(system, orbits.weights[n:], orbits.y[n:], trace)
        columns = np.column_stack([np.arange(N), sources[n]])
        A = G.factor * np.hstack([own, link_coupling.py_func(dynamics.epsilon, weights)])
        wiring = columns, system.offsets, A, system.held
        means[n] = _mean_sigma(trace, n % LANES, *wiring, exponents[n], code)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(means * link_coupling.py_func(dynamics.epsilon, 1.0) / G.scale))


def of_stable_networks(dynamics: Dynamics, networks: Networks) -> np.ndarray:
    """Measure γ of networks with λ < 0 that each have their own links, k to every node."""
    count, N, _ = networks.sources.shape
    starts = networks.starts if dynamics.random_start else np.tile(dynamics.start(N), (count, 1))
    gammas = np.empty(count)
    for n in range(count):
        links, weights = Links.of(networks.sources[n].tolist()), networks.weights[n].reshape(1, -1)
        window = measure_window(Orbits.start(dynamics, links, weights, starts[n : n + 1]))
        (gammas[n],) = stable_sensitivities(window.opening, window.exponents)
    return gammas
