"""Running a circuit on a block of states.

A *schedule* has a row for each step. A row is empty if all nodes update at once. Otherwise it
lists the nodes that update, one after another, in every lane of the block alike.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

import numpy as np

from edgechaos.kernels.jit import allocator, helper, inlined, kernel
from edgechaos.models.boolean import LANES
from edgechaos.models.boolean.bits import (
    NARROW,
    aligned_rows,
    any_on,
    copy_rows,
    count_up,
    counting_block,
    differences,
    inverse,
    load,
    random_block,
    splat,
    store,
    zeros,
)
from edgechaos.models.boolean.model import RANDOM, Circuit

Update = Literal["sync", "async"]
# As ``map``, which a caller may replace by one with threads or a view of progress.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]

TRANSIENT, WINDOW = 1000, 100  # steps: until a run counts as settled, and for which it is watched


def draw_schedule(update: Update, nodes: int, steps: int, rng: np.random.Generator) -> np.ndarray:
    """Draw a schedule. An asynchronous step is as many random updates as there are nodes."""
    return rng.integers(0, nodes, (steps, nodes if update == "async" else 0), np.uint16)


def narrowed(circuit: Circuit) -> Circuit:
    """Return the circuit for narrow blocks. It holds nothing in single lanes."""
    return circuit._replace(held=zeros(0, 2, word=NARROW))


def filled(circuit: Circuit, nodes: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return the block in which these nodes have these rows, and the rest their first values."""
    block = np.zeros((len(circuit.first), rows.shape[1]), rows.dtype)
    block[circuit.first == 1] = ~rows.dtype.type(0)
    block[nodes] = rows
    return block


def draw_starts(circuit: Circuit, rng: np.random.Generator) -> np.ndarray:
    """Draw a block of starts. Held nodes, and those with a first value, are not random."""
    drawn = np.flatnonzero(circuit.first == RANDOM)
    return filled(circuit, drawn, random_block(len(circuit.first), rng)[drawn])


def draw_states(circuit: Circuit, count: int, rng: np.random.Generator) -> np.ndarray:
    """Draw so many starts as an array (count, nodes)."""
    drawn = rng.integers(0, 2, (count, len(circuit.first)), bool)
    return np.where(circuit.first == RANDOM, drawn, circuit.first == 1)


def start_blocks(
    circuit: Circuit, starts: int, rng: np.random.Generator
) -> tuple[Callable[[int], np.ndarray], int, bool]:
    """Return a maker of numbered blocks of starts, how many it makes, and whether they are all.

    If the model has no more starts than are asked for, each of them takes equally many lanes.
    """
    drawn = np.flatnonzero(circuit.first == RANDOM)
    blocks = math.ceil(starts / LANES)
    if 2 ** len(drawn) <= blocks * LANES:
        blocks = math.ceil(2 ** len(drawn) / LANES)
        return lambda n: filled(circuit, drawn, counting_block(len(drawn), n)), blocks, True
    seeds = rng.bit_generator.seed_seq.spawn(blocks)  # type: ignore[attr-defined]
    return lambda n: draw_starts(circuit, np.random.default_rng(seeds[n])), blocks, False


@inlined
def _gate(circuit: Circuit, state: np.ndarray, gate: int) -> Any:
    row = splat(state, -1)
    for operand in range(circuit.first_operand[gate], circuit.first_operand[gate + 1]):
        row = row & (load(state, circuit.rows[operand]) ^ splat(state, circuit.negated[operand]))
    return row


@inlined
def with_held(circuit: Circuit, node: int, row: Any) -> Any:
    """Return the node's row, with its value in the lanes that hold it."""
    return row & inverse(load(circuit.held, 2 * node)) | load(circuit.held, 2 * node + 1)


@allocator
def working_copy(circuit: Circuit, block: np.ndarray) -> np.ndarray:
    """Return a copy of the block that obeys ``circuit.held``, with room for results of gates."""
    state = aligned_rows(circuit.height, block)
    copy_rows(block, state, len(block))
    for node in range(len(circuit.held)):
        store(state, node, with_held(circuit, node, load(state, node)))
    return state


@inlined
def updated(circuit: Circuit, state: np.ndarray, node: int) -> Any:
    """Return what the node's rule gives in a working copy."""
    first, last = circuit.first_gate[node], circuit.first_gate[node + 1] - 1
    for gate in range(first, last):
        store(state, len(circuit.negated_rule) + gate - first, _gate(circuit, state, gate))
    row = _gate(circuit, state, last) ^ splat(state, circuit.negated_rule[node])
    return with_held(circuit, node, row) if len(circuit.held) else row


@helper
def step_at_once(circuit: Circuit, state: np.ndarray, following: np.ndarray) -> None:
    for node in range(len(circuit.negated_rule)):
        store(following, node, updated(circuit, state, node))


@helper
def step(circuit: Circuit, order: np.ndarray, state: np.ndarray, following: np.ndarray) -> None:
    """Carry out one row of a schedule, from one working copy into another."""
    if len(order) == 0:
        step_at_once(circuit, state, following)
    else:
        copy_rows(state, following, len(order))
        for node in order:
            store(following, node, updated(circuit, following, node))


@kernel
def after(circuit: Circuit, schedule: np.ndarray, block: np.ndarray) -> np.ndarray:
    """Return the block at the end of the schedule. Steps whose outcome is certain are skipped."""
    state, spare = working_copy(circuit, block), working_copy(circuit, block)
    saved, saved_at = working_copy(circuit, block), 0
    nodes, time, end = len(block), 0, len(schedule)
    while time < end:
        step(circuit, schedule[time], state, spare)
        state, spare, time = spare, state, time + 1
        if are_equal(state, saved, nodes):
            if schedule.shape[1] == 0:  # all lanes repeat, so whole turns change nothing
                end = time + (end - time) % (time - saved_at)
            else:
                step_at_once(circuit, state, spare)
                if not any_on(differences(state, spare, nodes)):  # all are at fixed points
                    break
        if time > saved_at + saved_at // 2:
            copy_rows(state, saved, nodes)
            saved_at = time
    return state[:nodes]


@kernel
def watch(
    circuit: Circuit, schedule: np.ndarray, block: np.ndarray, nodes: np.ndarray, counts: np.ndarray
) -> np.ndarray:
    """Return the block at the end of the schedule, and count the steps that leave each node on."""
    state, spare = working_copy(circuit, block), working_copy(circuit, block)
    for order in schedule:
        step(circuit, order, state, spare)
        state, spare = spare, state
        for n in range(len(nodes)):
            count_up(counts[n], load(state, nodes[n]))
    return state[: len(block)]


@inlined
def are_equal(one: np.ndarray, other: np.ndarray, nodes: int) -> bool:
    """Say whether two blocks are equal, stopping at the first difference."""
    node = 0
    while node < nodes and not any_on(load(one, node) ^ load(other, node)):
        node += 1
    return node == nodes
