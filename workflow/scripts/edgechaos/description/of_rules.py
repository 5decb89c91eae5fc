"""The description of a Boolean model, from its own rules.

The work follows from the model's size and never from a clock, so every machine gives the same
numbers.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from edgechaos.description.result import Description, Settling, clipped, node_table, reading
from edgechaos.description.wording import (
    KINDS,
    both,
    columns,
    counted,
    estimate,
    paragraph,
    shortfall,
)
from edgechaos.models.boolean import asynchronous, attractors, disturbances, fixed_points
from edgechaos.models.boolean.attractors import LONGEST, Attractors
from edgechaos.models.boolean.bits import LANES
from edgechaos.models.boolean.model import BooleanModel
from edgechaos.models.boolean.stepping import Mapper, Update
from edgechaos.models.rule_model import RuleModel
from edgechaos.threads import Pool

MAX_NODES = 2000
_RUN_SECONDS = 5e-6  # nominal, for each node and operand, of a block that settles
_UPDATES = {"sync": "all nodes at once", "async": "one random node at a time"}
_MEASURES = (
    "  one step later (derrida)",
    "  the same, but inputs are not flipped",
    "  in the long run (damage)",
)
_NOT_CHAOS = "  Lasting damage need not be chaos: a new attractor or a shift of phase counts too."
_LONG_RUN = {
    "heals": "In the long run, damage mostly heals.",
    "persists": "In the long run, damage neither clearly heals nor spreads.",
    "spreads": "In the long run, damage spreads.",
    "undefined": "All its nodes are inputs.",
}


@dataclass(frozen=True)
class RuleDescriber:
    """The ``Describer`` of a model under its own rules."""

    model: RuleModel
    update: Update
    starts: int | None  # or else by the size

    def __post_init__(self) -> None:
        if (nodes := len(self.model.network.names)) > MAX_NODES:
            raise ValueError(
                f"the model has {nodes:,} nodes, and describe takes up to {MAX_NODES:,}; take a "
                "part of it"
            )
        _ = self.model.boolean.circuit  # refuses rules that are too long

    @property
    def heading(self) -> str:
        return f"{self.model.name}, updating {_UPDATES[self.update]}"

    def notes(self) -> list[str]:
        return list(self.model.network.notes)

    def _budget(self) -> tuple[int, int, int]:
        """Choose the starts for attractors, and the blocks for damage and for knockouts."""
        nodes, is_sync = len(self.model.boolean), self.update == "sync"
        seconds = _RUN_SECONDS * (nodes + len(self.model.boolean.circuit.rows))
        if is_sync:  # a search may take 60 times as long as settling
            usual = LANES * clipped(0.05 / seconds, 1, 8)
        else:  # each start takes a whole block
            usual = clipped(4 / seconds, 128, 2048)
        starts = self.starts or usual
        # Asynchronous lanes share their schedule, so it takes many blocks to know the errors.
        fewest, effort = 16 if is_sync else 64, starts / usual
        damage = clipped(1 / seconds, fewest, 64 if is_sync else 1024)
        knockouts = max(2 * nodes * clipped(4000 / (nodes * seconds), 32, 4096) / LANES, damage)
        return starts, max(round(effort * damage), fewest), max(round(effort * knockouts), fewest)

    def _attractors(
        self, model: BooleanModel, starts: int, rng: np.random.Generator, each: Mapper
    ) -> Attractors:
        search = attractors if self.update == "sync" else asynchronous
        [found] = each(search.enumerated, [model])
        if found is None:
            sample = search.sampled(model, starts, rng, each)
            [found] = each(lambda own: fixed_points.added_to(own, model), [sample])
        return found

    def describe(self, seed: int, pool: Pool, fixed: Mapping[str, int]) -> Description:
        def under(heading: str) -> Mapper:
            return lambda function, tasks: pool.map(function, tasks, heading)

        model = self.model.boolean.fixing({name: bool(value) for name, value in fixed.items()})
        starts, for_damage, for_knockouts = self._budget()
        rngs = iter(np.random.default_rng(seed).spawn(4))

        [one_step] = under("one step")(lambda own: disturbances.derrida(own, next(rngs)), [model])
        damage = disturbances.damage(model, self.update, for_damage, next(rngs), under("damage"))
        values = {"derrida": one_step[0], "derrida_regulated": one_step[1], "damage": damage}
        rows = [(name, x, error, reading(x, error, name)) for name, (x, error) in values.items()]
        found = self._attractors(model, starts, next(rngs), under("attractors"))
        kinds = np.array(["wandering", "fixed_point", "cycle"])[np.minimum(found.periods, 2)]
        settling = Settling(kinds, found.periods, found.basins, found.activity, found.starts)
        changes = disturbances.knockouts(
            model, self.update, for_knockouts, next(rngs), under("holding each node")
        )
        return Description(
            pd.DataFrame(rows, columns=["quantity", "value", "value_err", "reading"]),
            *settling.tables(model.names),
            node_table(model.names, found.activity, found.basins, found.starts, changes),
            starts=found.starts,
            has_all_fixed_points=found.has_all_fixed_points or found.starts is None,
            fixed=fixed,
        )

    def regime(self, described: Description) -> Iterator[str]:
        one_step, _, long_run = described.regime.reading
        where = f" with {described.label}" if described.wild_type else ""
        yield paragraph(
            f"Where is it{where}? In one step it is {one_step}. {_LONG_RUN[long_run]}", ""
        )
        labels = (each.label if described.wild_type else "" for each in both(described))
        rows = [["nodes that differ after one is flipped (1 is the edge)", *labels]]
        for place, words in enumerate(_MEASURES):
            found = (each.regime.iloc[place] for each in both(described))
            rows.append([words, *(f"{estimate(x.value, x.value_err)} {x.reading}" for x in found)])
        yield from columns(rows)
        if any(each.regime.reading.iloc[-1] in ("persists", "spreads") for each in both(described)):
            yield _NOT_CHAOS

    def census(self, described: Description) -> str:
        table = described.attractors
        counts = table.kind.value_counts()
        kinds = [counted(counts[kind], *KINDS[kind]) for kind in KINDS if kind in counts]
        line = " and ".join(kinds) or "no attractor was found"
        if counts.get("cycle", 0) > 1:
            line += f" (of up to {table.period.max():,} steps)"
        if described.starts is None:
            return f"{line}; exact, from every state"
        line += f"; sampled, from {described.starts:,} random starts, so others may exist"
        line += ", but no other fixed point" if described.has_all_fixed_points else ""
        lost = f"found no cycle of up to {LONGEST:,} steps"
        lost = lost if self.update == "sync" else "had yet to settle"
        return line + shortfall(described, lost, otherwise=". Every start found one")
