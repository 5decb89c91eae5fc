"""A model with other sources for its links, or with other truth tables for its rules.

Thousands of variants are run for one model, so each is made by array operations, and not from
rules. They start from *open* gates, which read links in place of nodes: of L links, number n is
row n, and the results of a node's gates are the rows from L on.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import helper, inlined, kernel
from edgechaos.models.boolean import MOST_ENTRIES, WIDEST_TABLE, bits
from edgechaos.models.boolean.bits import LANES, load, store
from edgechaos.models.boolean.disturbances import derrida
from edgechaos.models.boolean.model import BooleanModel, Circuit
from edgechaos.models.boolean.stepping import updated


class Variant(NamedTuple):
    sources: np.ndarray  # of each link
    tables: np.ndarray | None = None  # of all nodes, end to end. None for the model's own rules


@kernel
def _rule_on(circuit: Circuit, node: int, sources: np.ndarray, values: np.ndarray) -> np.ndarray:
    state = bits.aligned_rows(circuit.height, values)
    for n in range(len(sources)):
        store(state, sources[n], load(values, n))
    store(state, 0, updated(circuit, state, node))
    return state[:1]


@inlined
def _depends_on(table: np.ndarray, digit: int) -> bool:
    """Tell whether any entry changes with the input whose binary digit this is."""
    for entry in range(len(table)):  # noqa: SIM110, since numba has no generators
        if table[entry] != table[entry ^ digit]:
            return True
    return False


@helper
def _uses_all_inputs(table: np.ndarray) -> bool:
    digit = 1
    while digit < len(table) and _depends_on(table, digit):
        digit *= 2
    return digit == len(table)


@helper
def _shuffle_table(table: np.ndarray, rng: np.random.Generator) -> None:
    """Shuffle a table until it depends on all its inputs, so that no link is lost."""
    is_done = False
    while len(table) and not is_done:
        for last in range(len(table) - 1, 0, -1):
            other = int(rng.random() * (last + 1))
            table[last], table[other] = table[other], table[last]
        is_done = _uses_all_inputs(table)


@kernel
def _shuffle(tables: np.ndarray, starts: np.ndarray, rng: np.random.Generator) -> None:
    for node in range(len(starts) - 1):
        _shuffle_table(tables[starts[node] : starts[node + 1]], rng)


@kernel
def _move_tables(
    batch: np.ndarray, starts: np.ndarray, nodes: np.ndarray, rng: np.random.Generator
) -> None:
    """In each row, shuffle the table of one of these nodes, or exchange two of its entries."""
    for tables in batch:
        node = nodes[int(rng.random() * len(nodes))]
        table = tables[starts[node] : starts[node + 1]]
        one, other = int(rng.random() * len(table)), int(rng.random() * len(table))
        if rng.random() < 0.3:
            _shuffle_table(table, rng)
        else:
            table[one], table[other] = table[other], table[one]
            if not _uses_all_inputs(table):
                table[one], table[other] = table[other], table[one]


@helper
def _count_flips(table: np.ndarray, flips: np.ndarray) -> None:
    """In each column, count the pairs of unequal entries that are one flipped input apart."""
    for entry in range(len(table)):
        digit = 1
        while digit <= entry:
            if entry & digit:
                for n in range(len(flips)):
                    flips[n] += table[entry, n] != table[entry - digit, n]
            digit *= 2


@kernel
def _sensitivities(columns: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """For each variant, sum over all inputs of all tables the chance that a flip passes.

    A variant's tables are a column, so that one instruction serves many variants.
    """
    totals, flips = np.zeros(columns.shape[1]), np.zeros(columns.shape[1], np.int32)
    for node in range(len(starts) - 1):
        table = columns[starts[node] : starts[node + 1]]
        if len(table):
            _count_flips(table, flips)
            for n in range(len(totals)):
                totals[n] += 2 * flips[n] / len(table)
                flips[n] = 0
    return totals


class _Draft(NamedTuple):
    """A draft holds open gates while they are written."""

    first_operand: np.ndarray
    rows: np.ndarray
    negated: np.ndarray
    counts: np.ndarray  # of the gates, and of the operands


@helper
def _add_operand(draft: _Draft, row: int, is_negated: bool) -> None:
    draft.rows[draft.counts[1]], draft.negated[draft.counts[1]] = row, -1 if is_negated else 0
    draft.counts[1] += 1


@helper
def _end_gate(draft: _Draft) -> None:
    draft.counts[0] += 1
    draft.first_operand[draft.counts[0]] = draft.counts[1]


@helper
def _add_pattern(draft: _Draft, first_link: int, inputs: int, pattern: int) -> None:
    for n in range(inputs):
        _add_operand(draft, first_link + n, pattern >> n & 1 == 0)


@helper
def _add_table(draft: _Draft, table: np.ndarray, first_link: int, inputs: int, links: int) -> bool:
    """Add gates whose last is off where the table has its rarer value, and return that value.

    If those entries are many, they are grouped by their high inputs. The groups share one gate
    for each pattern of the low inputs.
    """
    ones = 0
    for value in table:
        ones += value
    rare = 2 * ones <= len(table)
    low = inputs // 2 if min(ones, len(table) - ones) > 1 << (inputs + 1) // 2 else 0
    before, groups = draft.counts[0], 0
    for pattern in range(1 << low if low else 0):
        _add_pattern(draft, first_link, low, pattern)
        _end_gate(draft)
    for high in range(len(table) >> low):
        members = 0
        for pattern in range(1 << low):
            if table[high << low | pattern] == rare:
                members += 1
                if low:
                    _add_operand(draft, links + pattern, True)
        if members:
            groups += 1
            if low:
                _end_gate(draft)
                _add_operand(draft, links + draft.counts[0] - before - 1, True)
            _add_pattern(draft, first_link + low, inputs - low, high)
            _end_gate(draft)
    last_group = links + draft.counts[0] - before - 1
    for group in range(groups):
        _add_operand(draft, last_group - group * (2 if low else 1), True)
    _end_gate(draft)
    return rare


@kernel
def _write_gates(
    own: Circuit,
    offsets: np.ndarray,
    tables: np.ndarray,
    starts: np.ndarray,
    draft: _Draft,
    first_gate: np.ndarray,
    negated_rule: np.ndarray,
) -> None:
    """Write the gates of all nodes. A node without a table keeps its own."""
    for node in range(len(negated_rule)):
        table = tables[starts[node] : starts[node + 1]]
        if len(table):
            inputs = offsets[node + 1] - offsets[node]
            rare = _add_table(draft, table, offsets[node], inputs, offsets[-1])
            negated_rule[node] = -1 if rare else 0
        else:
            for gate in range(own.first_gate[node], own.first_gate[node + 1]):
                for operand in range(own.first_operand[gate], own.first_operand[gate + 1]):
                    _add_operand(draft, np.int64(own.rows[operand]), own.negated[operand] != 0)
                _end_gate(draft)
        first_gate[node + 1] = draft.counts[0]


def plugged(gates: Circuit, sources: np.ndarray) -> Circuit:
    """Return the circuit in which each link of these open gates reads that row."""
    results = np.arange(len(gates.negated_rule), gates.height)
    return gates._replace(rows=np.concatenate([sources, results]).astype(np.uint32)[gates.rows])


class Variants:
    """This makes variants of a model, whose node n has the links ``offsets[n]:offsets[n + 1]``.

    The links are in the order of their sources. An input or a constant has one from itself.
    """

    def __init__(self, model: BooleanModel, offsets: np.ndarray, sources: np.ndarray) -> None:
        self.model, self.offsets, self.own = model, offsets, Variant(sources)
        circuit, nodes, self._inputs = model.circuit, len(model), np.diff(offsets)
        self.targets = np.repeat(np.arange(nodes), self._inputs)
        owners = np.repeat(np.arange(nodes), np.diff(circuit.first_operand[circuit.first_gate]))
        rows = circuit.rows.astype(np.int64)
        links = np.searchsorted(self.targets * nodes + sources, owners * nodes + rows)
        rows = np.where(rows < nodes, links, rows - nodes + len(sources))
        self._gates = circuit._replace(rows=rows.astype(np.uint32))

        has_choice = np.isin(np.arange(nodes), model.regulated)
        self.widest = WIDEST_TABLE  # the most inputs of a rule that has a table
        while (2 ** self._inputs[self._inputs <= self.widest]).sum() > MOST_ENTRIES:
            self.widest -= 1
        self.has_table = has_choice & (self._inputs <= self.widest)
        self.too_wide = int((self._inputs > self.widest).sum())
        sizes = np.where(self.has_table, 2 ** np.minimum(self._inputs, self.widest), 0)
        self.starts = np.concatenate([[0], np.cumsum(sizes)])  # of each node's table

    @cached_property
    def tables(self) -> np.ndarray:
        """Return the model's own tables. A node's first link is the lowest digit of an entry."""
        parts = [np.zeros(0, bool)]
        for node in np.flatnonzero(self.has_table):
            sources = self.own.sources[self.offsets[node] : self.offsets[node + 1]]
            entries = 2 ** len(sources)
            for number in range(-(-entries // LANES)):
                values = bits.counting_block(len(sources), number)
                row = _rule_on(self.model.circuit, node, sources, values)
                parts.append(bits.unpack(row, min(entries, LANES)).ravel())
        return np.concatenate(parts)

    def shuffled(
        self, tables: np.ndarray, rng: np.random.Generator, node: int | None = None
    ) -> np.ndarray:
        """Return the tables with the entries of each, or of one node's, in a random order."""
        tables = tables.copy()
        _shuffle(tables, self.starts if node is None else self.starts[node : node + 2], rng)
        return tables

    def move_tables(self, batch: np.ndarray, rng: np.random.Generator) -> None:
        """Change each row of tables a little, by a move that keeps all shuffles equally likely."""
        if len(nodes := np.flatnonzero(self.has_table & (self._inputs > 1))):
            _move_tables(batch, self.starts, nodes, rng)

    @cached_property
    def _own_sensitivity(self) -> float:
        return float(_sensitivities(self.tables.reshape(-1, 1), self.starts)[0])

    def added_by_tables(self, batch: np.ndarray) -> np.ndarray:
        """Return ``added_derrida`` for each row of tables, in a model that holds no node."""
        added = _sensitivities(batch.T.copy(), self.starts) - self._own_sensitivity
        return np.asarray(added / len(self.model))

    def derrida(self, variant: Variant) -> tuple[float, float]:
        """Return the variant's ``derrida`` and ``derrida_regulated``."""
        circuit = plugged(self.gates(variant), variant.sources)
        sources = np.split(variant.sources, self.offsets[1:-1])
        of_any, of_regulated = derrida(self.model, np.random.default_rng(0), (circuit, sources))
        return of_any[0], of_regulated[0]

    @cached_property
    def _own_derrida(self) -> float:
        return self.derrida(self.own)[0]

    def added_derrida(self, variant: Variant) -> float:
        """Return how far the variant's ``derrida`` is above the model's.

        It is a mean over the rules, so only the tables matter, and which links are from held nodes.
        """
        if len(self.model.held):
            added = self.derrida(variant)[0] - self._own_derrida
            return round(added, 12)  # so that ties stay ties
        return (
            0.0 if variant.tables is None else float(self.added_by_tables(variant.tables[None])[0])
        )

    def gates(self, variant: Variant) -> Circuit:
        """Return the variant's open gates."""
        own, nodes = self._gates, len(self.model)
        if variant.tables is None:
            return own
        room = len(own.rows) + len(own.first_operand) + (self.widest + 2) * len(variant.tables)
        numbers = np.zeros(room, np.uint32), np.empty(room, np.uint32)
        draft = _Draft(*numbers, np.empty(room, np.int64), np.zeros(2, np.int64))
        first_gate, negated_rule = np.zeros(nodes + 1, np.uint32), own.negated_rule.copy()
        _write_gates(
            own, self.offsets, variant.tables, self.starts, draft, first_gate, negated_rule
        )
        gates, operands = draft.counts
        return Circuit(
            first_gate=first_gate,
            first_operand=draft.first_operand[: gates + 1],
            rows=draft.rows[:operands],
            negated=draft.negated[:operands],
            negated_rule=negated_rule,
            height=nodes + int(np.diff(first_gate).max()),
            held=own.held,
            first=own.first,
        )
