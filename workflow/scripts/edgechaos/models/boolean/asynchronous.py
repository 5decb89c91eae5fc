"""Where a model settles when one random node updates at a time.

An attractor is then a set of states that cannot be left, and in which each reaches every other:
a fixed point, or a *complex* attractor, which has no period. A small model is solved as a Markov
chain. In a larger one, ``symbolic`` finds the attractors, and random runs measure their basins.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from edgechaos.kernels.jit import kernel
from edgechaos.models.boolean import bits, fixed_points
from edgechaos.models.boolean.attractors import (
    NOTHING,
    Attractors,
    digits_of,
    keys_of,
    mean_and_error,
    ranked,
)
from edgechaos.models.boolean.bits import LANES, NARROW, any_on, inverse, load, splat, store
from edgechaos.models.boolean.diagrams import TooLarge
from edgechaos.models.boolean.model import BooleanModel, Circuit
from edgechaos.models.boolean.stepping import (
    TRANSIENT,
    WINDOW,
    Mapper,
    after,
    draw_schedule,
    draw_states,
    narrowed,
    watch,
)
from edgechaos.models.boolean.symbolic import Search
from edgechaos.models.boolean.synchronous import numbered_starts, of_all_nodes, successors

EXACT_NODES = 16  # that are free
_PRECISION = 1e-12  # the probability that may still move in one update
_MOST_WORK = 3 * 10**9  # transitions that are followed, before we sample instead
_RUNS_IN_TASK = 32
_RUNS_INSIDE = 16  # that measure the activity in an attractor which few starts reach
_UNSETTLED, _UNDECIDED = -1, -2  # in place of an attractor's number


def _kept_moving(activity: np.ndarray, moves: np.ndarray) -> np.ndarray:
    """Keep the activity of a node that moves from being 0 or 1, however seldom it does so."""
    return np.where(moves, activity.clip(10 * NOTHING, 1 - 10 * NOTHING), activity.round())


def _transitions(model: BooleanModel) -> tuple[sparse.csr_array, int]:
    """Return the chance of going from each state to each in one tick, and the ticks in a step."""
    states = np.arange(2 ** len(model.free))
    would_change = digits_of(successors(model) ^ states, len(model.free))
    origins, nodes = np.nonzero(would_change)
    ways = would_change.sum(axis=1)
    rate = ways.max() + 1  # every state may stay as it is, so that the chances cannot oscillate
    chances = np.append(np.ones(len(origins)), rate - ways) / rate
    ends = (np.append(origins, states), np.append(origins ^ 1 << nodes, states))
    return sparse.csr_array((chances, ends)), rate


def enumerated(model: BooleanModel) -> Attractors | None:
    """Find the attractors from the chain on all states, unless it is too large or too slow."""
    if len(model.free) > EXACT_NODES:
        return None
    chain, rate = _transitions(model)
    count, components = connected_components(chain, connection="strong")
    origins, targets = (components[ends] for ends in chain.nonzero())
    closed = np.setdiff1d(np.arange(count), origins[origins != targets])
    is_inside = np.isin(components, closed)
    states = np.flatnonzero(is_inside)
    kinds = np.searchsorted(closed, components[states])

    # One column follows the starts. The other starts inside every attractor, for its activity.
    shared, values = numbered_starts(model)
    shares = np.column_stack([np.arange(len(components)) & shared == values, is_inside])
    shares, forwards, late = shares / shares.sum(axis=0), chain.T.tocsr(), 0.0
    for tick in range(_MOST_WORK // (2 * chain.nnz + 10_000)):
        shares, earlier = forwards @ shares, shares
        if tick == TRANSIENT * rate:
            late = shares[~is_inside, 0].sum()
        if np.abs(shares - earlier).sum() < _PRECISION and shares[~is_inside, 0].sum() < NOTHING:
            break
    else:
        return None
    digits, (reached, stays) = digits_of(states, len(model.free)), shares[states].T
    membership = sparse.csr_array((np.ones(len(states)), (kinds, np.arange(len(states)))))
    basins, sizes, times_on = (
        membership @ reached / reached.sum(),
        np.bincount(kinds),
        membership @ digits,
    )
    activity = membership @ (stays[:, None] * digits) / (membership @ stays)[:, None]
    activity = _kept_moving(activity, times_on % sizes[:, None] > 0)
    periods = (sizes == 1).astype(np.int64)
    order, listed = ranked(periods, basins, len(model))
    return Attractors(
        periods[order],
        basins[order],
        proved=np.ones(len(order), bool),
        members=of_all_nodes(model, digits[np.unique(kinds, return_index=True)[1][listed]]),
        activity=of_all_nodes(model, activity[listed]),
        mean=of_all_nodes(model, basins[None] @ activity)[0],
        mean_err=np.zeros(len(model)),
        starts=None,
        is_complete=True,
        has_all_fixed_points=True,
        late=float(late),
    )


@kernel
def _spread_doubt(circuit: Circuit, block: np.ndarray) -> np.ndarray:
    nodes = len(block)
    may_be = bits.aligned_rows(2 * circuit.height, block)  # on in row 2n, and off in row 2n + 1
    for node in range(nodes):
        store(may_be, 2 * node, load(block, node))
        store(may_be, 2 * node + 1, inverse(load(block, node)))
    free, has_grown = np.zeros_like(block), True
    while has_grown:
        has_grown = False
        for node in range(nodes):
            first, result = circuit.first_gate[node], 0
            for gate in range(first, circuit.first_gate[node + 1]):
                on, off, result = splat(block, -1), splat(block, 0), 2 * (nodes + gate - first)
                for operand in range(circuit.first_operand[gate], circuit.first_operand[gate + 1]):
                    row = 2 * np.int64(circuit.rows[operand]) - circuit.negated[operand]
                    on, off = on & load(may_be, row), off | load(may_be, row ^ 1)
                store(may_be, result, on)
                store(may_be, result + 1, off)
            result -= circuit.negated_rule[node]
            on = load(may_be, 2 * node) | load(may_be, result)
            off = load(may_be, 2 * node + 1) | load(may_be, result ^ 1)
            has_grown |= any_on((on & off) ^ load(free, node))
            store(may_be, 2 * node, on)
            store(may_be, 2 * node + 1, off)
            store(free, node, on & off)
    return free


def _in_blocks(states: np.ndarray) -> list[np.ndarray]:
    return [states[n : n + LANES] for n in range(0, len(states), LANES)]


def _free_nodes(model: BooleanModel, states: np.ndarray) -> np.ndarray:
    """Return, for each state, the nodes that may change later. The others certainly never do.

    It runs the rules with a third value, "either", until that spreads no further.
    """
    parts = (
        bits.unpack(_spread_doubt(model.circuit, bits.pack(x)), len(x)) for x in _in_blocks(states)
    )
    return np.vstack([states[:0], *parts])


def _run(circuit: Circuit, states: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Run a few states under one schedule, and return an array (2, states, nodes).

    It has each one's state after the transient, and the steps of the window with each node on.
    """
    nodes = states.shape[1]
    block = after(circuit, draw_schedule("async", nodes, TRANSIENT, rng), bits.pack(states, NARROW))
    counts = bits.zeros(nodes, WINDOW.bit_length(), word=NARROW)
    watch(circuit, draw_schedule("async", nodes, WINDOW, rng), block, np.arange(nodes), counts)
    return np.array([bits.unpack(block, len(states)), bits.numbers(counts, len(states))], np.uint8)


