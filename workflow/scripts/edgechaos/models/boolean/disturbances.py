"""What a flipped node does in one step and in the long run, and what a held node does.

The definitions follow Derrida and Pomeau (Europhys. Lett. 1, 45, 1986) for one step, and Park and
others (PRX Life 1, 023009, 2023) for the long run.
"""

import math
from collections.abc import Sequence

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.boolean import bits
from edgechaos.models.boolean.bits import LANES, count_up, inverse, load, store
from edgechaos.models.boolean.model import BooleanModel, Circuit
from edgechaos.models.boolean.stepping import (
    TRANSIENT,
    WINDOW,
    Mapper,
    Update,
    after,
    draw_schedule,
    draw_starts,
    step,
    updated,
    working_copy,
)

Estimate = tuple[float, float]  # a value, and its standard error

EXACT_INPUTS = 18  # a wider rule is tried on as many random states as this one has in all
HEALING = 400  # steps from a flip to the window in which damage is counted
_MOST_GROUPS = 1024  # of blocks, whose tallies are kept apart


@kernel
def _flips_of_rule(
    circuit: Circuit, node: int, sources: np.ndarray, values: np.ndarray, state: np.ndarray
) -> np.ndarray:
    """Return, for each source, the lanes in which its flip flips the node's rule.

    ``state`` is a working copy that has the values of the held nodes.
    """
    flips = np.empty_like(values)
    for n in range(len(sources)):
        store(state, sources[n], load(values, n))
    intact = updated(circuit, state, node)
    for n in range(len(sources)):
        store(state, sources[n], inverse(load(values, n)))
        store(flips, n, updated(circuit, state, node) ^ intact)
        store(state, sources[n], load(values, n))
    return flips


def derrida(
    model: BooleanModel,
    rng: np.random.Generator,
    variant: tuple[Circuit, Sequence[np.ndarray]] | None = None,
) -> tuple[Estimate, Estimate]:
    """Count the nodes that differ one step after a flip in a random state.

    The first count flips any node that is not held, and the second only regulated ones. Each is a
    sum over the links, of the chance that a flip passes.

    A ``variant`` is another circuit for the same nodes, and the sources of each node in it.
    """
    circuit, all_sources = variant or (model.circuit, model.sources)
    flipped = np.union1d(model.regulated, model.inputs), model.regulated
    chances = np.zeros((2, len(model)))  # that each node is the one to be flipped
    for row, nodes in zip(chances, flipped, strict=True):
        row[nodes] = 1 / max(len(nodes), 1)
    state = bits.zeros(circuit.height)
    state[np.flatnonzero(circuit.first == 1)] = ~np.uint64(0)
    values, variances = np.zeros(2), np.zeros(2)
    for node in range(len(model)):
        sources = np.array([n for n in all_sources[node] if chances[0, n]], np.int64)
        is_exact = len(sources) <= EXACT_INPUTS
        passing = []
        for number in range(math.ceil(2 ** min(len(sources), EXACT_INPUTS) / LANES)):
            if is_exact:
                states = bits.counting_block(len(sources), number)
            else:
                states = bits.random_block(len(sources), rng)
            flips = _flips_of_rule(circuit, node, sources, states, state)
            passing.append(chances[:, sources] @ np.bitwise_count(flips).sum(axis=1) / LANES)
        values += np.mean(passing, axis=0)
        if not is_exact:
            variances += np.var(passing, axis=0, ddof=1) / len(passing)
    undefined = ~chances.any(axis=1)
    values[undefined] = variances[undefined] = math.nan
    of_any, of_regulated = zip(values.tolist(), np.sqrt(variances).tolist(), strict=True)
    return of_any, of_regulated


@kernel
def _add_distances(
    circuit: Circuit, schedule: np.ndarray, one: np.ndarray, other: np.ndarray, digits: np.ndarray
) -> None:
    """Count the nodes that differ between two blocks, after each step."""
    a, a_spare = working_copy(circuit, one), working_copy(circuit, one)
    b, b_spare = working_copy(circuit, other), working_copy(circuit, other)
    for order in schedule:
        step(circuit, order, a, a_spare)
        step(circuit, order, b, b_spare)
        a, a_spare, b, b_spare = a_spare, a, b_spare, b
        for node in range(len(one)):
            count_up(digits, load(a, node) ^ load(b, node))


def settled(circuit: Circuit, update: Update, rng: np.random.Generator) -> np.ndarray:
    """Return a block of starts after the transient."""
    nodes = len(circuit.negated_rule)
    schedule = draw_schedule(update, nodes, TRANSIENT, rng)
    return np.asarray(after(circuit, schedule, draw_starts(circuit, rng)))


