"""The definitions in plain numpy, sharing no code with the kernels."""

import numpy as np


def orbit(W, a, epsilon, times, x=None):
    """x at t = 0 … times."""
    A = (1 - epsilon) * np.eye(len(W)) + epsilon * W
    states = [np.sin(np.arange(1, len(W) + 1)) if x is None else x]
    for _ in range(times):
        states.append(A @ (1 - a * states[-1] ** 2))
    return np.array(states)


def jacobian(W, x, a, epsilon):
    return ((1 - epsilon) * np.eye(len(W)) + epsilon * W) * (-2 * a * x)


def lyapunov(W, a=1.8, epsilon=0.1, transient=1000, steps=500):
    states = orbit(W, a, epsilon, transient + steps)
    v = np.cos(np.arange(1, len(W) + 1))
    logs = []
    for x in states[transient - min(100, transient) : -1]:
        v = jacobian(W, x, a, epsilon) @ (v / np.linalg.norm(v))
        logs.append(np.log(np.linalg.norm(v)))
    return np.mean(logs[-steps:])


def deltas(W, a=1.8, epsilon=0.1, transient=1000, steps=500, start=None):
    """Δ, N × N², at each of the measured times."""
    N = len(W)
    delta = np.zeros((N, N * N))
    for x in orbit(W, a, epsilon, transient + steps - 1, start)[transient:]:
        yield delta
        delta = jacobian(W, x, a, epsilon) @ delta + epsilon * np.kron(np.eye(N), 1 - a * x**2)


def sensitivity(W, links_only=False, **settings):
    columns = W.ravel() > 0 if links_only else slice(None)
    return np.log(np.mean([np.linalg.norm(d[:, columns], 2) for d in deltas(W, **settings)]))
