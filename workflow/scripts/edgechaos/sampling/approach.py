"""A greedy search for a network with given properties. It shows that one exists, and no more."""

from collections.abc import Callable
from typing import Any

import numpy as np

from edgechaos.model.network import Networks

_ROUNDS, _CLOSE = 400, 0.1


def approach(
    starts: Networks,
    measure: Callable[[Networks], Any],
    distance: Callable[[Any], Any],
    rng: np.random.Generator,
) -> tuple[int, Networks]:
    """Nudge the weights of each start while that brings it closer. Returns the best one."""
    weights = starts.weights.copy()
    far = distance(measure(starts))
    for _ in range(_ROUNDS):
        if far.min() < _CLOSE:
            break
        size = 10 ** rng.uniform(-2, -0.5, (len(far), 1, 1))
        trial = weights * np.exp(size * rng.standard_normal(weights.shape))
        trial /= abs(trial).sum(axis=2, keepdims=True)
        new = distance(measure(starts._replace(weights=trial)))
        closer = new < far
        weights[closer], far = trial[closer], np.fmin(new, far)
    best = int(np.argmin(far))
    return best, starts._replace(weights=weights).take(np.array([best]))
