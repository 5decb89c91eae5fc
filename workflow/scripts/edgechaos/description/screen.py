"""A screen of every mutant of a Boolean model: its limits, its table, and what is said of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from edgechaos.description.of_rules import UPDATES, check_size
from edgechaos.description.wording import columns, counted, estimate, paragraph
from edgechaos.models.boolean import LANES
from edgechaos.models.boolean.mutants import NONE, Readings, every_mutant, read_out
from edgechaos.models.boolean.stepping import Update
from edgechaos.models.rule_model import RuleModel
from edgechaos.threads import Pool

MAX_ROWS = 200_000  # mutants times readouts, each of which keeps a value for every batch of runs
MAX_HOURS = 10  # nominal, on one core
_OPERATION_SECONDS = 6e-9  # nominal, for one node or operand in all lanes
_LISTED = 5  # mutants in each direction


@dataclass(frozen=True)
class Screen:
    """It holds what is asked. Making one refuses what is past the limits."""

    model: RuleModel
    readouts: Sequence[str]
    update: Update
    pairs: bool
    runs: int
    steps: int

    def __post_init__(self) -> None:
        check_size(self.model)
        if not self.readouts:
            names, read = self.model.network.names, set().union(*self.model.network.sources)
            ends = [name for n, name in enumerate(names) if n not in read] or names
            raise ValueError(f"a screen needs a readout; name a node, such as {ends[0]}")
        if self.count == 0:
            raise ValueError("it has no regulated gene to hold")
        if (rows := self.count * len(self.readouts)) > MAX_ROWS:
            raise ValueError(
                f"{self.count:,} mutants and {len(self.readouts)} readouts make {rows:,} rows, "
                f"past the limit of {MAX_ROWS:,}; take fewer readouts, or leave out the pairs"
            )
        if (hours := self.seconds / 3600) > MAX_HOURS:
            raise ValueError(
                f"the screen may take {hours:,.0f} core-hours, past the limit of {MAX_HOURS}; "
                "lower runs or steps"
            )

    @property
    def count(self) -> int:
        """The number of mutants."""
        genes = len(self.model.boolean.regulated)
        return 2 * genes + 4 * math.comb(genes, 2) * self.pairs

    @property
    def seconds(self) -> float:
        in_lanes, in_turn = self.count + 1, self.runs
        if self.update == "sync":
            in_lanes, in_turn = in_turn, 2 * in_lanes
        operations = len(self.model.boolean) + len(self.model.boolean.circuit.rows)
        return math.ceil(in_lanes / LANES) * in_turn * self.steps * operations * _OPERATION_SECONDS

    @property
    def heading(self) -> str:
        return f"{self.model.name}, updating {UPDATES[self.update]}"

    def method(self, cores: int) -> Iterator[str]:
        runs = f"up to {self.runs:,}" if self.update == "sync" else f"{self.runs:,}"
        yield f"{self.count:,} mutants, each with {runs} runs of {self.steps:,} steps."
        if (minutes := self.seconds / cores / 60) > 2:
            yield f"This may take {minutes:.0f} minutes."

    def measure(self, seed: int, pool: Pool) -> pd.DataFrame:
        model = self.model.boolean
        mutants = every_mutant(model.regulated, self.pairs)
        places = np.array([model.places[name] for name in self.readouts])
        each = partial(pool.map, heading="mutants")
        found = read_out(model, mutants, places, self.update, self.runs, self.steps, seed, each)

        value, value_err = found.estimate(found.means)
        change, change_err = found.estimate(found.means - found.means[0])
        change_err[0] = 0
        numbers = {"value": value, "value_err": value_err, "change": change}
        numbers |= {"change_err": change_err, "hit": found.is_clear(change, change_err)}
        numbers["settled"] = np.broadcast_to(found.is_settled[:, None], value.shape)
        numbers["genes"] = np.broadcast_to((mutants != NONE).sum(axis=1)[:, None], value.shape)
        numbers["holds_readout"] = (mutants[:, :, None] // 2 == places).any(axis=1)
        if self.pairs:
            excess, error = _excess(found, mutants, np.sign(change))
            is_beyond = numbers["hit"] & (excess > 0) & found.is_clear(excess, error)
            numbers |= {"excess": excess, "excess_err": error, "beyond_singles": is_beyond}

        labels = [
            ", ".join(f"{model.names[x // 2]}={x % 2}" for x in row if x != NONE) or "control"
            for row in mutants
        ]
        rows = pd.MultiIndex.from_product([labels, self.readouts], names=["mutant", "readout"])
        return pd.DataFrame({name: x.ravel() for name, x in numbers.items()}, rows).reset_index()


def _excess(found: Readings, mutants: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """Return how much further each pair goes than the nearer of its genes alone, and the error."""
    is_pair = mutants[:, 1] != NONE
    singles = mutants[~is_pair, 0]  # they come first, in ascending order
    one, other = (
        np.array(found.estimate(found.means[is_pair] - found.means[singles.searchsorted(gene)]))
        for gene in mutants[is_pair].T
    )
    one[0] *= direction[is_pair]
    other[0] *= direction[is_pair]
    result = np.full((2, *direction.shape), np.nan)
    result[0, is_pair] = np.minimum(one[0], other[0])
    result[1, is_pair] = np.maximum(one[1], other[1])
    return result


def strongest(rows: pd.DataFrame, genes: int, count: int) -> pd.DataFrame:
    """Choose one readout's strongest hits in each direction, from the greatest rise on.

    A pair counts only if it does more than either gene alone, and is ranked by how much more.
    """
    hits = rows[rows.hit & ~rows.holds_readout & (rows.genes == genes)]
    if genes == 2:
        hits = hits[hits.beyond_singles].sort_values("excess", ascending=False, kind="stable")
    else:
        hits = hits.sort_values("change", key=abs, ascending=False, kind="stable")
    chosen = hits.groupby(hits.change > 0).head(count)
    return chosen.sort_values("change", ascending=False, kind="stable")


def _listed(rows: pd.DataFrame) -> Iterator[str]:
    yield from columns(
        [
            row.mutant,
            estimate(row.value, row.value_err, 3),
            f"change {'+' * (row.change > 0)}{estimate(row.change, row.change_err, 3)}",
            f"{estimate(row.excess, row.excess_err, 3)} beyond either" if row.genes == 2 else "",
            "" if row.settled else "NOT SETTLED",
        ]
        for row in rows.itertuples()
    )


def findings(table: pd.DataFrame, steps: int) -> Iterator[str]:
    """Say which mutants move each readout most. One that holds the readout itself is no news."""
    for readout, rows in table.groupby("readout", sort=False):
        control, others = rows.iloc[0], rows[~rows.holds_readout]
        singles, pairs = others[others.genes == 1], others[others.genes == 2]
        up, down = ((singles.hit & side).sum() for side in (singles.change > 0, singles.change < 0))
        yield ""
        yield (
            f"{readout}: {estimate(control.value, control.value_err, 3)} in the control. Of "
            f"{len(singles):,} single mutants, {up} raise it and {down} lower it."
        )
        yield from _listed(strongest(rows, 1, _LISTED))
        if len(pairs):
            beyond = pairs.beyond_singles.sum()
            yield f"Of {len(pairs):,} pairs, {beyond:,} do more than either of their genes alone."
            yield from _listed(strongest(rows, 2, _LISTED))
    if late := table.mutant[~table.settled].unique().tolist():
        who = counted(len(set(late) - {"control"}), "mutant", "mutants")
        yield ""
        yield paragraph(
            f"WARNING: {'the control and ' * ('control' in late)}{who} had not settled after "
            f"{steps:,} steps, so those values may still change. Raise `steps`.",
            "",
        )
