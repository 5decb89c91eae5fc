"""The quantities of a Boolean model that follows its own rules, and its two kinds of null."""

import math
from collections.abc import Collection
from dataclasses import replace
from hashlib import sha256
from typing import Any

import numpy as np

from edgechaos.comparison import quantities
from edgechaos.comparison.budget import Question, RuleQuestion
from edgechaos.comparison.ensemble import NullEnsemble, Slots
from edgechaos.comparison.parts import Tally, by_place, places_of
from edgechaos.comparison.quantities import DAMAGE, DERRIDA, LOST_LINK, OF_RULES, Draws, Quantity
from edgechaos.comparison.rewiring import DRAWS, GIVEN, LINKS, SHARED, SLOTS, Rewirings
from edgechaos.models.boolean import disturbances, losses
from edgechaos.models.boolean.bits import LANES
from edgechaos.models.boolean.model import Circuit
from edgechaos.models.boolean.variants import Variant, Variants, plugged
from edgechaos.network import Links

_OWN_LOSSES = 1024  # of each link of the model itself, as far as the blocks below allow
_FEWEST_BLOCKS, _MOST_BLOCKS = 8, 128


def _identity(variant: Variant) -> int:
    tables = b"" if variant.tables is None else variant.tables.tobytes()
    return int.from_bytes(sha256(variant.sources.astype("<i8").tobytes() + tables).digest()[:16])


