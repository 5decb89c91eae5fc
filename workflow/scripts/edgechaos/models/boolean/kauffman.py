"""Kauffman's prior on a model's own wiring: each entry of each truth table is on with chance ½.

So a rule may ignore an input. Inputs, and rules that are too wide for a table, stay as they are.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from edgechaos.models.boolean import bits
from edgechaos.models.boolean.stepping import TRANSIENT, after
from edgechaos.models.boolean.variants import Variant, Variants
from edgechaos.sampling.sample import Members


class Tables(NamedTuple):
    tables: np.ndarray  # a row for each member, as in a ``Variant``


@dataclass(frozen=True)
class RandomTables:
    """The ensemble in which the ``free`` entries are random, and the rest are the model's own."""

    variants: Variants
    free: np.ndarray

    @cached_property
    def _entries_by_node(self) -> list[np.ndarray]:
        entries = np.flatnonzero(self.free)
        parts = np.split(entries, np.searchsorted(entries, self.variants.starts[1:-1]))
        return [part for part in parts if len(part)]

    def draw(self, count: int, rng: np.random.Generator) -> Tables:
        drawn = rng.integers(0, 2, (count, len(self.free)), bool)
        return Tables(np.where(self.free, drawn, self.variants.tables))

    def propose(self, members: Members, kinds: np.ndarray, rng: np.random.Generator) -> None:
        """Flip some entries of one rule. Their number is as likely to be 1 as 2 to 3, or 4 to 7."""
        for tables in members.tables if self._entries_by_node else ():
            entries = self._entries_by_node[rng.integers(len(self._entries_by_node))]
            count = int((len(entries) + 1) ** rng.random())
            tables[rng.permutation(entries)[:count]] ^= True


def entries_on_attractors(variants: Variants, starts: np.ndarray) -> np.ndarray:
    """Say which entries the model reads on the attractors that a block of starts reaches."""
    circuit, has_table = variants.model.circuit, variants.has_table[variants.targets]
    nodes, sources = variants.targets[has_table], variants.own.sources[has_table]
    digits = np.zeros((len(variants.model), len(variants.model)))  # of a source, in a node's entry
    digits[sources, nodes] = 2 ** (np.flatnonzero(has_table) - variants.offsets[nodes])
    digits, first_entries = digits[:, variants.has_table], variants.starts[:-1][variants.has_table]

    used = np.zeros(len(variants.tables), bool)
    block = settled = after(circuit, np.zeros((TRANSIENT, 0), np.uint16), starts)
    is_on_its_way = np.ones(bits.LANES, bool)  # round its cycle
    for _ in range(TRANSIENT):
        used[first_entries + (bits.unpack(block)[is_on_its_way] @ digits).astype(int)] = True
        block = after(circuit, np.zeros((1, 0), np.uint16), block)
        is_on_its_way &= bits.unpack(block ^ settled).any(axis=1)
        if not is_on_its_way.any():
            break
    return used


def mean_sensitivity(variants: Variants) -> float:
    """Return the prior's mean ``derrida_regulated``, exactly.

    A flip passes a random rule half of the time: never if it is constant, always if it is a parity.
    """
    sizes = np.diff(variants.starts)
    places = np.arange(sizes.sum()) - np.repeat(variants.starts[:-1], sizes)
    extremes = np.zeros(len(places), bool), np.bitwise_count(places) % 2 == 1
    return float(np.mean([variants.derrida(Variant(variants.own.sources, x))[1] for x in extremes]))
