"""Proposals. Each kind is reversible under the prior, so it needs no Hastings ratio of its own.

single   one move, in one row
triple   three such moves, drawn independently
tenfold  ten of them
nudge    a small transfer of weight between two links, in each of several rows

The paper has two moves: a link swaps places with another entry of its row, or two links share
their weight anew. Where signs are unknown, a third flips one. Where initial states are random, a
fourth draws that of one node anew.
"""

import math

import numpy as np

from edgechaos.kernels.jit import allocator, helper, inlined
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.prior import Moves

SINGLE, TRIPLE, TENFOLD, NUDGE = KINDS = tuple(range(4))
_BURSTS = (1, 3, 10)
_NUDGED_ROWS = 0.3
_SMALLEST_NUDGE, _LARGEST_NUDGE = 0.01, 0.3  # log-uniform: periodic windows come in many widths
_RESTARTS, _FLIPS = 0.25, 1 / 3  # shares of the moves, where they are possible


@allocator
def room_for(count: int, like: Networks) -> Networks:
    """Unfilled networks of the same size."""
    _, N, k = like.sources.shape
    starts = np.empty((count, like.starts.shape[1]))
    return Networks(np.empty((count, N, k), np.int32), np.empty((count, N, k)), starts)


@allocator
def first_of(networks: Networks, count: int) -> Networks:
    return Networks(networks.sources[:count], networks.weights[:count], networks.starts[:count])


@helper
def copy_network(origin: Networks, i: int, target: Networks, j: int) -> None:
    """target[j] = origin[i]."""
    for row in range(origin.sources.shape[1]):
        for slot in range(origin.sources.shape[2]):
            target.sources[j, row, slot] = origin.sources[i, row, slot]
            target.weights[j, row, slot] = origin.weights[i, row, slot]
    for row in range(origin.starts.shape[1]):
        target.starts[j, row] = origin.starts[i, row]


@helper
def _pick(count: int, rng: np.random.Generator) -> int:
    """Uniform on 0 … count − 1."""
    return int(rng.random() * count)


@helper
def _pick_other(count: int, taken: int, rng: np.random.Generator) -> int:
    choice = _pick(count - 1, rng)
    return choice + 1 if choice >= taken else choice


@helper
def _swap(
    sources: np.ndarray, weights: np.ndarray, slot: int, row: int, N: int, rng: np.random.Generator
) -> None:
    """Exchange a link with any other off-diagonal entry of its row, zero or not."""
    k, old = len(sources), sources[slot]
    if old == row:  # a self-loop stays
        return
    new = _pick(N - 2, rng)
    if new >= min(row, old):
        new += 1
    if new >= max(row, old):
        new += 1
    for other in range(k):
        if sources[other] == new:
            weights[slot], weights[other] = weights[other], weights[slot]
            return
    weight = weights[slot]
    step = 1 if new > old else -1
    while 0 <= slot + step < k and (new - sources[slot + step]) * step > 0:  # keep them sorted
        sources[slot], weights[slot] = sources[slot + step], weights[slot + step]
        slot += step
    sources[slot], weights[slot] = new, weight


@helper
def _share(weights: np.ndarray, i: int, j: int, size: float) -> None:
    """Give link i that size, and link j the rest of both, unless that would cut either."""
    total = abs(weights[i]) + abs(weights[j])
    if 0 < size < total:
        weights[i] = math.copysign(size, weights[i])
        weights[j] = math.copysign(total - size, weights[j])


@helper
def _flip(weights: np.ndarray, slot: int, inhibits: float, rng: np.random.Generator) -> None:
    """Change a link's sign, with Metropolis's chance under the prior."""
    odds = inhibits / (1 - inhibits)
    if rng.random() < (odds if weights[slot] > 0 else 1 / odds):
        weights[slot] = -weights[slot]


@inlined
def _move(networks: Networks, n: int, moves: Moves, rng: np.random.Generator) -> None:
    N = len(moves.degrees)
    row = _pick(N, rng)
    if moves.restart and rng.random() < _RESTARTS:
        networks.starts[n, row] = moves.low + (moves.high - moves.low) * rng.random()
        return
    k = moves.degrees[row]
    slot = _pick(k, rng)
    if k == 0:
        return
    sources, weights = networks.sources[n, row, :k], networks.weights[n, row, :k]
    inhibits = moves.loop_inhibits[row] if sources[slot] == row else moves.inhibits[row, slot]
    if 0 < inhibits < 1 and rng.random() < _FLIPS:
        _flip(weights, slot, inhibits, rng)
    elif k > 1 and (not moves.rewire or rng.random() < 0.5):
        other = _pick_other(k, slot, rng)
        _share(weights, slot, other, rng.random() * (abs(weights[slot]) + abs(weights[other])))
    elif moves.rewire and N > 2:
        _swap(sources, weights, slot, row, N, rng)


@inlined
def _nudge(networks: Networks, n: int, moves: Moves, rng: np.random.Generator) -> None:
    N = len(moves.degrees)
    reach = _SMALLEST_NUDGE * (_LARGEST_NUDGE / _SMALLEST_NUDGE) ** rng.random()
    surely = _pick(N, rng)
    for row in range(N):
        k = moves.degrees[row]
        if (row == surely or rng.random() < _NUDGED_ROWS) and k > 1:
            weights, slot = networks.weights[n, row], _pick(k, rng)
            size = abs(weights[slot]) + reach * (2 * rng.random() - 1)
            _share(weights, slot, _pick_other(k, slot, rng), size)


@helper
def propose(networks: Networks, n: int, kind: int, moves: Moves, rng: np.random.Generator) -> None:
    """Change network n in place. Each node keeps its number of inputs."""
    if kind == NUDGE and networks.sources.shape[2] > 1:
        _nudge(networks, n, moves, rng)
        return
    for _ in range(1 if kind == NUDGE else _BURSTS[kind]):  # single links have nothing to nudge
        _move(networks, n, moves, rng)
