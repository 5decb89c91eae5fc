"""The readouts of thousands of mutants at once, each paired with the control.

All mutants share each run's start and its order of updates. So one that cannot act on a readout
has exactly the control's value, and a small change stands out of the noise. Runs are grouped in
batches, whose scatter gives the error of any value or difference.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from edgechaos.kernels.jit import kernel
from edgechaos.models.boolean import bits
from edgechaos.models.boolean.attractors import NOTHING
from edgechaos.models.boolean.bits import LANES, count_up, inverse, load, splat, store
from edgechaos.models.boolean.model import BooleanModel, Circuit
from edgechaos.models.boolean.stepping import (
    Mapper,
    Update,
    after,
    draw_schedule,
    draw_states,
    start_blocks,
    updated,
    with_held,
)
from edgechaos.models.boolean.synchronous import go_round

BATCHES = 100
FALSE_ALARMS = 0.05  # the chance that noise gives any hit at all
NONE = -1  # in place of a held gene
_UPDATES_AT_ONCE = 2**22  # whose order is drawn ahead
_FEWEST_TASKS = 20


def every_mutant(genes: np.ndarray, with_pairs: bool) -> np.ndarray:
    """List the control, the single mutants and any pairs, (count, 2). 2n + s holds node n at s."""
    singles = (2 * genes[:, None] + [0, 1]).ravel()
    rows = [np.array([[NONE, NONE]]), np.column_stack([singles, np.full(len(singles), NONE)])]
    if with_pairs:
        pairs = singles[np.column_stack(np.triu_indices(len(singles)))]
        rows.append(pairs[pairs[:, 0] // 2 != pairs[:, 1] // 2])
    return np.vstack(rows)


@dataclass(frozen=True)
class Readings:
    """These are the readouts of some mutants, of which the first is the control."""

    means: np.ndarray  # (mutants, readouts, batches)
    sizes: np.ndarray  # the runs in each batch
    is_settled: np.ndarray  # of each mutant
    is_exact: bool = False  # every start was followed

    def estimate(self, means: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean over all runs and its error, from the mean in each batch.

        Half a run more counts in the scatter, so that what no run did is not called impossible.
        """
        runs = self.sizes.sum()
        value = means @ self.sizes / runs
        scatter = (means - value[..., None]) ** 2 @ self.sizes / (len(self.sizes) - 1)
        return value, np.sqrt(scatter / runs + 0.5 / runs**2) * (not self.is_exact)

    def margin(self, tests: int) -> float:
        """Return the number of errors that noise exceeds in none of so many differences."""
        return float(-special.stdtrit(len(self.sizes) - 1, FALSE_ALARMS / 2 / max(tests, 1)))

    def is_clear(self, difference: np.ndarray, error: np.ndarray) -> np.ndarray:
        """Say which differences, of one for each mutant and readout, are beyond the noise."""
        tests = (len(self.means) - 1) * self.means.shape[1]
        return np.asarray(np.abs(difference) > np.maximum(self.margin(tests) * error, NOTHING))


def _holding(circuit: Circuit, mutants: np.ndarray, word: type) -> Circuit:
    """Return the circuit with a mutant in each lane. Spare lanes repeat them."""
    nodes = len(circuit.first)
    held = np.zeros((len(mutants), 2 * nodes + 1), bool)  # the last column takes ``NONE``
    held[np.arange(len(mutants))[:, None], mutants] = True
    return circuit._replace(held=bits.pack(held[:, :-1], word).reshape(nodes, 2, -1))


@kernel
def _follow(
    circuit: Circuit,
    starts: np.ndarray,
    schedules: np.ndarray,
    readouts: np.ndarray,
    times_on: np.ndarray,
    watched: np.ndarray,
    switches: np.ndarray,
) -> None:
    """Follow each run in all lanes, and count the steps of its last tenth with a readout on.

    ``switches`` counts the runs whose last quarter turns a ``watched`` node on, and off.
    """
    state = bits.aligned_rows(circuit.height, circuit.held)
    earlier, steps = bits.aligned_rows(len(watched), circuit.held), schedules.shape[1]
    for run in range(len(starts)):
        for node in range(starts.shape[1]):
            store(state, node, with_held(circuit, node, splat(state, -np.int64(starts[run, node]))))
        for time in range(steps):
            if time == 3 * steps // 4:
                for n in range(len(watched)):
                    store(earlier, n, load(state, watched[n]))
            for node in schedules[run, time]:
                store(state, node, updated(circuit, state, node))
            if time >= 9 * steps // 10:
                for n in range(len(readouts)):
                    count_up(times_on[n], load(state, readouts[n]))
        for n in range(len(watched)):
            then, now = load(earlier, n), load(state, watched[n])
            count_up(switches[0, n], now & inverse(then))
            count_up(switches[1, n], then & inverse(now))


