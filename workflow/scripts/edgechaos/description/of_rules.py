"""The description of a Boolean model, from its own rules.

The work follows from the model's size and never from a clock, so every machine gives the same
numbers.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.description.result import Description, Settling, clipped, node_table
from edgechaos.models.boolean import asynchronous, attractors, disturbances, fixed_points
from edgechaos.models.boolean.attractors import Attractors
from edgechaos.models.boolean.bits import LANES
from edgechaos.models.boolean.model import BooleanModel
from edgechaos.models.boolean.stepping import Mapper, Update
from edgechaos.threads import Pool

MAX_NODES = 2000
CRITICAL = (0.9, 1.1)  # the values that count as "about 1"
_ONE_STEP, _LONG_RUN = ("ordered", "critical", "chaotic"), ("heals", "persists", "spreads")
_RUN_SECONDS = 5e-6  # nominal, for each node and operand, of a block that settles


def reading(value: float, error: float, quantity: str, margin: float = 2) -> str:
    """The word for below, about and above 1. The outer two need a margin of so many errors."""
    if math.isnan(value):
        return "undefined"
    (low, high), words = CRITICAL, _LONG_RUN if quantity == "damage" else _ONE_STEP
    return words[0 if value + margin * error < low else 2 if value - margin * error > high else 1]


@dataclass(frozen=True)
class Rules:
    model: BooleanModel
    update: Update
    starts: int | None  # or else by the size

    def __post_init__(self) -> None:
        if len(self.model) > MAX_NODES:
            raise ValueError(
                f"the model has {len(self.model):,} nodes, and describe takes up to "
                f"{MAX_NODES:,}; take a part of it"
            )
        _ = self.model.circuit  # refuses rules that are too long

    @property
    def names(self) -> tuple[str, ...]:
        return self.model.names

    def _budget(self) -> tuple[int, int, int]:
        """The starts for attractors, and the blocks for damage and for knockouts."""
        nodes, is_sync = len(self.model), self.update == "sync"
        seconds = _RUN_SECONDS * (nodes + len(self.model.circuit.rows))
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

    def describe(self, fixed: Mapping[str, int], seed: int, pool: Pool) -> Description:
        def under(heading: str) -> Mapper:
            def each(function: Callable[[Any], Any], tasks: Sequence[Any]) -> list[Any]:
                return pool.map(function, tasks, heading)

            return each

        model = self.model.fixing({name: bool(value) for name, value in fixed.items()})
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
