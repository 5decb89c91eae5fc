"""The two teams that best fit a wiring's signs: activation within a team, and inhibition between.

A link that does not fit is *frustrated*. Finding the fewest is NP-hard, so they are searched for
by annealing, as the ground state of a spin glass is. Self-loops and unknown signs have no say.
"""

import math
from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import helper, kernel
from edgechaos.network import Links

_SWEEPS = 100  # over all nodes, in one search
_WORK = 1_000  # searches times nodes, within the bounds below
_FEWEST_SEARCHES, _MOST_SEARCHES = 4, 24


class Split(NamedTuple):
    teams: np.ndarray  # 1 for the larger team, and −1
    leans: np.ndarray  # how many more links would be frustrated if a node alone changed its team
    frustrated: int
    signed: int  # links that have a say

    @property
    def frustration(self) -> float:
        return self.frustrated / self.signed if self.signed else math.nan


class _Bonds(NamedTuple):
    """The signed links, each listed once from either end."""

    offsets: np.ndarray
    others: np.ndarray
    signs: np.ndarray


@helper
def _lean(bonds: _Bonds, teams: np.ndarray, node: int) -> int:
    total = 0
    for bond in range(bonds.offsets[node], bonds.offsets[node + 1]):
        total += bonds.signs[bond] * teams[bonds.others[bond]]
    return total * teams[node]


@kernel
def _along_a_tree(bonds: _Bonds, teams: np.ndarray, queue: np.ndarray) -> None:
    """Fill in empty teams so that a spanning tree fits. If all links can fit, they then do."""
    first = end = 0
    for root in range(len(teams)):
        if teams[root] == 0:
            teams[root], queue[end], end = 1, root, end + 1
        while first < end:
            node, first = queue[first], first + 1
            for bond in range(bonds.offsets[node], bonds.offsets[node + 1]):
                other = bonds.others[bond]
                if teams[other] == 0:
                    teams[other], queue[end], end = bonds.signs[bond] * teams[node], other, end + 1


@kernel
def _anneal(
    bonds: _Bonds, teams: np.ndarray, leans: np.ndarray, heat: float, rng: np.random.Generator
) -> None:
    """Cool from ``heat`` to zero, and go on until no single node can do better."""
    sweep, has_improved = 0, True
    while sweep < _SWEEPS or has_improved:
        sweep, has_improved = sweep + 1, False
        temperature = heat * max(1 - sweep / _SWEEPS, 0)
        for node in range(len(teams)):
            leans[node] = _lean(bonds, teams, node)
            threshold = 0.0
            if temperature > 0 and leans[node] < 8 * temperature:
                threshold = temperature * math.log(1 / rng.random() - 1)  # the heat bath
            if leans[node] < threshold:
                teams[node], has_improved = -teams[node], True


def best_split(links: Links, rng: np.random.Generator) -> Split:
    """Search for the best split, first from a spanning tree and then from random teams."""
    has_say = (links.sources != links.targets) & (links.signs != 0)
    sources, targets, signs = links.sources[has_say], links.targets[has_say], links.signs[has_say]
    ends, nodes = np.concatenate([sources, targets]), links.nodes
    order = np.argsort(ends, kind="stable")
    offsets = np.searchsorted(ends[order], np.arange(nodes + 1))
    bonds = _Bonds(offsets, np.concatenate([targets, sources])[order], np.tile(signs, 2)[order])
    heat, found = 0.7 * math.sqrt(len(ends) / nodes), []
    for search in range(min(max(_WORK // nodes, _FEWEST_SEARCHES), _MOST_SEARCHES)):
        teams, leans = np.zeros(nodes, np.int8), np.zeros(nodes, np.int64)
        if search == 0:
            _along_a_tree(bonds, teams, np.empty_like(leans))
        else:
            teams[:] = np.where(rng.random(nodes) < 0.5, 1, -1)
        _anneal(bonds, teams, leans, heat if search else 0.0, rng)
        frustrated = int(2 * len(signs) - leans.sum()) // 4
        found.append(Split(teams, leans, frustrated, len(signs)))
        if frustrated == 0:
            break
    best = min(found, key=lambda split: split.frustrated)
    return best._replace(teams=-best.teams) if best.teams[best.leans > 0].sum() < 0 else best
