"""Selection for robustness alone: annealing against the loss of a link, as the paper does for maps.

A move shuffles one rule's table, or exchanges the sources of two links. So every node keeps its
degrees and every rule its share of ones: without selection, the walk would stay among the nulls.
"""

import math
from dataclasses import dataclass

import numpy as np

from edgechaos.models.boolean import bits, losses
from edgechaos.models.boolean.stepping import after, draw_schedule
from edgechaos.models.boolean.variants import Variant, Variants, plugged

_SETTLING = (
    200  # steps before the loss. Fewer than in a measurement, since most of the cost is here
)
_LAST_BETA = 5  # times the nodes, halfway. Each node has about its share in the shift
_LEAST_SHIFT = 1e-6


@dataclass
class State:
    sources: np.ndarray
    tables: np.ndarray
    # The first variant that was as robust as the goal. Empty while there is none.
    matched_sources: np.ndarray
    matched_tables: np.ndarray
    sweep: int = 0
    done: bool = False

    @property
    def variant(self) -> Variant:
        return Variant(self.sources, self.tables)

    @property
    def matched(self) -> Variant | None:
        is_found = len(self.matched_sources) > 0
        return Variant(self.matched_sources, self.matched_tables) if is_found else None


class Selection:
    """A sampler. A sweep tries a move for each node, and has random starts of its own.

    It minimises the logarithm of the mean shift. β rises for half of the sweeps, and is then ∞.
    """

    def __init__(
        self,
        variants: Variants,
        start: Variant,
        real: np.ndarray,
        sweeps: int,
        goal: float,
        rng: np.random.Generator,
    ) -> None:
        """``real`` has the links that can be lost. It goes on past the ``goal``, a mean shift."""
        self.variants, self.real, self.sweeps, self.rng = variants, real, sweeps, rng
        self.goal = math.log(max(goal, _LEAST_SHIFT))
        assert start.tables is not None
        self.state = State(start.sources, start.tables, start.sources[:0], start.tables[:0])

    def progress(self) -> float:
        return self.state.sweep / self.sweeps

    def _exchanged(self, sources: np.ndarray) -> np.ndarray:
        """As they are, if that would move or make a self-loop, or repeat a link."""
        targets, (one, other) = self.variants.targets, self.rng.choice(self.real, 2)
        for link, source in ((one, sources[other]), (other, sources[one])):
            target = targets[link]
            if target in (source, sources[link]) or source in sources[targets == target]:
                return sources
        exchanged = sources.copy()
        exchanged[[one, other]] = sources[[other, one]]
        return exchanged

    def moved(self, sources: np.ndarray, tables: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        choices = np.flatnonzero(self.variants.has_table)
        if self.rng.random() < 0.5 or len(choices) == 0:
            return self._exchanged(sources), tables
        return sources, self.variants.shuffled(tables, self.rng, int(self.rng.choice(choices)))

    def advance(self) -> None:
        state, rng, nodes = self.state, self.rng, len(self.variants.model)
        starts, lost = (
            bits.random_block(nodes, rng),
            np.resize(rng.permutation(self.real), bits.LANES),
        )
        schedule = draw_schedule("sync", nodes, _SETTLING, rng)

        def cost(variant: Variant) -> float:
            gates = self.variants.gates(variant)
            settled = after(plugged(gates, variant.sources), schedule, starts)
            shift = losses.shifts(gates, variant.sources, settled, lost, False).mean()
            return math.log(max(shift, _LEAST_SHIFT))

        warmth = 2 * (state.sweep + 0.5) / self.sweeps
        beta = _LAST_BETA * nodes * warmth**2 if warmth < 1 else math.inf
        now = cost(state.variant)
        for _ in range(nodes):
            if state.matched is None and now <= self.goal:
                state.matched_sources, state.matched_tables = state.sources, state.tables
            sources, tables = self.moved(state.sources, state.tables)
            if not (
                np.array_equal(sources, state.sources) and np.array_equal(tables, state.tables)
            ):
                proposed = cost(Variant(sources, tables))
                if proposed - now <= rng.standard_exponential() / beta:
                    state.sources, state.tables, now = sources, tables, proposed
        state.sweep += 1
        state.done = state.sweep == self.sweeps
