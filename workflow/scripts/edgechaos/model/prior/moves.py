"""Proposals. Each kind is reversible under the prior, so it needs no Hastings ratio of its own.

single  one of the paper's two moves, in one row
triple  three such moves, drawn independently
tenfold ten of them
nudge   a small transfer of weight between two links, in each of several rows
"""

import numpy as np

from edgechaos.model.network import Networks
from edgechaos.model.vector.jit import helper

SINGLE, TRIPLE, TENFOLD, NUDGE = KINDS = tuple(range(4))
_BURSTS = (1, 3, 10)
_NUDGED_ROWS = 0.3
_NUDGE_SIZES = (0.01, 0.3)  # log-uniform: periodic windows come in many widths


@helper
def copy_network(origin: Networks, i: int, target: Networks, j: int) -> None:
    """target[j] = origin[i]."""
    for row in range(origin.sources.shape[1]):
        for slot in range(origin.sources.shape[2]):
            target.sources[j, row, slot] = origin.sources[i, row, slot]
            target.weights[j, row, slot] = origin.weights[i, row, slot]


@helper
def _pick(count: int, rng: np.random.Generator) -> int:
    """Uniform on 0 … count − 1."""
    return int(rng.random() * count)


@helper
def _pick_other(count: int, taken: int, rng: np.random.Generator) -> int:
    choice = _pick(count - 1, rng)
    return choice + (choice >= taken)


@helper
def _swap(
    sources: np.ndarray, weights: np.ndarray, slot: int, row: int, N: int, rng: np.random.Generator
) -> None:
    """Exchange a link with any other off-diagonal entry of its row, zero or not."""
    k, old = len(sources), sources[slot]
    new = _pick(N - 2, rng)
    new += new >= min(row, old)
    new += new >= max(row, old)
    for other in range(k):
        if sources[other] == new:
            weights[slot], weights[other] = weights[other], weights[slot]
            return
    weight, step = weights[slot], 1 if new > old else -1
    while 0 <= slot + step < k and (new - sources[slot + step]) * step > 0:  # keep them sorted
        sources[slot], weights[slot] = sources[slot + step], weights[slot + step]
        slot += step
    sources[slot], weights[slot] = new, weight


@helper
def _share(weights: np.ndarray, i: int, j: int, part: float) -> None:
    """Give link i ``part`` of what it and link j have together, unless that would cut either."""
    total = weights[i] + weights[j]
    if 0 < part < total:
        weights[i], weights[j] = part, total - part


@helper
def _inputs(networks: Networks, n: int, row: int) -> int:
    """How many links the row has from other nodes."""
    k = networks.sources.shape[2]
    while networks.weights[n, row, k - 1] == 0:
        k -= 1
    return 0 if networks.sources[n, row, 0] == row else k


@helper
def propose(networks: Networks, n: int, kind: int, rewire: bool, rng: np.random.Generator) -> None:
    """Change network n in place. Each node keeps its number of inputs."""
    _, N, most = networks.sources.shape
    if kind == NUDGE and most > 1:
        size = _NUDGE_SIZES[0] * (_NUDGE_SIZES[1] / _NUDGE_SIZES[0]) ** rng.random()
        surely = _pick(N, rng)
        for row in range(N):
            k = _inputs(networks, n, row)
            if (row == surely or rng.random() < _NUDGED_ROWS) and k > 1:
                weights, i = networks.weights[n, row], _pick(k, rng)
                part = weights[i] + size * (2 * rng.random() - 1)
                _share(weights, i, _pick_other(k, i, rng), part)
        return
    for _move in range(1 if kind == NUDGE else _BURSTS[kind]):
        row = _pick(N, rng)
        k = _inputs(networks, n, row)
        weights, i = networks.weights[n, row, :k], _pick(k, rng)
        if k > 1 and (not rewire or rng.random() < 0.5):
            j = _pick_other(k, i, rng)
            _share(weights, i, j, rng.random() * (weights[i] + weights[j]))
        elif rewire and k > 0 and N > 2:
            _swap(networks.sources[n, row, :k], weights, i, row, N, rng)
