"""The Metropolis loop of every sampler: many walkers, and a weight for each bin of λ."""

import math
from typing import NamedTuple

import numpy as np

from edgechaos.model.network import Networks
from edgechaos.model.objective import Objective
from edgechaos.model.prior.moves import copy_network, propose
from edgechaos.model.vector.jit import helper, kernel
from edgechaos.model.vector.layout import SHARING
from edgechaos.model.vector.simd import call


class Ensemble(NamedTuple):
    """What the walkers sample, and how.

    The edges cut the line into len(edges) + 1 bins. The first and last are open, so that every
    value has a bin: −∞ the first, and the NaN of an escaped orbit the last.
    """

    edges: np.ndarray
    log_weights: np.ndarray  # (bins,)
    mix: np.ndarray  # (bins, kinds): the chance of each kind of proposal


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
    ensemble: Ensemble,
    networks: Networks,
    values: np.ndarray,
    sweeps: int,
    ln_f: float,
    keep: np.ndarray,
    rng: np.random.Generator,
) -> Walk:
    """Advance ``networks`` and their ``values`` in place.

    Each visit lowers its bin's log weight by ``ln_f``, and is copied with chance ``keep[bin]``.
    """
    (walkers, N, k), (edges, log_weights, mix) = networks.sources.shape, ensemble
    trial = Networks(np.empty_like(networks.sources), np.empty_like(networks.weights))
    proposed, history = np.empty(walkers), np.empty((sweeps, walkers))
    visits, accepted = (
        np.zeros((walkers, len(mix)), np.int64),
        np.zeros((walkers, len(mix)), np.int64),
    )
    bins, kinds = np.empty(walkers, np.int64), np.empty(walkers, np.int64)
    room, used = 0, np.int64(0)
    for b in range(len(keep)):
        room = sweeps * walkers if keep[b] > 0 else room
    kept = Networks(np.empty((room, N, k), np.int32), np.empty((room, N, k)))
    kept_values = np.empty(room)
    for n in range(walkers):
        bins[n] = _bin_of(edges, values[n])
    for sweep in range(sweeps):
        for n in range(walkers):
            kinds[n] = _choose(mix[bins[n]], rng)
            copy_network(networks, n, trial, n)
            propose(trial, n, kinds[n], objective.rewire, rng)
        call(
            objective.address,
            (objective.parameters, trial.sources, trial.weights, walkers, N, k, proposed),
        )
        for n in range(walkers):
            old, new = bins[n], _bin_of(edges, proposed[n])
            # The way back takes a proposal of the same kind, chosen in the new bin.
            hastings = mix[new, kinds[n]] / mix[old, kinds[n]]
            if rng.random() < hastings * math.exp(log_weights[new] - log_weights[old]):
                copy_network(trial, n, networks, n)
                accepted[n, old] += proposed[n] != values[n]
                values[n], bins[n] = proposed[n], new
            history[sweep, n] = values[n]
            visits[n, bins[n]] += 1
            log_weights[bins[n]] -= ln_f
            if room and rng.random() < keep[bins[n]]:
                copy_network(networks, n, kept, used)
                kept_values[used] = values[n]
                used += 1
    kept = Networks(kept.sources[:used], kept.weights[:used])
    return Walk(history, visits, accepted, kept, kept_values[:used])


KEEP_NONE = np.zeros(0)


@kernel
def walk_ahead(
    objective: Objective,
    ceiling: float,
    networks: Networks,
    values: np.ndarray,
    steps: int,
    mix: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """``steps`` changes of each walker's weights under a ceiling. Returns how many it accepted.

    Eight proposals are made at once, as if each were rejected, so that they share their links.
    Those after the first to be accepted are not steps, and are discarded.
    """
    walkers, N, k = networks.sources.shape
    trial = Networks(np.empty((SHARING, N, k), np.int32), np.empty((SHARING, N, k)))
    proposed, accepted = np.empty(SHARING), np.zeros(walkers, np.int64)
    for n in range(walkers):
        left = steps
        while left:
            for t in range(SHARING):
                copy_network(networks, n, trial, t)
                propose(trial, t, _choose(mix, rng), np.bool_(False), rng)
            call(
                objective.address,
                (objective.parameters, trial.sources, trial.weights, len(proposed), N, k, proposed),
            )
            for t in range(min(SHARING, left)):
                left -= 1
                if proposed[t] < ceiling:
                    copy_network(trial, t, networks, n)
                    accepted[n] += proposed[t] != values[n]
                    values[n] = proposed[t]
                    break
    return accepted


@kernel
def change(networks: Networks, mix: np.ndarray, rewire: bool, rng: np.random.Generator) -> None:
    """Turn each network into a proposal."""
    for n in range(len(networks.sources)):
        propose(networks, n, _choose(mix, rng), rewire, rng)


@kernel
def count_crossings(values: np.ndarray, bottom: float, top: float, ends: np.ndarray) -> int:
    """Passages between λ < bottom and λ ≥ top. ``ends`` is each walker's last: −1, 0 or 1."""
    crossings = 0
    for sweep in range(values.shape[0]):
        for n in range(values.shape[1]):
            if ends[n] != -1 and values[sweep, n] < bottom:
                crossings += ends[n] == 1
                ends[n] = -1
            elif ends[n] != 1 and not values[sweep, n] < top:
                crossings += ends[n] == -1
                ends[n] = 1
    return crossings