def _one_at_a_time(
    model: BooleanModel,
    mutants: np.ndarray,
    readouts: np.ndarray,
    runs: int,
    steps: int,
    seed: int,
    each: Mapper,
) -> Readings:
    """Give each mutant a lane. It has settled if no node that acts on a readout still drifts."""
    nodes, window = len(model), steps - 9 * steps // 10
    sizes = np.diff(np.arange(BATCHES + 1) * runs // BATCHES)
    watched = np.intersect1d(model.upstream(readouts), model.regulated)
    means = np.empty((len(mutants), len(readouts), BATCHES))
    at_once = max(_UPDATES_AT_ONCE // (steps * nodes), 1)

    def follow(task: tuple[int, np.ndarray]) -> np.ndarray:
        first, batches = task
        own = mutants[first : first + LANES]
        word = bits.NARROW if len(own) <= bits.NARROW_LANES else bits.WIDE
        circuit = _holding(model.circuit, own, word)
        switches = bits.zeros(2, len(watched), runs.bit_length(), word=word)
        for batch in batches:
            rng = np.random.default_rng([seed, batch])
            times_on = bits.zeros(len(readouts), (runs * window).bit_length(), word=word)
            starts = draw_states(circuit, int(sizes[batch]), rng)
            for part in np.split(starts, range(at_once, len(starts), at_once)):
                schedules = draw_schedule("async", nodes, len(part) * steps, rng)
                schedules = schedules.reshape(len(part), steps, nodes)
                _follow(circuit, part, schedules, readouts, times_on, watched, switches)
            totals = bits.numbers(times_on, len(own))
            means[first : first + LANES, :, batch] = totals / (window * sizes[batch])
        return np.asarray(bits.numbers(switches, len(own)))

    firsts = range(0, len(mutants), LANES)
    groups = np.array_split(np.arange(BATCHES), math.ceil(_FEWEST_TASKS / len(firsts)))
    counted = iter(each(follow, list(product(firsts, groups))))
    drifts = []  # of each mutant, the largest in standard errors: McNemar's test
    for _ in firsts:
        on, off = np.sum([next(counted) for _ in groups], axis=0).transpose(2, 0, 1)
        drifts.append((abs(on - off) / np.sqrt(np.maximum(on + off, 1))).max(axis=1, initial=0))
    margin = -special.ndtri(FALSE_ALARMS / 2 / (len(mutants) * max(len(watched), 1)))
    return Readings(means, sizes, np.concatenate(drifts) <= margin)


def _all_at_once(
    model: BooleanModel,
    mutants: np.ndarray,
    readouts: np.ndarray,
    runs: int,
    steps: int,
    seed: int,
    each: Mapper,
) -> Readings:
    """Give each start a lane, and take it once round its cycle, which must close in ``steps``."""
    rng = np.random.default_rng(seed)
    block_of, blocks, is_exact = start_blocks(model.circuit, runs, rng)
    starts, schedule = list(map(block_of, range(blocks))), draw_schedule("sync", 1, steps, rng)
    runs = blocks * LANES if is_exact else runs
    bounds = np.arange(BATCHES + 1) * runs // BATCHES
    means = np.empty((len(mutants), len(readouts), BATCHES))

    def follow(place: int) -> bool:
        held = bits.zeros(2 * len(model) + 1)
        held[mutants[place]] = ~np.uint64(0)
        circuit = model.circuit._replace(held=held[:-1].reshape(len(model), 2, -1))
        ends = [go_round(circuit, after(circuit, schedule, x), readouts, steps)[:2] for x in starts]
        periods, activity = (np.concatenate(parts)[:runs] for parts in zip(*ends, strict=True))
        means[place] = np.add.reduceat(activity, bounds[:-1]).T / np.diff(bounds)
        return bool(periods.all())

    groups = np.array_split(np.arange(len(mutants)), min(len(mutants), 10 * _FEWEST_TASKS))
    settled = each(lambda group: list(map(follow, group)), groups)
    return Readings(means, np.diff(bounds), np.concatenate(list(settled)), is_exact)


def read_out(
    model: BooleanModel,
    mutants: np.ndarray,
    readouts: np.ndarray,
    update: Update,
    runs: int,
    steps: int,
    seed: int,
    each: Mapper = map,
) -> Readings:
    """Run each mutant so many times for so many steps, and measure how often each readout is on."""
    method = _all_at_once if update == "sync" else _one_at_a_time
    return method(model, mutants, readouts, runs, steps, seed, each)
