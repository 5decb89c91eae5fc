"""Where a model settles when all its nodes update at once: on cycles, some of a single state."""

import math
from dataclasses import dataclass

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.boolean import bits
from edgechaos.models.boolean.bits import LANES, any_on, count_up, inverse, load, splat, store
from edgechaos.models.boolean.model import BooleanModel, Circuit
from edgechaos.models.boolean.stepping import Mapper, step_at_once, working_copy

EXACT_NODES = 24
MOST_LISTED = 2**16  # attractors. A model with more is sampled, like a large one
LONGEST = 2**15  # steps, of a cycle that sampling finds and of the way to it


@dataclass(frozen=True)
class Attractors:
    periods: np.ndarray  # 0 for one that has none
    basins: np.ndarray  # the share of starts that end in each
    activity: np.ndarray  # (attractors, nodes): the share of the time that a node is on
    starts: int | None  # None if all states were followed
    has_all_fixed_points: bool = False  # although it comes from random starts


def digits_of(states: np.ndarray, nodes: int) -> np.ndarray:
    """Turn the numbers of states into an array (count, nodes). Node n is binary digit n."""
    return np.asarray(states[:, None] >> np.arange(nodes) & 1, bool)


@kernel
def _number_successors(circuit: Circuit, block: np.ndarray, numbers: np.ndarray) -> None:
    following = working_copy(circuit, block)
    step_at_once(circuit, working_copy(circuit, block), following)
    for node in range(len(block)):
        for word in range(bits.WORDS):
            own, lanes = following[node, word], numbers[64 * word : 64 * word + 64]
            for lane in range(64):
                lanes[lane] |= (own >> np.uint64(lane) & np.uint64(1)) << np.uint64(node)


def successors(model: BooleanModel) -> np.ndarray:
    """Return the number of the state that follows each state."""
    table = np.zeros((math.ceil(2 ** len(model) / LANES), LANES), np.uint32)
    for number, part in enumerate(table):
        _number_successors(model.circuit, bits.counting_block(len(model), number), part)
    return table.ravel()[: 2 ** len(model)]


@kernel
def _follow_all(following: np.ndarray, times_on: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each cycle's period and basin size, or none if they do not fit ``times_on``."""
    unseen, on_path = -1, -2
    ends = np.full(len(following), unseen, np.int32)
    periods, sizes = np.zeros(len(times_on), np.int64), np.zeros(len(times_on), np.int64)
    found = 0
    for start in range(len(following)):
        state = start
        while ends[state] == unseen:
            ends[state] = on_path
            state = following[state]
        end = ends[state]
        if end == on_path:  # the path has met itself
            if found == len(times_on):
                return periods[:0], sizes[:0]
            end, found, first = found, found + 1, state
            while periods[end] == 0 or state != first:
                periods[end] += 1
                for node in range(times_on.shape[1]):
                    times_on[end, node] += state >> node & 1
                state = following[state]
        state = start
        while ends[state] == on_path:
            ends[state] = end
            sizes[end] += 1
            state = following[state]
    return periods[:found], sizes[:found]


def enumerated(model: BooleanModel) -> Attractors | None:
    """Find the attractors from every state, unless there are too many of either."""
    if len(model) > EXACT_NODES:
        return None
    times_on = np.zeros((MOST_LISTED, len(model)), np.int32)
    periods, sizes = _follow_all(successors(model), times_on)
    if len(periods) == 0:
        return None
    activity = times_on[: len(periods)] / periods[:, None]
    return Attractors(periods, sizes / 2 ** len(model), activity, None)


@kernel
def _reach_cycles(circuit: Circuit, block: np.ndarray, closed: np.ndarray) -> np.ndarray:
    """Run the block on, and mark in ``closed`` the lanes that come back to an earlier state.

    This is Brent's search (BIT 20, 176, 1980), in all lanes at once.
    """
    state, spare = working_copy(circuit, block), working_copy(circuit, block)
    saved, nodes, still_open = working_copy(circuit, block), len(block), splat(-1)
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
    circuit: Circuit, block: np.ndarray, closed: np.ndarray, counts: np.ndarray
) -> np.ndarray:
    """Take each closed lane once round its cycle, and return the least state, which names it.

    ``counts`` gets the steps for which each node is on, and last the number of steps.
    """
    state, spare = working_copy(circuit, block), working_copy(circuit, block)
    least, nodes, going = working_copy(circuit, block), len(block), load(closed, 0)
    while any_on(going):
        count_up(counts[nodes], going)
        is_less, is_tied = splat(0), going
        for node in range(nodes):
            now, best = load(state, node), load(least, node)
            count_up(counts[node], now & going)
            is_less = is_less | (is_tied & best & inverse(now))
            is_tied = is_tied & inverse(now ^ best)
            store(least, node, best ^ (is_less & (now ^ best)))
        step_at_once(circuit, state, spare)
        state, spare = spare, state
        going = going & bits.differences(state, block, nodes)
    return least[:nodes]


def distinct(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where each kind of row of bits first stands, and the kind of each row."""
    packed = np.ascontiguousarray(np.packbits(rows, axis=1))
    _, first, kinds = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), True, True)
    return first, kinds


def sampled(
    model: BooleanModel, starts: int, rng: np.random.Generator, each: Mapper = map
) -> Attractors:
    """Find the attractors from random starts. A start that finds none counts in no basin."""

    def search(own: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        closed, counts = bits.zeros(1), bits.zeros(len(model) + 1, LONGEST.bit_length())
        block = _reach_cycles(model.circuit, bits.random_block(len(model), own), closed)
        least = _go_round(model.circuit, block, closed, counts)
        lanes = bits.unpack(closed)[:, 0]
        return bits.unpack(least)[lanes], bits.numbers(counts)[lanes]

    blocks = math.ceil(starts / LANES)
    least, counts = map(np.concatenate, zip(*each(search, rng.spawn(blocks)), strict=True))
    first, kinds = distinct(least)
    starts, periods = blocks * LANES, counts[first, -1].astype(np.int64)
    activity = counts[first, :-1] / periods[:, None]
    return Attractors(periods, np.bincount(kinds) / starts, activity, starts)
