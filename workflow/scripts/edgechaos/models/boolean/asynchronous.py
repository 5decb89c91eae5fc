"""Where a model settles when one random node updates at a time.

An attractor is then a fixed point, or a set of states through which a run wanders for ever,
with no period.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from edgechaos.models.boolean import bits
from edgechaos.models.boolean.attractors import Attractors, digits_of, distinct, successors
from edgechaos.models.boolean.bits import LANES
from edgechaos.models.boolean.model import BooleanModel
from edgechaos.models.boolean.stepping import TRANSIENT, WINDOW, Mapper, after, draw_schedule

EXACT_NODES = 16
_PRECISION = 1e-12  # the probability that may still move in one update
_MOST_WORK = 3 * 10**9  # transitions that are followed, before we sample instead
_GLANCES = 20  # at a run in its window
_QUIET_TRIALS = 4096  # random states in which a node must stay as it is, to count as frozen


def _transitions(model: BooleanModel) -> sparse.csr_array:
    """Return the chance of going from each state to each. Most idle updates are skipped."""
    states = np.arange(2 ** len(model))
    would_change = digits_of(successors(model) ^ states, len(model))
    origins, nodes = np.nonzero(would_change)
    ways = would_change.sum(axis=1)
    rate = ways.max() + 1  # every state may stay as it is, so that the chances cannot oscillate
    chances = np.append(np.ones(len(origins)), rate - ways) / rate
    ends = (np.append(origins, states), np.append(origins ^ 1 << nodes, states))
    return sparse.csr_array((chances, ends))


def enumerated(model: BooleanModel) -> Attractors | None:
    """Find the attractors from the chain on all states, unless it is too large or too slow."""
    if len(model) > EXACT_NODES:
        return None
    chain = _transitions(model)
    count, components = connected_components(chain, connection="strong")
    origins, targets = (components[ends] for ends in chain.nonzero())
    closed = np.setdiff1d(np.arange(count), origins[origins != targets])
    states = np.flatnonzero(np.isin(components, closed))
    kinds = np.searchsorted(closed, components[states])

    shares, forwards = np.full(len(components), 1 / len(components)), chain.T.tocsr()
    for _ in range(_MOST_WORK // (chain.nnz + 10_000)):
        shares, earlier = forwards @ shares, shares
        if np.abs(shares - earlier).sum() < _PRECISION:
            break
    else:
        return None
    basins = np.bincount(kinds, shares[states])
    on = [np.bincount(kinds, shares[states] * node) for node in digits_of(states, len(model)).T]
    activity, periods = np.transpose(on / basins), (np.bincount(kinds) == 1).astype(np.int64)
    return Attractors(periods, basins / basins.sum(), activity, None)


def _free_nodes(model: BooleanModel, states: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return, for each state, the nodes that are free in the least *trap space* around it.

    A trap space is a choice of frozen nodes that stay as they are, whatever the others do. All
    states of an attractor have the same least one, so it names the attractor.
    """
    block, free, quiet = bits.pack(states), bits.zeros(len(model)), 0
    one_step = draw_schedule("sync", len(model), 1, rng)
    while quiet < _QUIET_TRIALS:
        trial = block ^ (free & bits.random_block(len(model), rng))
        freed = (after(model.circuit, one_step, trial) ^ block) & ~free
        free |= freed
        if not free.any():  # all are fixed points
            break
        quiet = 0 if freed.any() else quiet + 1
    return bits.unpack(free, len(states))


def _are_least(may_be: np.ndarray) -> np.ndarray:
    """Say which of some distinct trap spaces hold none of the others."""
    packed = np.packbits(may_be, axis=1)
    is_least = np.ones(len(packed), bool)
    for n in np.flatnonzero(may_be.sum(axis=1) > may_be.sum(axis=1).min()):
        is_least[n] = np.count_nonzero(~(packed & ~packed[n]).any(axis=1)) == 1
    return is_least


def sampled(
    model: BooleanModel, starts: int, rng: np.random.Generator, each: Mapper = map
) -> Attractors:
    """Group random runs by their frozen nodes. A run that shares those with another
    in which more are frozen may still be on its way there, so it counts in no basin.
    """
    circuit, nodes = model.circuit, len(model)

    def run(own: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Follow one run. Only the first lane is used, since the others share its schedule."""
        schedule = draw_schedule("async", nodes, TRANSIENT, own)
        block, glances = after(circuit, schedule, bits.random_block(nodes, own)), []
        for schedule in draw_schedule("async", nodes, WINDOW, own).reshape(_GLANCES, -1, nodes):
            block = after(circuit, schedule, block)
            glances.append(block[:, 0] % 2 == 1)
        return glances[0], np.mean(glances, axis=0)

    ends, activities = map(np.array, zip(*each(run, rng.spawn(starts)), strict=True))
    parts = np.split(ends, range(LANES, len(ends), LANES))
    tasks = list(zip(parts, rng.spawn(len(parts)), strict=True))
    free = np.concatenate(list(each(lambda task: _free_nodes(model, *task), tasks)))
    may_be = np.hstack([free | ~ends, free | ends])  # off, and on
    first, kinds = distinct(may_be)

    counts, totals = np.bincount(kinds), np.zeros((len(first), nodes))
    np.add.at(totals, kinds, activities)
    periods, kept = np.where(free[first].any(axis=1), 0, 1), _are_least(may_be[first])
    activity = totals[kept] / counts[kept, None]
    return Attractors(periods[kept], counts[kept] / starts, activity, starts)
