"""Selection for robustness alone: annealing against the loss of a link, as the paper does for maps.

A move shuffles one rule's table, or exchanges the sources of two links. So every node keeps its
degrees and every rule its share of ones: without selection, the walk would stay among the nulls.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.models.boolean.losses import Shift
from edgechaos.models.boolean.variants import Variant, Variants
from edgechaos.sampling.annealing import Annealing
from edgechaos.sampling.landscape import Landscape, Observable
from edgechaos.sampling.sample import Members, Sample

_LAST_BETA = 5  # times the nodes, halfway. Each node has about its share in the shift
_LEAST_SHIFT = 1e-6
_TRIES = 20  # exchanges for each link, in a draw


@dataclass(frozen=True)
class Nulls:
    """The ensemble of a model's variants. A batch is a ``Variant`` with a row for each."""

    variants: Variants
    movable: np.ndarray  # the links whose sources may be exchanged
    shuffles_tables: bool = True

    def draw(self, count: int, rng: np.random.Generator) -> Variant:
        sources = np.tile(self.variants.own.sources, (count, 1))
        tables = np.tile(self.variants.tables, (count, 1))
        for n in range(count):
            for _ in range(_TRIES * len(self.movable)):
                self._exchange(sources[n], rng)
            if self.shuffles_tables:
                tables[n] = self.variants.shuffled(tables[n], rng)
        return Variant(sources, tables)

    def propose(self, members: Members, kinds: np.ndarray, rng: np.random.Generator) -> None:
        nodes = np.flatnonzero(self.variants.has_table & self.shuffles_tables)
        for sources, tables in zip(*members, strict=True):
            if len(nodes) and (len(self.movable) == 0 or rng.random() < 0.5):
                tables[:] = self.variants.shuffled(tables, rng, nodes[rng.integers(len(nodes))])
            elif len(self.movable):
                self._exchange(sources, rng)

    def _exchange(self, sources: np.ndarray, rng: np.random.Generator) -> None:
        """Exchange two sources, unless that would move or make a self-loop, or repeat a link."""
        targets, offsets = self.variants.targets, self.variants.offsets
        one, other = self.movable[(rng.random(2) * len(self.movable)).astype(int)]
        for link, source in ((one, sources[other]), (other, sources[one])):
            target = targets[link]
            inputs = sources[offsets[target] : offsets[target + 1]]
            if target in (source, sources[link]) or source in inputs:
                return
        sources[one], sources[other] = sources[other], sources[one]


def log_shift(variants: Variants, real: np.ndarray, rng: np.random.Generator) -> Observable:
    """Return ln of the mean shift on losing one of the ``real`` links. All share their starts."""
    shift = Shift(variants, real, rng)
    return lambda members: np.log([max(shift(x), _LEAST_SHIFT) for x in map(Variant, *members)])


def selection(
    variants: Variants,
    start: Variant,
    real: np.ndarray,
    sweeps: int,
    goal: float,
    rng: np.random.Generator,
) -> Annealing:
    """Anneal past the ``goal``, a mean shift. β rises for half of the sweeps, and is then ∞.

    A sweep tries as many moves as there are nodes.
    """
    nodes = len(variants.model)
    warmth = 2 * (np.arange(sweeps * nodes) + 0.5) / (sweeps * nodes)
    betas = np.where(warmth < 1, _LAST_BETA * nodes * warmth**2, np.inf)
    landscape = Landscape(Nulls(variants, real), log_shift(variants, real, rng))
    members = Variant(*(np.array([part]) for part in start))
    first = Sample(members, landscape.observable(members), np.zeros(1))
    return Annealing(landscape, first, betas, rng, goal=np.log(max(goal, _LEAST_SHIFT)))
