"""The description of a Boolean model, from its own rules.

The work follows from the model's size and never from a clock, so every machine gives the same
numbers.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from edgechaos.description.result import (
    Description,
    Settling,
    clipped,
    damage_reading,
    node_table,
    reading,
)
from edgechaos.description.wording import (
    KINDS,
    both,
    columns,
    counted,
    estimate,
    paragraph,
    percent,
    shortfall,
)
from edgechaos.models.boolean import disturbances, synchronous
from edgechaos.models.boolean.attractors import MOST_STATES, Attractors
from edgechaos.models.boolean.bits import LANES
from edgechaos.models.boolean.model import BooleanModel
from edgechaos.models.boolean.stepping import TRANSIENT, Mapper, Update
from edgechaos.models.rule_model import RuleModel
from edgechaos.threads import Pool

MAX_NODES = 2000
_MOST_CELLS = 2**26  # asynchronous starts times nodes, since the end of every run is kept
_MOST_STEPS = 10_000  # of all the cycles whose states are listed
_RUN_SECONDS = 5e-6  # nominal, for each node and operand, of a block that settles
UPDATES = {"sync": "all nodes at once", "async": "one random node at a time"}
_MEASURES = (
    "  one step later (derrida; 1 is the edge)",
    "  the same, but inputs are not flipped",
    "  in the long run (damage; it has no edge)",
)
_NOT_CHAOS = "  Lasting damage need not be chaos: a new attractor or a shift of phase counts too."
_LONG_RUN = {
    "heals": "In the long run, damage mostly heals.",
    "persists": "In the long run, some damage persists.",
    "spreads": "In the long run, damage spreads.",
    "undefined": "It has no regulated node.",
}


def check_size(model: RuleModel) -> None:
    """Raise a ValueError if the model is past the limits of the Boolean kernels."""
    if (nodes := len(model.network.names)) > MAX_NODES:
        raise ValueError(
            f"the model has {nodes:,} nodes, and describe takes up to {MAX_NODES:,}, as does "
            "screen; take a part of it"
        )
    _ = model.boolean.circuit  # refuses rules that are too long


def _cycles(model: BooleanModel, found: Attractors) -> pd.DataFrame:
    """List the states of the cycles in their order, from the largest basin on, as room allows."""
    room, parts = min(_MOST_STEPS, MOST_STATES // len(model)), [np.zeros((0, 2 + len(model)), int)]
    for number, (member, period) in enumerate(zip(found.members, found.periods, strict=False), 1):
        if 1 < period <= room:
            states = synchronous.cycle_from(model, member, period)
            parts.append(np.column_stack([np.full(period, number), np.arange(period), states]))
            room -= period
    rows = np.vstack(parts)
    columns = {"attractor": rows[:, 0].repeat(len(model)), "step": rows[:, 1].repeat(len(model))}
    nodes = np.tile(np.array(model.names, object), len(rows))
    table = pd.DataFrame({**columns, "node": nodes, "state": rows[:, 2:].ravel()})
    return table.astype({"node": str})


@dataclass(frozen=True)
class RuleDescriber:
    """The ``Describer`` of a model under its own rules."""

    model: RuleModel
    update: Update
    starts: int | None  # or else by the size

    def __post_init__(self) -> None:
        check_size(self.model)
        most = _MOST_CELLS // len(self.model.boolean)
        if self.update == "async" and (self.starts or 0) > most:
            raise ValueError(f"starts: under async, a model of this size takes up to {most:,}")

    @property
    def heading(self) -> str:
        return f"{self.model.name}, updating {UPDATES[self.update]}"

    def notes(self) -> list[str]:
        return list(self.model.network.notes)

    def _budget(self) -> tuple[int, int, int]:
        """Choose the starts for attractors, and the blocks for damage and for knockouts."""
        nodes, is_sync = len(self.model.boolean), self.update == "sync"
        seconds = _RUN_SECONDS * (nodes + len(self.model.boolean.circuit.rows))
        if is_sync:  # a search may take 60 times as long as settling
            usual = LANES * clipped(0.05 / seconds, 1, 8)
        else:  # each start has a schedule of its own, and so takes a narrow block
            usual = clipped(16 / seconds, 256, 8192)
        starts = self.starts or usual
        # Asynchronous lanes share their schedule, so it takes many blocks to know the errors.
        fewest, effort = 16 if is_sync else 64, starts / usual
        damage = clipped(1 / seconds, fewest, 64 if is_sync else 1024)
        knockouts = max(2 * nodes * clipped(4000 / (nodes * seconds), 32, 4096) / LANES, damage)
        return starts, max(round(effort * damage), fewest), max(round(effort * knockouts), fewest)

    def _attractors(
        self, model: BooleanModel, starts: int, rng: np.random.Generator, each: Mapper
    ) -> Attractors:
        if self.update == "sync":
            return synchronous.find(model, starts, rng, each)
        from edgechaos.models.boolean import asynchronous  # scipy.sparse is slow to load

        return asynchronous.find(model, starts, rng, each)

    def describe(self, seed: int, pool: Pool, fixed: Mapping[str, int]) -> Description:
        def under(heading: str) -> Mapper:
            return lambda function, tasks: pool.map(function, tasks, heading)

        model = self.model.boolean.fixing(fixed)
        starts, for_damage, for_knockouts = self._budget()
        rngs = iter(np.random.default_rng(seed).spawn(4))

        [one_step] = under("one step")(lambda own: disturbances.derrida(own, next(rngs)), [model])
        damage = disturbances.damage(model, self.update, for_damage, next(rngs), under("damage"))
        rows = [
            ("derrida", *one_step[0], reading(*one_step[0])),
            ("derrida_regulated", *one_step[1], reading(*one_step[1])),
            ("damage", *damage, damage_reading(*damage, len(model.regulated))),
        ]
        found = self._attractors(model, starts, next(rngs), under("attractors"))
        kinds = np.array(["wandering", "fixed_point", "cycle"])[np.minimum(found.periods, 2)]
        settling = Settling(kinds, found.periods, found.basins, found.activity, found.starts)
        changes = disturbances.knockouts(
            model, self.update, for_knockouts, next(rngs), under("holding each node")
        )
        attractors, states = settling.tables(model.names)
        return Description(
            pd.DataFrame(rows, columns=["quantity", "value", "value_err", "reading"]),
            attractors.assign(proved=found.proved),
            states,
            node_table(model.names, found.mean, found.mean_err, changes),
            starts=found.starts,
            has_all_fixed_points=found.has_all_fixed_points,
            fixed=fixed,
            cycles=_cycles(model, found) if self.update == "sync" else None,
            is_complete=found.is_complete,
            late=found.late,
        )

    def regime(self, described: Description) -> Iterator[str]:
        one_step, _, long_run = described.regime.reading
        where = f" with {described.short_label}" if described.wild_type else ""
        yield paragraph(
            f"Where is it{where}? In one step it is {one_step}. {_LONG_RUN[long_run]}", ""
        )
        labels = (each.short_label if described.wild_type else "" for each in both(described))
        rows = [["nodes that differ after one is flipped", *labels]]
        for place, words in enumerate(_MEASURES):
            found = (each.regime.iloc[place] for each in both(described))
            rows.append([words, *(f"{estimate(x.value, x.value_err)} {x.reading}" for x in found)])
        yield from columns(rows)
        if any(each.regime.reading.iloc[-1] in ("persists", "spreads") for each in both(described)):
            yield _NOT_CHAOS
        if (late := max(each.late for each in both(described))) >= 0.01:
            yield paragraph(
                f"WARNING: up to {percent(late)} of the runs had not settled when damage and "
                f"held genes were measured, after {TRANSIENT:,} steps. Those numbers may change "
                "with time."
            )

    def census(self, described: Description) -> str:
        table = described.attractors
        counts = table.kind.value_counts()
        kinds = [counted(counts[kind], *KINDS[kind]) for kind in KINDS if kind in counts]
        line = " and ".join(kinds) or "no attractor was found"
        if counts.get("cycle", 0) > 1:
            line += f" (of up to {table.period.max():,} steps)"
        if described.cycles is not None:
            unlisted = counts.get("cycle", 0) - described.cycles.attractor.nunique()
            line += f" ({unlisted:,} cycles are past the room of their table)" * bool(unlisted)
        if described.starts is None and described.is_complete:
            return f"{line}; exact, from every state"
        if described.is_complete:
            line += f"; exactly these, with basins from {described.starts:,} random runs"
        else:
            how = f"sampled, from {described.starts or 0:,} random starts"
            line += f"; {how if described.starts else 'from every start'}, so others may exist"
            line += ", but no other fixed point" if described.has_all_fixed_points else ""
        if doubted := int((~table.proved).sum()):
            line += f". {doubted:,} of them are not proved, and may be transients or several"
        if described.starts is None:
            return line
        lost = f"found no cycle of up to {synchronous.LONGEST:,} steps"
        lost = lost if self.update == "sync" else f"had yet to settle after {TRANSIENT:,} steps"
        return line + shortfall(described, lost, otherwise=". Every start found one")