def _run_all(model: BooleanModel, states: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Do as ``_run`` for any number of states, which need not be independent."""
    circuit, lanes = narrowed(model.circuit), bits.NARROW_LANES
    runs = (_run(circuit, states[n : n + lanes], rng) for n in range(0, len(states), lanes))
    return np.concatenate([np.zeros((2, 0, len(model)), np.uint8), *runs], axis=1)


def _search_all(
    model: BooleanModel, rng: np.random.Generator
) -> tuple[Search | None, np.ndarray | None]:
    """Look for every attractor. Return the search, and the fixed points if it was completed."""
    search = None
    with suppress(TooLarge):
        search = Search(model)
        # A run takes a candidate out of a transient, which is slow to examine, but not out of an
        # attractor.
        states = _run_all(model, search.candidates(), rng)[0].view(bool)
        free = _free_nodes(model, states)
        for n in np.flatnonzero(free.any(axis=1)):
            search.examine(states[n], free[n])
        return search, states[~free.any(axis=1)]
    return search, None


class _Rows(NamedTuple):
    members: np.ndarray  # (attractors, nodes)
    moves: np.ndarray
    proved: np.ndarray
    of_runs: np.ndarray  # the row that each run has reached, or ``_UNSETTLED``


def _places(
    ends: np.ndarray, free: np.ndarray, search: Search | None, is_complete: bool
) -> np.ndarray:
    """Return the complex attractor that each of some distinct states is proved to be in.

    One that is proved to be in none gets ``_UNSETTLED``, and any other ``_UNDECIDED``.
    """
    places = np.full(len(ends), _UNSETTLED if is_complete else _UNDECIDED)
    if search is None:
        return places
    search.work = 0
    for n in range(0 if is_complete else len(ends)):
        with suppress(TooLarge):
            search.examine(ends[n], free[n])
            places[n] = _UNSETTLED
    found = np.array([search.place_of(state) for state in ends], np.int64)
    return np.where(found < 0, places, found)


def _sorted_out(
    model: BooleanModel, ends: np.ndarray, rng: np.random.Generator
) -> tuple[_Rows, bool, bool]:
    """Sort the ends of runs into attractors. Also say if all, or all fixed points, are listed."""
    search, all_points = _search_all(model, rng)
    if not (is_complete := all_points is not None):
        all_points = fixed_points.every(model)
    _, first, of_runs = np.unique(keys_of(ends), True, True)
    ends, free = ends[first], _free_nodes(model, ends[first])
    moving, resting = np.flatnonzero(free.any(axis=1)), np.flatnonzero(~free.any(axis=1))
    rows = np.full(len(ends), _UNSETTLED)
    rows[moving] = _places(ends[moving], free[moving], search, is_complete)
    members, moves = search.outlines() if search else (ends[:0], ends[:0])

    points = np.vstack([ends[resting], *([] if all_points is None else all_points)])
    _, first, kinds = np.unique(keys_of(points), True, True)
    rows[resting] = len(members) + kinds[: len(resting)]
    members, moves = np.vstack([members, points[first]]), np.vstack([moves, points[first] & False])
    proved = len(members)

    # The rest are grouped by their frozen nodes. A group that has room for another row may still
    # be on its way there.
    undecided = np.flatnonzero(rows == _UNDECIDED)
    spaces = np.hstack([(free | ends)[undecided], (free | ~ends)[undecided]])
    _, first, kinds = np.unique(keys_of(spaces), True, True)
    members, moves = (
        np.vstack([x, y[undecided[first]]]) for x, y in ((members, ends), (moves, free))
    )
    packed = np.packbits(np.hstack([moves | members, moves | ~members]), axis=1)
    is_least = np.array(
        [(~(packed & ~own).any(axis=1)).sum() == 1 for own in packed[proved:]], bool
    )
    rows[undecided] = np.where(is_least, proved + np.cumsum(is_least) - 1, _UNSETTLED)[kinds]
    kept = np.append(np.arange(proved), proved + np.flatnonzero(is_least))
    found = _Rows(members[kept], moves[kept], kept < proved, rows[of_runs])
    return found, is_complete, all_points is not None


def sampled(
    model: BooleanModel, starts: int, rng: np.random.Generator, each: Mapper = map
) -> Attractors:
    """Find the attractors exactly as far as the limits allow, and their basins from random runs.

    A run that is in none after the transient counts in no basin.
    """
    circuit, nodes = narrowed(model.circuit), len(model)

    def run(task: tuple[int, np.random.Generator]) -> np.ndarray:
        """Each run has its own schedule, so that runs are independent."""
        count, own = task
        return np.hstack([_run(circuit, x[None], own) for x in draw_states(circuit, count, own)])

    sizes = np.diff([*range(0, starts, _RUNS_IN_TASK), starts])
    tasks = list(zip(sizes, rng.spawn(len(sizes)), strict=True))
    ends, times_on = np.hstack(list(each(run, tasks)))
    [(rows, is_complete, has_all_points)] = each(
        lambda own: _sorted_out(model, ends.view(bool), own), rng.spawn(1)
    )
    settled = np.flatnonzero(rows.of_runs != _UNSETTLED)
    counts = np.bincount(rows.of_runs[settled], minlength=len(rows.proved))
    periods = 1 - rows.moves.any(axis=1).astype(np.int64)
    order, listed = ranked(periods, counts, nodes)

    membership = sparse.csr_array(
        (np.ones(len(settled)), (rows.of_runs[settled], settled)), (len(counts), starts)
    )
    totals, runs = membership[listed] @ times_on, counts[listed]
    rare = np.flatnonzero((runs < _RUNS_INSIDE) & (periods[listed] == 0))
    inside = rows.members[listed[rare]]
    for more in each(lambda own: _run_all(model, inside, own)[1], rng.spawn(_RUNS_INSIDE)):
        totals[rare] += more
        runs[rare] += 1
    members, moves = rows.members[listed], rows.moves[listed]
    activity = np.where(moves, totals / np.maximum(WINDOW * runs, 1)[:, None], members)

    may_be_on, may_be_off = ((rows.moves | x).any(axis=0) for x in (rows.members, ~rows.members))
    is_certain = ~np.isin(np.arange(nodes), model.free) | (is_complete & ~(may_be_on & may_be_off))
    own = times_on[settled]
    sums = own.sum(axis=0) / WINDOW, np.einsum("rn,rn->n", own, own, dtype=float) / WINDOW**2
    return Attractors(
        periods[order],
        counts[order] / starts,
        rows.proved[order],
        members,
        _kept_moving(activity, moves),
        *mean_and_error(*sums, len(settled), is_certain),
        starts=starts,
        is_complete=is_complete,
        has_all_fixed_points=has_all_points,
        late=1 - len(settled) / starts,
    )


def find(
    model: BooleanModel, starts: int, rng: np.random.Generator, each: Mapper = map
) -> Attractors:
    """Find the attractors from every state if that can be done, and else with so many runs."""
    [found] = each(enumerated, [model])
    return found or sampled(model, starts, rng, each)
