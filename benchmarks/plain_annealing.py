"""Annealing in plain numba loops, one orbit at a time, with the product's moves and early exit."""

import numba
import numpy as np

from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.prior import Moves
from edgechaos.models.maps.prior.moves import SINGLE, propose


@numba.njit(fastmath=True)
def _sparse_step(x: np.ndarray, g: np.ndarray, sources: np.ndarray, weights: np.ndarray) -> None:
    for i in range(len(x)):
        total = 0.0
        for s in range(sources.shape[1]):
            total += weights[i, s] * g[sources[i, s]]
        x[i] = 0.9 * g[i] + 0.1 * total


@numba.njit(fastmath=True)
def _orbit(sources: np.ndarray, weights: np.ndarray, states: np.ndarray) -> None:
    g = np.empty(states.shape[1])
    for t in range(1500):
        for i in range(len(g)):
            g[i] = 1 - 1.8 * states[t, i] ** 2
        _sparse_step(states[t + 1], g, sources, weights)


@numba.njit(fastmath=True)
def _exponent(sources: np.ndarray, weights: np.ndarray, states: np.ndarray) -> float:
    N = states.shape[1]
    v, u, growth = np.cos(np.arange(1.0, N + 1)), np.empty(N), 0.0
    for t in range(900, 1500):
        for i in range(N):
            u[i] = -3.6 * states[t, i] * v[i]
        _sparse_step(v, u, sources, weights)
        if t % 50 == 49:
            norm = np.sqrt((v * v).sum())
            v /= norm
            growth += np.log(norm) * (t >= 1000)
    return growth / 500


@numba.njit(fastmath=True)
def _response(
    sources: np.ndarray,
    weights: np.ndarray,
    states: np.ndarray,
    limit: float,
    rng: np.random.Generator,
) -> float:
    N, total = states.shape[1], 0.0
    g = np.empty(N)
    for _ in range(100):
        A, x = rng.standard_normal((N, N)), states[1000].copy()
        A *= 0.1 * 0.01 / np.sqrt((A * A).sum())
        for i in range(N):
            A[i, i] += 0.9
            for s in range(sources.shape[1]):
                A[i, sources[i, s]] += 0.1 * weights[i, s]
        for t in range(1001, 1501):
            for i in range(N):
                g[i] = 1 - 1.8 * x[i] ** 2
            square = 0.0
            for i in range(N):
                moved = 0.0
                for j in range(N):
                    moved += A[i, j] * g[j]
                x[i] = moved
                square += (moved - states[t, i]) ** 2
            total += np.sqrt(square) / 50_000
        if total > limit:
            break
    return total


@numba.njit
def anneal(
    network: Networks, moves: Moves, betas: np.ndarray, rng: np.random.Generator
) -> tuple[float, float]:
    """The final Γ and λ."""
    states = np.zeros((1501, network.sources.shape[1]))
    states[0] = np.sin(np.arange(1.0, states.shape[1] + 1))
    current, exponent = 1e300, np.nan
    for beta in betas:
        trial = Networks(network.sources.copy(), network.weights.copy(), network.starts)
        propose(trial, 0, SINGLE, moves, rng)
        limit = current - np.log(1 - rng.random()) / beta if beta > 0 else 1e300
        _orbit(trial.sources[0], trial.weights[0], states)
        value = _response(trial.sources[0], trial.weights[0], states, limit, rng)
        if value <= limit:
            network, current = trial, value
            exponent = _exponent(trial.sources[0], trial.weights[0], states)
    return current, exponent
