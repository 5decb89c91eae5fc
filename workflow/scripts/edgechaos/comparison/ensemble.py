"""The nulls of a comparison as an ensemble, with small moves that a sampler can take among them.

A null fills the network's *slots*, which are its links in the order of their targets. Each slot has
a source and a sign. Under rules a slot is one input of a rule, and a null may have other tables.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from edgechaos.comparison.rewiring import Rewirings
from edgechaos.kernels.jit import helper, kernel
from edgechaos.network import Links

_EXCHANGE, _REDRAW, _SIGNS = range(3)
_MOVES = {"degrees": _EXCHANGE, "teams": _EXCHANGE, "in_degrees": _REDRAW, "wiring": _SIGNS}
_THREE_AT_ONCE = 0.2  # the share of such exchanges. No swaps of two can reverse a triangle


class Slots(NamedTuple):
    """It is one null, or a batch with a row for each."""

    sources: np.ndarray
    signs: np.ndarray
    tables: np.ndarray  # empty, unless they are shuffled

    def links(self, own: Links) -> Links:
        return replace(own, signs=self.signs).moved(self.sources, own.targets)


class _Frame(NamedTuple):
    """It is what all nulls share."""

    targets: np.ndarray
    offsets: np.ndarray
    movable: np.ndarray  # the slots that hold no self-loop
    teams: np.ndarray  # of each node. A link's target stays in its team


@helper
def _is_allowed(frame: _Frame, sources: np.ndarray, slot: int) -> bool:
    """Tell whether a slot holds neither a self-loop nor a second copy of a link."""
    target, copies = frame.targets[slot], 0
    for other in range(frame.offsets[target], frame.offsets[target + 1]):
        copies += sources[other] == sources[slot]
    return sources[slot] != target and copies == 1


@helper
def _rotate(values: np.ndarray, a: int, b: int, c: int) -> None:
    """Pass the values round three places, or exchange two if c is b."""
    values[a], values[b] = values[b], values[a]
    values[b], values[c] = values[c], values[b]


@kernel
def _move(frame: _Frame, batch: Slots, move: int, uniforms: np.ndarray) -> None:
    """Try one move on each null. Each is as likely as its reverse, so all nulls stay uniform."""
    count, teams = len(frame.movable), frame.teams
    for n in range(len(uniforms)):
        sources, signs, luck = batch.sources[n], batch.signs[n], uniforms[n]
        a, b = frame.movable[int(luck[0] * count)], frame.movable[int(luck[1] * count)]
        c = frame.movable[int(luck[2] * count)] if luck[3] < _THREE_AT_ONCE else b
        if a in (b, c):
            c = b
        if move == _SIGNS:
            _rotate(signs, a, b, b)
        elif move == _REDRAW and luck[3] > 0.5:
            before, sources[a] = sources[a], int(luck[2] * len(teams))
            if not _is_allowed(frame, sources, a):
                sources[a] = before
        elif teams[frame.targets[a]] == teams[frame.targets[b]] == teams[frame.targets[c]]:
            _rotate(sources, a, b, c)
            is_allowed = _is_allowed(frame, sources, a) and _is_allowed(frame, sources, b)
            if not (is_allowed and _is_allowed(frame, sources, c)):
                _rotate(sources, c, b, a)
            elif move == _EXCHANGE:  # a sign stays with its source
                _rotate(signs, a, b, c)


@dataclass(frozen=True)
class NullEnsemble:
    """``null`` gives the null of any number. ``move_tables`` is for nulls that differ in those."""

    own: Links
    keep: str
    null: Callable[[int], Slots]
    teams: np.ndarray | None = None
    move_tables: Callable[[np.ndarray, np.random.Generator], None] | None = None

    def batch(self, numbers: np.ndarray) -> Slots:
        # The network itself gives an empty batch its shapes.
        nulls = [self.null(int(number)) for number in numbers] or [self.null(0)]
        return Slots(*(np.array(part)[: len(numbers)] for part in zip(*nulls, strict=True)))

    def draw(self, count: int, rng: np.random.Generator) -> Slots:
        return self.batch(rng.integers(2**32, 2**62, count))

    def propose(self, members: Slots, kinds: np.ndarray, rng: np.random.Generator) -> None:
        own, movable = self.own, np.flatnonzero(self.own.sources != self.own.targets)
        if self.move_tables:
            self.move_tables(members.tables, rng)
        elif len(movable):
            teams = np.ones(own.nodes, np.int8) if self.teams is None else self.teams
            frame = _Frame(own.targets, own.offsets, movable, teams)
            _move(frame, members, _MOVES[self.keep], rng.random((len(kinds), 4)))


def wiring_ensemble(rewirings: Rewirings, keep: str) -> NullEnsemble:
    """Return the ensemble of nulls that differ in their links or signs."""

    def null(number: int) -> Slots:
        links = rewirings.draw(keep, number)
        return Slots(links.sources, links.signs, np.zeros(0, bool))

    teams = rewirings.split.teams if keep == "teams" else None
    return NullEnsemble(rewirings.links, keep, null, teams)
