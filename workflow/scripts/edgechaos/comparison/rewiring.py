"""The null models: what a wiring might have been by chance.

Both keep each node's number of inputs, and the self-loops. "degrees" also keeps how many links
of each sign leave each node. "in_degrees" keeps how many of each sign enter it.
"""

import numpy as np

from edgechaos.model.sparse.links import Links
from edgechaos.model.vector.jit import helper, kernel

_TRIES = 100  # moves tried for each link, in a sparse wiring
_CHUNK = 2**16  # moves whose random numbers are held at once
_SWAPS = 0.8  # their share of the moves. The others turn three links at once


@helper
def _is_free(targets: np.ndarray, offsets: np.ndarray, source: int, target: int) -> bool:
    """May a link be added? Links are in the order of their sources."""
    found = 0
    for link in range(np.uint64(offsets[source]), np.uint64(offsets[source + 1])):
        found += targets[link] == target
    return source != target and found == 0


@helper
def _swap(sources: np.ndarray, targets: np.ndarray, offsets: np.ndarray, m: int, n: int) -> None:
    """Exchange the targets of two links. Within one source, that exchanges their signs."""
    if sources[m] == sources[n] or (
        _is_free(targets, offsets, sources[m], targets[n])
        and _is_free(targets, offsets, sources[n], targets[m])
    ):
        targets[m], targets[n] = targets[n], targets[m]


@helper
def _reverse(
    sources: np.ndarray, targets: np.ndarray, offsets: np.ndarray, first: int, choice: float
) -> None:
    """If a link and a random one after it lie on a triangle, reverse it. No swaps can do that."""
    i, j = sources[first], targets[first]
    if offsets[j] == offsets[j + 1]:
        return
    second = offsets[j] + int(choice * (offsets[j + 1] - offsets[j]))
    k = targets[second]
    if _is_free(targets, offsets, k, i):
        return
    for third in range(offsets[k], offsets[k + 1]):
        if (
            targets[third] == i
            and _is_free(targets, offsets, i, k)
            and _is_free(targets, offsets, j, i)
            and _is_free(targets, offsets, k, j)
        ):
            targets[first], targets[second], targets[third] = k, i, j
            return


@kernel
def _shuffle(
    sources: np.ndarray, targets: np.ndarray, offsets: np.ndarray, uniforms: np.ndarray
) -> None:
    """Each move is as likely as its reverse, and a refused one counts: so all are uniform."""
    for move in range(len(uniforms)):
        link = int(uniforms[move, 0] * len(targets))
        if uniforms[move, 1] < _SWAPS:
            _swap(sources, targets, offsets, link, int(uniforms[move, 2] * len(targets)))
        else:
            _reverse(sources, targets, offsets, link, uniforms[move, 2])


def keeping_degrees(links: Links, rng: np.random.Generator) -> Links:
    """The end of a long walk by swaps, from these links."""
    movable = np.flatnonzero(links.sources != links.targets)
    movable = movable[np.argsort(links.sources[movable], kind="stable")]
    if len(movable) < 2:
        return links
    sources, targets = links.sources[movable], links.targets[movable].astype(np.int32)
    offsets = np.searchsorted(sources, np.arange(links.nodes + 1))
    # A swap needs two vacant places, so a dense wiring takes more tries.
    vacant = 1 - len(movable) / (links.nodes * (links.nodes - 1))
    moves = round(_TRIES * len(movable) / max(vacant**2, 0.05))
    moves = moves if vacant else _TRIES * len(movable)
    for done in range(0, moves, _CHUNK):
        _shuffle(sources, targets, offsets, rng.random((min(_CHUNK, moves - done), 3)))
    all_targets = links.targets.copy()
    all_targets[movable] = targets
    return links.moved(links.sources, all_targets)


def keeping_in_degrees(links: Links, rng: np.random.Generator) -> Links:
    """Each node draws the sources of its inputs from the other nodes."""
    movable = np.flatnonzero(links.sources != links.targets)
    drawn = []
    for node, count in zip(*np.unique(links.targets[movable], return_counts=True), strict=True):
        others = rng.choice(links.nodes - 1, count, replace=False)
        drawn.append(others + (others >= node))
    sources = links.sources.copy()
    sources[movable] = np.concatenate(drawn) if drawn else []
    return links.moved(sources, links.targets)


NULLS = {"degrees": keeping_degrees, "in_degrees": keeping_in_degrees}
