"""The Metropolis loop of every sampler: many walkers, and a bias for each bin of λ.

The walkers sample the prior times a bias b(λ). A proposal from λ to λ′ is accepted with chance
min(1, b(λ′)·q′/(b(λ)·q)), where q and q′ are the chances of choosing that kind of proposal before
and after it (Hastings, Biometrika 57, 97, 1970).
"""

import math
from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import helper, kernel
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.objective import Objective, evaluate_into
from edgechaos.models.maps.prior import Moves
from edgechaos.models.maps.prior.moves import copy_network, first_of, propose, room_for
from edgechaos.models.maps.vector.layout import SHARING

KEEP_NONE = np.zeros(0)
_NEITHER, _BOTTOM, _TOP = 0, -1, 1  # the end of a round trip that a walker was last at


class Ensemble(NamedTuple):
    """What the walkers sample, and how.

    The edges cut the line into len(edges) + 1 bins. The first and last are open, so that every
    value has a bin: −∞ the first, and the NaN of an escaped orbit the last.
    """

    edges: np.ndarray
    log_bias: np.ndarray  # (bins,)
    mix: np.ndarray  # (bins, kinds): the chance of each kind of proposal

    @classmethod
    def below(cls, ceiling: float, mix: np.ndarray) -> "Ensemble":
        """The prior, cut off at a ceiling."""
        return cls(np.array([ceiling]), np.array([0, -np.inf]), np.array([mix, mix]))


class Walk(NamedTuple):
    """What happened during some sweeps. In a sweep each walker makes one proposal."""

    values: np.ndarray  # (sweeps, walkers)
    visits: np.ndarray  # (walkers, bins)
    accepted: np.ndarray  # (walkers, bins): moves that changed the value, by the bin they left
    kept: Networks
    kept_values: np.ndarray


@helper
def _bin_of(edges: np.ndarray, value: float) -> int:
    low, high = 0, len(edges)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if value < edges[middle] else (middle + 1, high)
    return low


@helper
def _choose(chances: np.ndarray, rng: np.random.Generator) -> int:
    draw, kind = rng.random(), 0
    while kind < len(chances) - 1 and draw >= chances[kind]:
        draw -= chances[kind]
        kind += 1
    return kind


@kernel
def walk(
    objective: Objective,
    moves: Moves,
    ensemble: Ensemble,
    networks: Networks,
    values: np.ndarray,
    sweeps: int,
    ln_f: float,
    keep: np.ndarray,
    rng: np.random.Generator,
) -> Walk:
    """Advance ``networks`` and their ``values`` in place.

    Each visit lowers its bin's log bias by ``ln_f``, and is copied with chance ``keep[bin]``.
    """
    edges, log_bias, mix = ensemble
    walkers = len(values)
    trial, proposed = room_for(walkers, networks), np.empty(walkers)
    history = np.empty((sweeps, walkers))
    visits = np.zeros((walkers, len(mix)), np.int64)
    accepted = np.zeros((walkers, len(mix)), np.int64)
    bins, kinds = np.empty(walkers, np.int64), np.empty(walkers, np.int64)
    keeping = False
    for chance in keep:
        keeping |= chance > 0
    room = sweeps * walkers if keeping else 0
    kept, kept_values, used = room_for(room, networks), np.empty(room), np.int64(0)
    for n in range(walkers):
        bins[n] = _bin_of(edges, values[n])
    for sweep in range(sweeps):
        for n in range(walkers):
            kinds[n] = _choose(mix[bins[n]], rng)
            copy_network(networks, n, trial, n)
            propose(trial, n, kinds[n], moves, rng)
        evaluate_into(objective, trial, proposed)
        for n in range(walkers):
            old, new = bins[n], _bin_of(edges, proposed[n])
            hastings = mix[new, kinds[n]] / mix[old, kinds[n]]
            if rng.random() < hastings * math.exp(log_bias[new] - log_bias[old]):
                copy_network(trial, n, networks, n)
                if proposed[n] != values[n]:
                    accepted[n, old] += 1
                values[n], bins[n] = proposed[n], new
            history[sweep, n] = values[n]
            visits[n, bins[n]] += 1
            log_bias[bins[n]] -= ln_f
            if keeping and rng.random() < keep[bins[n]]:
                copy_network(networks, n, kept, used)
                kept_values[used] = values[n]
                used += 1
    return Walk(history, visits, accepted, first_of(kept, used), kept_values[:used])


@kernel
def walk_ahead(
    objective: Objective,
    moves: Moves,
    ceiling: float,
    networks: Networks,
    values: np.ndarray,
    steps: int,
    mix: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """``steps`` steps of each walker under a ceiling. Returns how many it accepted.

    Eight proposals are made at once, as if each were rejected. Those after the first to be
    accepted are not steps, and are discarded.
    """
    trial, proposed = room_for(np.int64(SHARING), networks), np.empty(SHARING)
    accepted = np.zeros(len(values), np.int64)
    for n in range(len(values)):
        left = steps
        while left > 0:
            for t in range(SHARING):
                copy_network(networks, n, trial, t)
                propose(trial, t, _choose(mix, rng), moves, rng)
            evaluate_into(objective, trial, proposed)
            for t in range(min(SHARING, left)):
                left -= 1
                if proposed[t] < ceiling:
                    copy_network(trial, t, networks, n)
                    if proposed[t] != values[n]:
                        accepted[n] += 1
                    values[n] = proposed[t]
                    break
    return accepted


@kernel
def change(networks: Networks, mix: np.ndarray, moves: Moves, rng: np.random.Generator) -> None:
    """Turn each network into a proposal."""
    for n in range(len(networks.sources)):
        propose(networks, n, _choose(mix, rng), moves, rng)


@kernel
def count_crossings(values: np.ndarray, bottom: float, top: float, ends: np.ndarray) -> int:
    """Passages between λ < bottom and λ ≥ top. ``ends`` has each walker's last, and is updated."""
    crossings = 0
    for sweep in range(values.shape[0]):
        for n in range(values.shape[1]):
            if ends[n] != _BOTTOM and values[sweep, n] < bottom:
                end = _BOTTOM
            elif ends[n] != _TOP and not values[sweep, n] < top:
                end = _TOP
            else:
                continue
            if ends[n] != _NEITHER:
                crossings += 1
            ends[n] = end
    return crossings