def damage_in_block(
    circuit: Circuit,
    intact: np.ndarray,
    regulated: np.ndarray,
    update: Update,
    rng: np.random.Generator,
    steps: tuple[int, int] = (HEALING, WINDOW),
) -> np.ndarray:
    """Return the damage in each lane of a settled block. ``steps`` are waited, and then watched."""
    nodes = len(intact)
    if len(regulated) == 0:
        return np.full(LANES, math.nan)
    healing, window = (draw_schedule(update, nodes, count, rng) for count in steps)
    flipped = intact ^ bits.one_in_each_lane(nodes, rng.choice(regulated, LANES))
    digits = bits.zeros((nodes * WINDOW).bit_length())
    healed = (after(circuit, healing, block) for block in (intact, flipped))
    _add_distances(circuit, window, *healed, digits)
    return bits.numbers(digits) / len(window)


def damage(
    model: BooleanModel, update: Update, blocks: int, rng: np.random.Generator, each: Mapper = map
) -> Estimate:
    """Count the nodes that differ in the long run after a regulated node of a settled run flips.

    The two runs of a pair update in the same order.
    """
    if len(model.regulated) == 0:
        return math.nan, math.nan

    def in_block(own: np.random.Generator) -> tuple[float, float]:
        intact = settled(model.circuit, update, own)
        found = damage_in_block(model.circuit, intact, model.regulated, update, own)
        return found.mean(), found.var()

    means, variances = np.array(list(each(in_block, rng.spawn(blocks)))).T
    # The lanes of a block share their schedule, so they are independent only if it is not random.
    if update == "sync":
        variance = (means.var() + variances.mean()) / (blocks * LANES - 1)
    else:
        variance = means.var(ddof=1) / blocks
    return float(means.mean()), math.sqrt(variance)


@kernel
def _visits(circuit: Circuit, schedule: np.ndarray, block: np.ndarray) -> np.ndarray:
    """Return two blocks, which say whether each node is ever off, and ever on."""
    state, spare = working_copy(circuit, block), working_copy(circuit, block)
    visits = bits.aligned_rows(2 * len(block), block)
    off, on = visits[: len(block)], visits[len(block) :]
    for order in schedule:
        step(circuit, order, state, spare)
        state, spare = spare, state
        for node in range(len(block)):
            store(off, node, load(off, node) | inverse(load(state, node)))
            store(on, node, load(on, node) | load(state, node))
    return visits


def holding(circuit: Circuit, mutants: np.ndarray) -> Circuit:
    """Return the circuit with a mutant in each lane. Mutant 2n + s holds node n at s."""
    nodes = len(circuit.first)
    return circuit._replace(held=bits.one_in_each_lane(2 * nodes, mutants).reshape(nodes, 2, -1))


def _changes_in_block(
    model: BooleanModel, update: Update, mutants: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Count the other nodes that end differently under the mutant of each lane."""
    nodes, mutant = len(model), holding(model.circuit, mutants)
    held, starts = mutant.held, draw_starts(model.circuit, rng)
    settling, window = (draw_schedule(update, nodes, steps, rng) for steps in (TRANSIENT, WINDOW))
    intact, mutated = (
        _visits(circuit, window, after(circuit, settling, starts)).reshape(2, nodes, -1)
        for circuit in (model.circuit, mutant)
    )
    changed = np.bitwise_or.reduce(intact ^ mutated) & ~(held[:, 0] | held[:, 1])
    return np.asarray(bits.unpack(changed).sum(axis=1, dtype=np.uint16))


def knockouts(
    model: BooleanModel, update: Update, blocks: int, rng: np.random.Generator, each: Mapper = map
) -> tuple[np.ndarray, np.ndarray]:
    """Count the other nodes that end differently when one is held, and give the errors.

    Both are (nodes, 2), for off and on. A node ends on, off or oscillating, so a shift of phase is
    no difference.

    The mutants take turns in the lanes. Each is set against the intact run from the same start.
    """
    count = 2 * len(model)

    def tally(group: np.ndarray) -> np.ndarray:
        totals = np.zeros((2, count))
        for number in group:
            mutants = (number * LANES + np.arange(LANES)) % count
            changes = _changes_in_block(model, update, mutants, rngs[number])
            totals += np.bincount(mutants, changes, count), np.bincount(mutants, minlength=count)
        return totals

    rngs = rng.spawn(blocks)
    tallies = list(each(tally, np.array_split(np.arange(blocks), min(blocks, _MOST_GROUPS))))
    changes, runs = np.array(tallies).swapaxes(0, 1)
    means = changes.sum(axis=0) / runs.sum(axis=0)
    # From the scatter between groups, which holds although the lanes of a block share a schedule.
    squares, used = ((changes - means * runs) ** 2).sum(axis=0), (runs > 0).sum(axis=0)
    errors = np.sqrt(squares * used / (used - 1)) / runs.sum(axis=0)
    return means.reshape(-1, 2), errors.reshape(-1, 2)