class RuleNulls:
    """The ``Nulls`` of a model under its own rules. All nodes update at once."""

    quantities: tuple[Quantity, ...] = OF_RULES
    width, climbs = 1.0, False

    def __init__(self, question: Question, rewirings: Rewirings) -> None:
        assert isinstance(question, RuleQuestion)
        self.model, self.links = question.model.boolean, question.network.links
        self.blocks, self._shuffles = question.blocks, "wiring" in question.nulls
        self.rewirings, self.rng = rewirings, rewirings.rng
        self.variants = Variants(self.model, self.links.offsets, self.links.sources)
        self._derrida, _ = disturbances.derrida(self.model, self.rng(GIVEN, self.links.identity))
        self._real = np.flatnonzero(self.links.real)
        blocks = math.ceil(_OWN_LOSSES * len(self._real) / LANES)
        self.own_tasks = self.blocks * min(max(blocks, _FEWEST_BLOCKS), _MOST_BLOCKS)

    def rewired(self, keep: str, number: int) -> Variant:
        """Draw a rewiring, whose rules read their new sources in a random order. Loops stay."""
        own, links = self.links, self.rewirings.draw(keep, number)
        moved = links.sources != links.targets
        luck = self.rng(SLOTS, own.identity, number).random(moved.sum())
        order, sources = np.lexsort((luck, links.targets[moved])), own.sources.copy()
        sources[own.sources != own.targets] = links.sources[moved][order]
        return Variant(sources)

    def member(self, keep: str, number: int) -> tuple[Links, int, Variant]:
        variant = self.variants.own
        if number and keep == "wiring":
            rng = self.rng(SLOTS, self.links.identity, number)
            tables = self.variants.shuffled(self.variants.tables, rng)
            if not np.array_equal(tables, self.variants.tables):
                variant = variant._replace(tables=tables)
        elif number:
            variant = self.rewired(keep, number)
        # Other tables give the links other signs, which are not worked out.
        signs = self.links.signs * (variant.tables is None)
        links = replace(self.links, sources=variant.sources, signs=signs)
        return links, _identity(variant), variant

    def _lose(
        self,
        gates: Circuit,
        sources: np.ndarray,
        settled: np.ndarray,
        are_genes: bool,
        rng: np.random.Generator,
    ) -> tuple[np.ndarray, Tally]:
        """Measure the shift in each lane, as the links, or the genes, take turns to be lost."""
        lost = np.resize(rng.permutation(len(settled) if are_genes else self._real), LANES)
        shifts = losses.shifts(gates, sources, settled, lost, are_genes)
        return shifts, Tally.of(lost, shifts, len(settled if are_genes else sources))

    def measure(
        self,
        variant: Variant,
        wanted: Collection[Quantity],
        with_parts: bool = False,
        rng: np.random.Generator | None = None,
    ) -> dict[str, Any]:
        """Measure a variant. Equal ones get equal starts, unless ``rng`` is given."""
        rng = rng or self.rng(DRAWS, _identity(variant))
        gates, sources = self.variants.gates(variant), variant.sources
        circuit, (derrida, error) = plugged(gates, sources), self._derrida
        found = Draws(derrida=(derrida + self.variants.added_derrida(variant), error))
        of_links, of_genes = [], []
        for _ in range(self.blocks if {DAMAGE, LOST_LINK} & set(wanted) else 0):
            settled = disturbances.settled(circuit, "sync", rng)
            if DAMAGE in wanted:
                flipped = settled, self.model.regulated
                found.damages += disturbances.damage_in_block(
                    circuit, *flipped, "sync", rng
                ).tolist()
            if LOST_LINK in wanted:
                shifts, tally = self._lose(gates, sources, settled, False, rng)
                found.knockouts += shifts.tolist()
                of_links.append(tally)
            if with_parts:
                of_genes.append(self._lose(gates, sources, settled, True, rng.spawn(1)[0])[1])
        row = {"draws": self.blocks * LANES} | quantities.columns(found, OF_RULES, wanted)
        if not with_parts:
            return row
        links = by_place(places_of(replace(self.links, sources=sources)), of_links)
        return row | {"links": links, "genes": by_place(np.arange(len(self.model)), of_genes)}

    def ensemble(self, keep: str) -> NullEnsemble:
        def null(number: int) -> Slots:
            variant = self.member(keep, number)[2]
            tables = self.variants.tables if variant.tables is None else variant.tables
            return Slots(
                variant.sources, self.links.signs, tables if keep == "wiring" else tables[:0]
            )

        move_tables = self.variants.move_tables if keep == "wiring" else None
        return NullEnsemble(self.links, keep, null, move_tables=move_tables)

    def values(self, quantity: Quantity, batch: Slots, luck: int) -> np.ndarray:
        if quantity is DERRIDA and self._has_quick_derrida and batch.tables.size:
            return self._derrida[0] + self.variants.added_by_tables(batch.tables)
        variants = (
            Variant(x, tables if len(tables) else None) for x, _, tables in zip(*batch, strict=True)
        )
        rows = (self.measure(x, [quantity], rng=self.rng(SHARED, 0, luck)) for x in variants)
        return np.array([row[quantity.name] for row in rows], float)

    @property
    def _has_quick_derrida(self) -> bool:
        return len(self.model.held) == 0

    def seconds(self, quantity: Quantity) -> float:
        entries = len(self.variants.tables) * self._shuffles
        if quantity is DERRIDA:
            return 4e-6 + 5e-9 * entries if self._has_quick_derrida else 5e-5 * len(self.model)
        return self.blocks * (3e-4 + 1e-5 * len(self.links) + 2e-6 * entries)

    def own_parts(self, task: int) -> dict[str, Tally]:
        rng, own = self.rng(LINKS, self.links.identity, task), self.variants.own
        settled = disturbances.settled(self.model.circuit, "sync", rng)
        run = self.variants.gates(own), own.sources, settled
        return {"links": self._lose(*run, False, rng)[1], "genes": self._lose(*run, True, rng)[1]}

    def given(self) -> dict[str, dict[str, float]]:
        return {}  # rules have no weights

    def needed_for(self, quantity: Quantity) -> tuple[Quantity, ...]:
        return (quantity,)

    def cautions(self) -> list[str]:
        count, widest = self.variants.too_wide, self.variants.widest
        note = f"Rules with over {widest} inputs keep their tables, and it has {count} of those."
        return [note] if count and self._shuffles else []
