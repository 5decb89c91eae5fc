"""The null models: what a wiring might have been by chance.

All keep each node's number of inputs, and the self-loops. "in_degrees" keeps how many links of
each sign enter a node, and "degrees" how many leave it. "teams" also keeps to which team each of
those goes. "wiring" keeps the links themselves, and shuffles their signs.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from edgechaos.comparison.teams import Split, best_split
from edgechaos.kernels.jit import helper, kernel
from edgechaos.network import Links

_TRIES = 100  # moves tried for each link, in a sparse wiring
_CHUNK = 2**16  # moves whose random numbers are held at once
_SWAPS = 0.8  # their share of the moves. The others turn three links at once

# What a random stream is for
_CENTRE, _REWIRING, DRAWS, LINKS, GIVEN, _TEAMS, GENES, SLOTS, SELECTION = range(9)
RARITY, SHARED, ENSEMBLES = range(9, 12)


class _Walk(NamedTuple):
    """The links that may move, in the order of their sources."""

    sources: np.ndarray
    targets: np.ndarray
    offsets: np.ndarray  # of each source
    teams: np.ndarray  # of each node. A link's target stays in its team


@helper
def _is_free(walk: _Walk, source: int, target: int) -> bool:
    """May a link be added?"""
    found = 0
    for link in range(np.uint64(walk.offsets[source]), np.uint64(walk.offsets[source + 1])):
        found += walk.targets[link] == target
    return source != target and found == 0


@helper
def _swap(walk: _Walk, m: int, n: int) -> None:
    """Exchange the targets of two links. Within one source, that exchanges their signs."""
    sources, targets, _, teams = walk
    if teams[targets[m]] == teams[targets[n]] and (
        sources[m] == sources[n]
        or (_is_free(walk, sources[m], targets[n]) and _is_free(walk, sources[n], targets[m]))
    ):
        targets[m], targets[n] = targets[n], targets[m]


@helper
def _reverse(walk: _Walk, first: int, choice: float) -> None:
    """If a link and a random one after it lie on a triangle, reverse it. No swaps can do that."""
    sources, targets, offsets, teams = walk
    i, j = sources[first], targets[first]
    if offsets[j] == offsets[j + 1]:
        return
    second = offsets[j] + int(choice * (offsets[j + 1] - offsets[j]))
    k = targets[second]
    if _is_free(walk, k, i) or not teams[i] == teams[j] == teams[k]:
        return
    for third in range(offsets[k], offsets[k + 1]):
        if (
            targets[third] == i
            and _is_free(walk, i, k)
            and _is_free(walk, j, i)
            and _is_free(walk, k, j)
        ):
            targets[first], targets[second], targets[third] = k, i, j
            return


@kernel
def _shuffle(walk: _Walk, uniforms: np.ndarray) -> None:
    """Try moves. Each is as likely as its reverse and a refused one counts, so all is uniform."""
    for move in range(len(uniforms)):
        link = int(uniforms[move, 0] * len(walk.targets))
        if uniforms[move, 1] < _SWAPS:
            _swap(walk, link, int(uniforms[move, 2] * len(walk.targets)))
        else:
            _reverse(walk, link, uniforms[move, 2])


def keeping_degrees(
    links: Links, rng: np.random.Generator, teams: np.ndarray | None = None
) -> Links:
    """Take a long walk by swaps from these links. With ``teams`` it keeps those too."""
    movable = np.flatnonzero(links.sources != links.targets)
    movable = movable[np.argsort(links.sources[movable], kind="stable")]
    if len(movable) < 2:
        return links
    sources, targets = links.sources[movable], links.targets[movable].astype(np.int32)
    offsets = np.searchsorted(sources, np.arange(links.nodes + 1))
    walk = _Walk(
        sources, targets, offsets, np.ones(links.nodes, np.int8) if teams is None else teams
    )
    # A swap needs two vacant places, so a dense wiring takes more tries.
    vacant = 1 - len(movable) / (links.nodes * (links.nodes - 1))
    moves = round(_TRIES * len(movable) / max(vacant**2, 0.05))
    moves = moves if vacant else _TRIES * len(movable)
    for done in range(0, moves, _CHUNK):
        _shuffle(walk, rng.random((min(_CHUNK, moves - done), 3)))
    all_targets = links.targets.copy()
    all_targets[movable] = targets
    return links.moved(links.sources, all_targets)


def keeping_in_degrees(links: Links, rng: np.random.Generator) -> Links:
    """Let each node draw the sources of its inputs from the other nodes."""
    movable = np.flatnonzero(links.sources != links.targets)
    drawn = []
    for node, count in zip(*np.unique(links.targets[movable], return_counts=True), strict=True):
        others = rng.choice(links.nodes - 1, count, replace=False)
        drawn.append(others + (others >= node))
    sources = links.sources.copy()
    sources[movable] = np.concatenate(drawn) if drawn else []
    return links.moved(sources, links.targets)


def keeping_wiring(links: Links, rng: np.random.Generator) -> Links:
    """Shuffle the signs of the links between two nodes."""
    signs, movable = links.signs.copy(), links.sources != links.targets
    signs[movable] = rng.permutation(signs[movable])
    return replace(links, signs=signs)


class Rewirings:
    """The rewirings of one wiring. Each has a number, and a random stream of its own."""

    def __init__(self, links: Links, seed: int) -> None:
        self.links, self._seed = links, seed
        self._centres: dict[str, Links] = {}

    def rng(self, purpose: int, identity: int, number: int = 0) -> np.random.Generator:
        return np.random.default_rng([self._seed, purpose, identity, number])

    def split_of(self, links: Links) -> Split:
        return best_split(links, self.rng(_TEAMS, links.identity))

    @cached_property
    def split(self) -> Split:
        return self.split_of(self.links)

    def _rewired(self, keep: str, links: Links, rng: np.random.Generator) -> Links:
        if keep in ("degrees", "teams"):
            return keeping_degrees(links, rng, self.split.teams if keep == "teams" else None)
        return keeping_wiring(links, rng) if keep == "wiring" else keeping_in_degrees(links, rng)

    def draw(self, keep: str, number: int) -> Links:
        """Return the wiring as number 0, or else a walk from a centre that is a walk away from it.

        Walks are reversible, so the wiring is just one more of them, however short they are
        (Besag and Clifford, Biometrika 76, 633, 1989).
        """
        if number == 0:
            return self.links
        if keep not in self._centres:
            rng = self.rng(_CENTRE, self.links.identity)
            self._centres[keep] = self._rewired(keep, self.links, rng)
        centre = self._centres[keep]
        return self._rewired(keep, centre, self.rng(_REWIRING, centre.identity, number - 1))
