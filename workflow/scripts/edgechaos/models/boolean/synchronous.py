"""Where a model settles when all its nodes update at once: on cycles, some of a single state.

A state has a number, in which the model's n-th free node is binary digit n.
"""

import math
from dataclasses import replace

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.boolean import bits, disturbances, fixed_points
from edgechaos.models.boolean.attractors import (
    Attractors,
    digits_of,
    keys_of,
    mean_and_error,
    ranked,
    rows_of,
)
from edgechaos.models.boolean.bits import LANES, any_on, count_up, inverse, load, splat, store
from edgechaos.models.boolean.model import RANDOM, BooleanModel, Circuit
from edgechaos.models.boolean.stepping import (
    Mapper,
    after,
    draw_schedule,
    filled,
    start_blocks,
    step_at_once,
    working_copy,
)

EXACT_NODES = 24  # that are free
MOST_LISTED = 2**16  # attractors. A model with more is sampled, like a large one
LONGEST = 2**15  # steps, of a cycle that sampling finds and of the way to it


@kernel
def _number_successors(
    circuit: Circuit, block: np.ndarray, free: np.ndarray, numbers: np.ndarray
) -> None:
    following = working_copy(circuit, block)
    step_at_once(circuit, working_copy(circuit, block), following)
    for digit in range(len(free)):
        for word in range(bits.WORDS):
            own, lanes = following[free[digit], word], numbers[64 * word : 64 * word + 64]
            for lane in range(64):
                lanes[lane] |= (own >> np.uint64(lane) & np.uint64(1)) << np.uint64(digit)


def successors(model: BooleanModel) -> np.ndarray:
    """Return the number of the state that follows each state."""
    free = model.free
    table = np.zeros((math.ceil(2 ** len(free) / LANES), LANES), np.uint32)
    for number, part in enumerate(table):
        block = filled(model.circuit, free, bits.counting_block(len(free), number))
        _number_successors(model.circuit, block, free, part)
    return table.ravel()[: 2 ** len(free)]


def numbered_starts(model: BooleanModel) -> tuple[int, int]:
    """Return the binary digits that all starts share, and the values of those digits."""
    first, digits = model.first[model.free], 1 << np.arange(len(model.free))
    return int(digits[first != RANDOM].sum()), int(digits[first == 1].sum())


def of_all_nodes(model: BooleanModel, of_free: np.ndarray) -> np.ndarray:
    """Complete rows that have a column for each free node with the values of the other nodes."""
    rows = np.tile(model.first.astype(of_free.dtype), (len(of_free), 1))
    rows[:, model.free] = of_free
    return rows


@kernel
def _follow_all(
    following: np.ndarray, shared: int, values: int, times_on: np.ndarray
) -> np.ndarray:
    """Return each cycle's period, starts and first state, or none if they overfill ``times_on``."""
    unseen, on_path = -1, -2
    ends = np.full(len(following), unseen, np.int32)
    cycles, found = np.zeros((3, len(times_on)), np.int64), 0
    periods, sizes, members = cycles[0], cycles[1], cycles[2]
    for start in range(len(following)):
        state = start
        while ends[state] == unseen:
            ends[state] = on_path
            state = following[state]
        end = ends[state]
        if end == on_path:  # the path has met itself
            if found == len(times_on):
                return cycles[:, :0]
            end, members[found], found = found, state, found + 1
            while periods[end] == 0 or state != members[end]:
                periods[end] += 1
                for node in range(times_on.shape[1]):
                    times_on[end, node] += state >> node & 1
                state = following[state]
        state = start
        while ends[state] == on_path:
            ends[state] = end
            sizes[end] += state & shared == values
            state = following[state]
    return cycles[:, :found]


def enumerated(model: BooleanModel) -> Attractors | None:
    """Find the attractors from every state, unless there are too many of either."""
    free = len(model.free)
    if free > EXACT_NODES:
        return None
    times_on = np.zeros((MOST_LISTED, free), np.int32)
    periods, sizes, members = _follow_all(successors(model), *numbered_starts(model), times_on)
    if len(periods) == 0:
        return None
    basins, activity = sizes / sizes.sum(), times_on[: len(periods)] / periods[:, None]
    order, listed = ranked(periods, basins, len(model))
    return Attractors(
        periods[order],
        basins[order],
        proved=np.ones(len(order), bool),
        members=of_all_nodes(model, digits_of(members[listed], free)),
        activity=of_all_nodes(model, activity[listed]),
        mean=of_all_nodes(model, basins[None] @ activity)[0],
        mean_err=np.zeros(len(model)),
        starts=None,
        is_complete=True,
        has_all_fixed_points=True,
    )


@kernel
def _reach_cycles(circuit: Circuit, block: np.ndarray, closed: np.ndarray) -> np.ndarray:
    """Run the block on, and mark in ``closed`` the lanes that come back to an earlier state.

    This is Brent's search (BIT 20, 176, 1980), in all lanes at once.
    """
    state, spare = working_copy(circuit, block), working_copy(circuit, block)
    saved, nodes, still_open = working_copy(circuit, block), len(block), splat(block, -1)
    for time in range(1, 2 * LONGEST + 1):
        step_at_once(circuit, state, spare)
        state, spare = spare, state
        still_open = still_open & bits.differences(state, saved, nodes)
        if not any_on(still_open):
            break
        if time & (time - 1) == 0:
            bits.copy_rows(state, saved, nodes)
    store(closed, 0, inverse(still_open))
    return state[:nodes]


