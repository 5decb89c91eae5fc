"""The orbits of many draws of one wiring: λ as in models/maps/lyapunov.py, and knockouts."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from edgechaos.kernels.jit import helper, kernel
from edgechaos.kernels.simd import LANES, fma, if_less, load, splat, sqrt, store
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.sparse import KNOCKOUT_STEPS
from edgechaos.models.maps.step import TINY, first_tangent, link_coupling, usual_interval
from edgechaos.models.maps.vector.sparse_stepper import (
    System,
    advance,
    from_lanes,
    load_weights,
    open_lanes,
    sparse_stepper,
    to_lanes,
)
from edgechaos.network import Links

AT_ONCE = LANES - 1  # knockouts. The first lane carries the intact orbit
_DECISIVE = 30.0  # a log growth that no torus reaches: the orbit has converged, or is chaotic


@helper
def _log_norm_of_tiny(v: np.ndarray, lane: int) -> float:
    """Normalise a tangent whose square would underflow."""
    largest = square = 0.0
    for i in range(len(v)):
        largest = max(largest, abs(v[i, lane]))
    if largest == 0:
        return -np.inf
    for i in range(len(v)):
        square += (v[i, lane] / largest) ** 2
    for i in range(len(v)):
        v[i, lane] = v[i, lane] / largest / math.sqrt(square)
    return math.log(largest) + 0.5 * math.log(square)


@helper
def renormalise(v: np.ndarray, logs: np.ndarray) -> None:
    """Scale each tangent to length 1, and put the log of its length in ``logs``."""
    square = splat(0.0)
    for i in range(len(v)):
        square = square + load(v, i) * load(v, i)
    scale = if_less(square, splat(TINY), splat(1.0), splat(1.0) / sqrt(square))
    for i in range(len(v)):
        store(v, i, load(v, i) * scale)
    store(logs, 0, square)
    for lane in range(LANES):
        logs[lane] = _log_norm_of_tiny(v, lane) if logs[lane] < TINY else 0.5 * math.log(logs[lane])


@kernel
def _follow(
    system: System,
    weights: np.ndarray,
    y: np.ndarray,
    v: np.ndarray,
    skipped: int,
    steps: int,
    interval: int,
    growth: np.ndarray,
    unsafe: np.ndarray,
) -> None:
    """Advance y by ``skipped`` steps, and then y and v by ``steps``, in place.

    Adds each tangent's log growth to ``growth``, and marks those that left the safe range.
    """
    lanes, logs = open_lanes(system), np.empty(LANES)
    for first in range(0, len(y), LANES):
        load_weights(system, weights, first, lanes)
        to_lanes(y, first, lanes.y)
        to_lanes(v, first, lanes.v)
        advance(system, lanes, skipped, False)
        renormalise(lanes.v, logs)
        for done in range(0, steps, interval):
            advance(system, lanes, min(interval, steps - done), True)
            renormalise(lanes.v, logs)
            for lane in range(min(LANES, len(y) - first)):
                growth[first + lane] += logs[lane]
                is_safe = 0.5 * math.log(TINY) <= logs[lane] < np.inf
                if not is_safe and math.isfinite(lanes.y[0, lane]):
                    unsafe[first + lane] = True
        from_lanes(lanes.y, y, first)
        from_lanes(lanes.v, v, first)


@dataclass(frozen=True)
class Orbits:
    """The state of many draws of one wiring, at one time."""

    dynamics: Dynamics
    links: Links
    weights: np.ndarray  # (count, links)
    x0: np.ndarray  # (count, nodes): where they started
    y: np.ndarray  # (count, nodes): the state, in the terms of ``LocalMap``
    v: np.ndarray  # (count, nodes): the tangent vector

    @classmethod
    def start(cls, dynamics: Dynamics, links: Links, weights: np.ndarray, x: np.ndarray) -> Self:
        """Start the orbits at t = 0, from the initial states x, (count, nodes)."""
        v = np.tile(first_tangent(links.nodes), (len(x), 1))
        return cls(dynamics, links, weights, x, dynamics.local_map.to_y(x), v)

    def __len__(self) -> int:
        return len(self.y)

    @property
    def vectors(self) -> int:
        """The number of vectors that hold them, which is what a step of them all costs."""
        return math.ceil(len(self) / LANES)

    def take(self, index: Any) -> Self:
        arrays = {name: getattr(self, name)[index] for name in ("weights", "x0", "y", "v")}
        return replace(self, **arrays)

    @property
    def system(self) -> System:
        dynamics, links = self.dynamics, self.links
        address = sparse_stepper(dynamics.local_map.trees).address
        held, states = np.array(links.held, np.int64).reshape(-1, 2).T.copy()
        wiring = links.offsets, links.sources, held, self.ends[states]
        return System(address, float(dynamics.a), float(dynamics.epsilon), *wiring)

    @property
    def ends(self) -> np.ndarray:
        """The values of y at the two ends of the domain, where a node is held off and on."""
        G = self.dynamics.local_map
        return np.asarray(G.to_y(np.array(G.domain, float)))

    @property
    def escaped(self) -> np.ndarray:
        """Whether each orbit has left its bounds, or is not finite."""
        lowest, highest = self.dynamics.local_map.bounds
        inside = (lowest <= self.y) & (self.y <= highest)
        return np.asarray(~inside.all(axis=1))

    def after(
        self, skipped: int, steps: int = 0, careful: bool = False
    ) -> tuple[Self, np.ndarray, np.ndarray]:
        """Return the orbits after ``skipped`` steps without their tangents and ``steps`` with them.

        Also gives each tangent's log growth, and whether that must be measured again,
        ``careful``ly: with a renormalisation at every step.
        """
        later = replace(self, y=self.y.copy(), v=self.v.copy())
        growth, unsafe = np.zeros(len(self)), np.zeros(len(self), bool)
        interval = 1 if careful else usual_interval(self.dynamics)
        state = (self.weights, later.y, later.v)
        _follow(self.system, *state, skipped, steps, interval, growth, unsafe)
        return later, growth, unsafe


@dataclass(frozen=True)
class Window:
    """The steps over which λ is measured."""

    opening: Orbits  # at the end of the transient
    closing: Orbits
    exponents: np.ndarray


def measure_window(orbits: Orbits) -> Window:
    """Measure λ of orbits that are at t = 0."""
    dynamics = orbits.dynamics
    alignment = min(dynamics.alignment, dynamics.transient)
    unaligned, _, _ = orbits.after(dynamics.transient - alignment)
    # Skipping has renormalised the tangents, and once more would change their last bits.
    unaligned = replace(unaligned, v=orbits.v)

    opening, _, unsafe_before = unaligned.after(0, alignment)
    closing, growth, unsafe = opening.after(0, dynamics.steps)
    again = np.flatnonzero(unsafe_before | unsafe)
    if len(again):
        aligned, _, _ = unaligned.take(again).after(0, alignment, careful=True)
        ended, growth[again], _ = aligned.after(0, dynamics.steps, careful=True)
        closing.v[again] = ended.v
    exponents = growth / dynamics.steps + math.log(abs(dynamics.local_map.factor))
    return Window(opening, closing, np.where(closing.escaped, np.nan, exponents))


def stay_stable(window: Window, steps: int, threshold: float) -> tuple[np.ndarray, int]:
    """Find which draws have λ < 0, and also λ < −threshold over ``steps`` steps.

    An orbit is followed only until its tangent has shrunk or grown beyond doubt, so that little
    but the tori goes the whole way. So an orbit that settles after a long chaotic spell is missed,
    unlike in ``long_run.final_exponents``. Also gives the cost, as steps of eight draws.
    """
    dynamics, stable = window.closing.dynamics, np.zeros(len(window.exponents), bool)
    log_factor = math.log(abs(dynamics.local_map.factor))
    index = np.flatnonzero(window.exponents < 0)
    orbits, time, cost = window.closing.take(index), dynamics.steps, 0
    growth = window.exponents[index] * time
    while time < steps:
        converged = growth < -max(_DECISIVE, threshold * steps)
        stable[index[converged]] = True
        open_ = ~converged & (growth < _DECISIVE)
        if not open_.any():
            return stable, cost
        index, stretch = index[open_], min(time, steps - time)
        orbits, gained, _ = orbits.take(open_).after(0, stretch)
        growth = np.where(orbits.escaped, np.inf, growth[open_] + gained + stretch * log_factor)
        time += stretch
        cost += stretch * orbits.vectors
    stable[index] = growth / time < -threshold
    return stable, cost


@kernel
def _distances(
    system: System,
    weights: np.ndarray,
    y: np.ndarray,
    lost: np.ndarray,
    are_genes: bool,
    off: float,
    diagonal: float,
    out: np.ndarray,
) -> None:
    lanes, totals = open_lanes(system), np.empty(LANES)
    for draw in range(len(y)):
        for first in range(0, lost.shape[1], AT_ONCE):
            count = min(AT_ONCE, lost.shape[1] - first)
            links, genes = (0, count) if are_genes else (count, 0)
            for link in range(weights.shape[1]):
                store(
                    lanes.couplings, link, splat(link_coupling(system.epsilon, weights[draw, link]))
                )
            for i in range(y.shape[1]):
                store(lanes.y, i, splat(y[draw, i]))
            for n in range(links):
                lanes.couplings[lost[draw, first + n], n + 1] = 0.0
            total = splat(0.0)
            for _ in range(KNOCKOUT_STEPS):
                for n in range(genes):
                    lanes.y[lost[draw, first + n], n + 1] = off
                advance(system, lanes, 1, False)
                for n in range(genes):  # its own change does not count
                    lanes.y[lost[draw, first + n], n + 1] = lanes.y[lost[draw, first + n], 0]
                square = splat(0.0)
                for i in range(y.shape[1]):
                    gap = load(lanes.y, i) - splat(lanes.y[i, 0])
                    square = fma(gap, gap, square)
                distance = sqrt(square)
                total = total + if_less(distance, splat(diagonal), distance, splat(diagonal))
            store(totals, 0, total)
            for n in range(count):
                out[draw, first + n] = totals[n + 1] / KNOCKOUT_STEPS


def knockouts(orbits: Orbits, lost: np.ndarray, are_genes: bool = False) -> np.ndarray:
    """Measure how far each draw moves for each link or node in its row of ``lost``.

    At the end of the transient the link's weight is set to 0, and the other weights stay. Or the
    node is held off from then on. The result is the Euclidean distance from the intact orbit,
    averaged over the next steps. No distance counts as more than the diagonal of the domain, which
    is where an escaped orbit is put.
    """
    G = orbits.dynamics.local_map
    low, high = G.domain
    diagonal = G.scale * (high - low) * math.sqrt(orbits.links.nodes)
    lost, out, off = np.array(lost, order="C"), np.empty(lost.shape), orbits.ends[0]
    _distances(orbits.system, orbits.weights, orbits.y, lost, are_genes, off, diagonal, out)
    return out / G.scale
