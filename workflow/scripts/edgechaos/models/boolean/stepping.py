"""Running a circuit on a block of states.

A *schedule* has a row for each step. A row is empty if all nodes update at once. Otherwise it
lists the nodes that update, one after another, in every lane of the block alike.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

import numpy as np

from edgechaos.kernels.jit import allocator, helper, inlined, kernel
from edgechaos.models.boolean.bits import (
    aligned_rows,
    any_on,
    copy_rows,
    differences,
    inverse,
    load,
    splat,
    store,
)
from edgechaos.models.boolean.model import Circuit

Update = Literal["sync", "async"]
# As ``map``, which a caller may replace by one with threads or a view of progress.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]

TRANSIENT, WINDOW = 1000, 100  # steps: until a run counts as settled, and for which it is watched


def draw_schedule(update: Update, nodes: int, steps: int, rng: np.random.Generator) -> np.ndarray:
    """Draw a schedule. An asynchronous step is as many random updates as there are nodes."""
    return rng.integers(0, nodes, (steps, nodes if update == "async" else 0), np.uint16)


@allocator
def working_copy(circuit: Circuit, block: np.ndarray) -> np.ndarray:
    """Return a copy of the block, with room for the results of gates."""
    state = aligned_rows(circuit.height)
    copy_rows(block, state, len(block))
    return state


@inlined
def _gate(circuit: Circuit, state: np.ndarray, gate: int) -> Any:
    row = splat(-1)
    for operand in range(circuit.first_operand[gate], circuit.first_operand[gate + 1]):
        row = row & (load(state, circuit.rows[operand]) ^ splat(circuit.negated[operand]))
    return row


@inlined
def updated(circuit: Circuit, state: np.ndarray, node: int) -> Any:
    """Return what the node's rule gives in a working copy."""
    first, last = circuit.first_gate[node], circuit.first_gate[node + 1] - 1
    for gate in range(first, last):
        store(state, len(circuit.negated_rule) + gate - first, _gate(circuit, state, gate))
    row = _gate(circuit, state, last) ^ splat(circuit.negated_rule[node])
    if len(circuit.held):
        row = row & inverse(load(circuit.held, 2 * node)) | load(circuit.held, 2 * node + 1)
    return row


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
        if _are_equal(state, saved, nodes):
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


@inlined
def _are_equal(one: np.ndarray, other: np.ndarray, nodes: int) -> bool:
    """Say whether two blocks are equal, stopping at the first difference."""
    node = 0
    while node < nodes and not any_on(load(one, node) ^ load(other, node)):
        node += 1
    return node == nodes