@kernel
def _go_round(
    circuit: Circuit,
    block: np.ndarray,
    longest: int,
    counted: np.ndarray,
    counts: np.ndarray,
    going: np.ndarray,
) -> np.ndarray:
    state, spare = working_copy(circuit, block), working_copy(circuit, block)
    least, nodes, lanes = working_copy(circuit, block), len(block), load(going, 0)
    for _ in range(longest):
        count_up(counts[len(counted)], lanes)
        for n in range(len(counted)):
            count_up(counts[n], load(state, counted[n]) & lanes)
        is_less, is_tied = splat(block, 0), lanes
        for node in range(nodes):
            now, best = load(state, node), load(least, node)
            is_less = is_less | (is_tied & best & inverse(now))
            is_tied = is_tied & inverse(now ^ best)
            store(least, node, best ^ (is_less & (now ^ best)))
        step_at_once(circuit, state, spare)
        state, spare = spare, state
        lanes = lanes & bits.differences(state, block, nodes)
        if not any_on(lanes):
            break
    store(going, 0, lanes)
    return least[:nodes]


def go_round(
    circuit: Circuit,
    block: np.ndarray,
    counted: np.ndarray,
    longest: int = LONGEST,
    lanes: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Run all lanes, or some, until each is back at its state or has had ``longest`` steps.

    Return each lane's period, or 0 if it did not come back; the activity of the ``counted`` nodes
    on the way, (lanes, counted); and the block of the least states, which name the cycles.
    """
    going = ~bits.zeros(1) if lanes is None else lanes.copy()
    counts = bits.zeros(len(counted) + 1, longest.bit_length())
    least = _go_round(circuit, block, longest, counted, counts, going)
    numbers = bits.numbers(counts)
    periods = np.where(bits.unpack(going)[:, 0], 0, numbers[:, -1])
    return periods, numbers[:, :-1] / np.maximum(numbers[:, -1:], 1), least


def _activity_from(model: BooleanModel, members: np.ndarray, each: Mapper) -> np.ndarray:
    def in_block(states: np.ndarray) -> np.ndarray:
        return go_round(model.circuit, bits.pack(states), np.arange(len(model)))[1][: len(states)]

    parts = [members[n : n + LANES] for n in range(0, len(members), LANES)]
    return np.vstack([np.zeros((0, len(model))), *each(in_block, parts)])


def sampled(
    model: BooleanModel, starts: int, rng: np.random.Generator, each: Mapper = map
) -> Attractors:
    """Find the attractors that starts reach, and add the other fixed points if all can be listed.

    A start that finds no cycle counts in no basin.
    """
    circuit, nodes = model.circuit, len(model)
    block_of, blocks, are_all = start_blocks(circuit, starts, rng)

    def search(number: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        closed = bits.zeros(1)
        block = _reach_cycles(circuit, block_of(number), closed)
        periods, activity, least = go_round(circuit, block, np.arange(nodes), lanes=closed)
        found = periods > 0
        sums = np.array([activity.sum(axis=0), np.einsum("ln,ln->n", activity, activity)])
        return keys_of(bits.unpack(least)[found]), periods[found], sums

    keys, lengths, sums = zip(*each(search, range(blocks)), strict=True)
    settled = sum(map(len, keys))
    [points] = each(fixed_points.every, [model])
    if points is not None:  # they come last, and count as no starts
        keys, lengths = (*keys, keys_of(points)), (*lengths, np.ones(len(points), np.int64))
    distinct, first, kinds = np.unique(np.concatenate(keys), True, True)
    periods = np.concatenate(lengths)[first].astype(np.int64)
    basins = np.bincount(kinds[:settled], minlength=len(first)) / (blocks * LANES)
    order, listed = ranked(periods, basins, nodes)
    members = rows_of(distinct[listed], nodes)
    is_certain = are_all | ~np.isin(np.arange(nodes), model.free)
    return Attractors(
        periods[order],
        basins[order],
        np.ones(len(order), bool),
        members,
        _activity_from(model, members, each),
        *mean_and_error(*np.sum(sums, axis=0), settled, is_certain),  # type: ignore[call-arg]
        starts=None if are_all else blocks * LANES,
        is_complete=False,
        has_all_fixed_points=points is not None,
    )


def find(
    model: BooleanModel, starts: int, rng: np.random.Generator, each: Mapper = map
) -> Attractors:
    """Find the attractors from every state if that can be done, and else from so many starts."""
    [found] = each(enumerated, [model])
    found = found or sampled(model, starts, rng, each)
    [late] = each(lambda own: _late_share(model, own), rng.spawn(1))
    return replace(found, late=late)


def cycle_from(model: BooleanModel, member: np.ndarray, period: int) -> np.ndarray:
    """Return the states of a cycle in their order, (period, nodes), from the one with fewest on."""
    block, states = bits.pack(member[None]), []
    for _ in range(period):
        states.append(bits.unpack(block, 1)[0])
        block = after(model.circuit, np.zeros((1, 0), np.uint16), block)
    first = min(range(period), key=lambda n: (states[n].sum(), states[n].tobytes()))
    return np.roll(states, -first, axis=0)


def _late_share(model: BooleanModel, rng: np.random.Generator) -> float:
    """Estimate the share of runs that are on no cycle when damage or a knockout is measured.

    It is the largest among intact runs, flipped runs and mutants, from a block of each.
    """
    circuit, nodes = model.circuit, len(model)
    mutant = disturbances.holding(circuit, np.resize(rng.permutation(2 * nodes), LANES))
    intact = disturbances.settled(circuit, "sync", rng)
    measured = [(circuit, intact), (mutant, disturbances.settled(mutant, "sync", rng))]
    if len(model.regulated):
        flipped = intact ^ bits.one_in_each_lane(nodes, rng.choice(model.regulated, LANES))
        healing = draw_schedule("sync", nodes, disturbances.HEALING, rng)
        measured.append((circuit, after(circuit, healing, flipped)))
    return max(float((go_round(*run, np.arange(0))[0] == 0).mean()) for run in measured)
