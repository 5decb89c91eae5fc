"""The distribution of random networks.

This file draws from it, moves.py proposes changes that leave it as it is, and check.py tells
whether a matrix is a network at all. Only those two need numba.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks, blank_networks

RANDOM = "random"  # the wiring of the paper's networks
REWIRED = "_rewired"  # ends the name of a wiring whose sources are drawn anew


class Moves(NamedTuple):
    """What a proposal may change, in the form that compiled code takes."""

    degrees: np.ndarray  # (N,)
    rewire: bool
    inhibits: np.ndarray  # (N, k): the chance of that, for each link from another node
    loop_inhibits: np.ndarray  # (N,): and for each self-loop
    restart: bool  # whether a node's start may be drawn anew, between these two
    low: float
    high: float


def _chances(signs: Sequence[int] | np.ndarray, inhibition: float) -> np.ndarray:
    """Return the chance that each link inhibits, given its sign: 1, −1, or 0 if unknown."""
    return np.where(np.equal(signs, 0), float(inhibition), np.less(signs, 0))


@dataclass(frozen=True)
class Prior:
    """Node i has ``degrees[i]`` inputs: ``sources[i]``, or else drawn without replacement.

    The sizes of its weights are uniform on the simplex. A node with no input gets a link of
    weight 1 from itself, and so follows the lone map.
    """

    degrees: tuple[int, ...]
    sources: tuple[tuple[int, ...], ...] | None = None
    # Only with signs: for each node, the chance that each of its links from other nodes inhibits,
    inhibits: tuple[tuple[float, ...], ...] | None = None
    # and the nodes that are among their own inputs, with the chance that the self-loop does.
    self_loops: tuple[tuple[int, float], ...] = ()
    start_range: tuple[float, float] | None = None  # if each network draws its initial state

    always_recorded: ClassVar = ("sources",)

    @classmethod
    def regular(cls, N: int, k: int, inhibition: float | None = None) -> "Prior":
        """Return the paper's prior: k inputs for each node, from any of the others."""
        if inhibition is None:
            return cls((k,) * N)
        return cls((k,) * N, inhibits=((inhibition,) * k,) * N)

    @classmethod
    def of_links(
        cls,
        sources: Sequence[Sequence[int]],
        signs: Sequence[Sequence[int]] | None = None,
        inhibition: float | None = None,
    ) -> "Prior":
        """Fix the wiring. Each node's sources ascend, and a sign is 1, −1, or 0 if unknown."""
        fixed = cls(tuple(map(len, sources)), tuple(map(tuple, sources)))
        if inhibition is None:
            return fixed
        inhibits, self_loops = [], []
        for node, inputs in enumerate(sources):
            own_signs = signs[node] if signs is not None else [0] * len(inputs)
            chances = dict(zip(inputs, _chances(own_signs, inhibition).tolist(), strict=True))
            if node in chances:
                self_loops.append((node, chances.pop(node)))
            inhibits.append(tuple(chances.values()))
        return replace(fixed, inhibits=tuple(inhibits), self_loops=tuple(self_loops))

    def rewired(self) -> "Prior":
        """Each node keeps its number of inputs, its self-loop, and its mean share of inhibition."""
        if self.inhibits is None:
            return replace(self, sources=None)
        shared = tuple(tuple(sum(row) / len(row) for _ in row) for row in self.inhibits)
        return replace(self, sources=None, inhibits=shared)

    def under(self, dynamics: Dynamics) -> "Prior":
        """Add random initial states, if the dynamics ask for them."""
        if not dynamics.random_start:
            return self
        return replace(self, start_range=dynamics.local_map.domain)

    @property
    def size(self) -> tuple[int, int]:
        return len(self.degrees), max(self.degrees)

    @property
    def fixed(self) -> bool:
        """Do all its networks have the same links?"""
        return self.sources is not None

    @property
    def has_node_without_input(self) -> bool:
        return 0 in self.degrees

    @property
    def loops(self) -> bool:
        """Do its networks have links from a node to itself?"""
        return self.has_node_without_input or bool(self.self_loops)

    @cached_property
    def moves(self) -> Moves:
        N, k = self.size
        inhibits, loop_inhibits = np.zeros((N, k)), np.zeros(N)
        for node, chances in enumerate(self.inhibits or ()):
            if self.sources is not None:
                slots = [slot for slot, j in enumerate(self.sources[node]) if j != node]
                inhibits[node, slots] = chances
            elif chances:
                inhibits[node] = chances[0]
        for node, chance in self.self_loops:
            loop_inhibits[node] = chance
        low, high = self.start_range or (0.0, 0.0)
        return Moves(
            degrees=np.array(self.degrees, np.int64),
            rewire=not self.fixed,
            inhibits=inhibits,
            loop_inhibits=loop_inhibits,
            restart=self.start_range is not None,
            low=low,
            high=high,
        )

    def draw(self, count: int, rng: np.random.Generator, sharing: int = 1) -> Networks:
        """Draw independent networks, except that each ``sharing`` in a row have the same links."""
        N, k = self.size
        networks = blank_networks(count, N, k)
        networks.sources[:] = np.arange(N)[:, None]
        if self.sources is None:
            wirings = networks.sources[::sharing]
            self._draw_sources(wirings, rng)
            networks.sources[:] = wirings[np.arange(count) // sharing]
        else:
            for node, sources in enumerate(self.sources):
                networks.sources[:, node, : len(sources)] = sources

        used = np.arange(k) < np.maximum(self.degrees, 1)[:, None]
        sizes = np.where(used, rng.standard_exponential((count, N, k)), 0)
        networks.weights[:] = sizes / sizes.sum(axis=2, keepdims=True)

        if self.inhibits is not None:
            is_loop = networks.sources == np.arange(N)[:, None]
            chances = np.where(is_loop, self.moves.loop_inhibits[:, None], self.moves.inhibits)
            networks.weights[used & (rng.random((count, N, k)) < chances)] *= -1
        if self.start_range is not None:
            return networks.starting_at(rng.uniform(*self.start_range, (count, N)))
        return networks

    def _draw_sources(self, sources: np.ndarray, rng: np.random.Generator) -> None:
        """A node's sources are those with the lowest of N random keys."""
        N, degrees = len(self.degrees), np.array(self.degrees)
        own_key = np.full(N, 2.0)  # above all others
        own_key[[node for node, _ in self.self_loops]] = -2.0
        chunk = max(1, 2**20 // N**2)  # bounds the memory of the keys
        for first in range(0, len(sources), chunk):
            part = sources[first : first + chunk]
            keys = rng.random((len(part), N, N)) + np.diag(own_key)
            for degree in set(self.degrees) - {0}:
                nodes = degrees == degree
                lowest = np.argpartition(keys[:, nodes], degree - 1, axis=2)[..., :degree]
                part[:, nodes, :degree] = np.sort(lowest, axis=2)
