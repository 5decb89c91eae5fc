"""Random networks as an ensemble, and the walk of sampling/landscape.py compiled for them."""

import math
from dataclasses import dataclass

import numpy as np

from edgechaos.kernels.jit import helper, kernel
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.objective import Objective, evaluate_into
from edgechaos.models.maps.prior import Moves, Prior
from edgechaos.models.maps.prior.moves import copy_network, first_of, propose, room_for
from edgechaos.models.maps.vector.layout import SHARING
from edgechaos.sampling.landscape import KEEP_NONE, Bias, Landscape, Walk
from edgechaos.sampling.sample import Sample


@dataclass(frozen=True)
class RandomNetworks:
    """The ensemble of a prior. Its kinds of move are those of prior/moves.py."""

    prior: Prior

    def draw(self, count: int, rng: np.random.Generator) -> Networks:
        return self.prior.draw(count, rng)

    def propose(self, members: Networks, kinds: np.ndarray, rng: np.random.Generator) -> None:
        _propose_each(members, kinds, self.prior.moves, rng)


@dataclass(frozen=True)
class CompiledLandscape(Landscape):
    """Its observable is compiled, so its walk never returns to Python."""

    ensemble: RandomNetworks
    observable: Objective

    def walk(
        self,
        walkers: Sample,
        bias: Bias,
        sweeps: int,
        rng: np.random.Generator,
        ln_f: float = 0.0,
        keep: np.ndarray = KEEP_NONE,
    ) -> Walk:
        networks, values, moves = walkers.members, walkers.values, self.ensemble.prior.moves
        return _walk(self.observable, moves, bias, networks, values, sweeps, ln_f, keep, rng)


@kernel
def _propose_each(
    networks: Networks, kinds: np.ndarray, moves: Moves, rng: np.random.Generator
) -> None:
    for n in range(len(kinds)):
        propose(networks, n, kinds[n], moves, rng)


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
def _walk(
    objective: Objective,
    moves: Moves,
    bias: Bias,
    networks: Networks,
    values: np.ndarray,
    sweeps: int,
    ln_f: float,
    keep: np.ndarray,
    rng: np.random.Generator,
) -> Walk:
    edges, log_bias, mix = bias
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
    """Take ``steps`` steps of each walker under a ceiling, and return how many it accepted.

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
