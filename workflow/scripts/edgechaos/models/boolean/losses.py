"""How far a settled run moves when it loses a link, or a gene."""

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.boolean import bits
from edgechaos.models.boolean.bits import LANES, copy_rows, count_on, count_up, inverse, load, store
from edgechaos.models.boolean.model import Circuit
from edgechaos.models.boolean.stepping import (
    WINDOW,
    after,
    are_equal,
    draw_schedule,
    draw_starts,
    step_at_once,
    working_copy,
)
from edgechaos.models.boolean.variants import Variant, Variants, plugged

_SETTLING = 200  # steps before the loss, where thousands of variants are tried


def _cut(gates: Circuit, links: int) -> Circuit:
    """Return the circuit that reads each link from a row of its own, after all others."""
    return plugged(gates, gates.height + np.arange(links))._replace(height=gates.height + links)


@kernel
def _add_shifts(
    intact: Circuit,
    cut: Circuit,
    sources: np.ndarray,
    lost: np.ndarray,
    ignored: np.ndarray,
    block: np.ndarray,
    digits: np.ndarray,
) -> None:
    """Count the nodes in which two runs differ, in each lane."""
    a, a_spare = working_copy(intact, block), working_copy(intact, block)
    b, b_spare = working_copy(cut, block), working_copy(cut, block)
    for _ in range(WINDOW):
        for link in range(len(sources)):
            store(b, intact.height + link, load(b, sources[link]) & inverse(load(lost, link)))
        step_at_once(intact, a, a_spare)
        step_at_once(cut, b, b_spare)
        a, a_spare, b, b_spare = a_spare, a, b_spare, b
        for node in range(len(block)):
            count_up(digits, (load(a, node) ^ load(b, node)) & inverse(load(ignored, node)))


def shifts(
    gates: Circuit, sources: np.ndarray, block: np.ndarray, lost: np.ndarray, are_genes: bool
) -> np.ndarray:
    """Return, for each lane of a settled block, the mean number of nodes that a loss changes.

    ``gates`` are open, and ``lost`` has a link or a gene for each lane. A rule reads a lost link as
    off. A lost gene is off in all its links, and its own change does not count.
    """
    nodes = len(block)
    if are_genes:
        ignored = bits.one_in_each_lane(nodes, lost)
        links = ignored[sources]
    else:
        ignored, links = bits.zeros(nodes), bits.one_in_each_lane(len(sources), lost)
    cut = _cut(gates, len(sources))
    digits = bits.zeros((nodes * WINDOW).bit_length())
    _add_shifts(plugged(gates, sources), cut, sources, links, ignored, block, digits)
    return bits.numbers(digits) / WINDOW


@kernel
def _total_shift(
    intact: Circuit,
    cut: Circuit,
    sources: np.ndarray,
    off: np.ndarray,
    on: np.ndarray,
    block: np.ndarray,
) -> int:
    """Count the nodes in which two runs differ, over all lanes. It stops once they repeat."""
    nodes, counts = len(block), np.zeros(WINDOW, np.int64)
    a, a_spare = working_copy(intact, block), working_copy(intact, block)
    b, b_spare = working_copy(cut, block), working_copy(cut, block)
    a_saved, b_saved, saved_at = working_copy(intact, block), working_copy(intact, block), -1
    for time in range(WINDOW):
        for link in range(len(sources)):
            seen = load(b, sources[link]) & inverse(load(off, link)) | load(on, link)
            store(b, intact.height + link, seen)
        step_at_once(intact, a, a_spare)
        step_at_once(cut, b, b_spare)
        a, a_spare, b, b_spare = a_spare, a, b_spare, b
        for node in range(nodes):
            counts[time] += count_on(load(a, node) ^ load(b, node))
        if are_equal(a, a_saved, nodes) and are_equal(b, b_saved, nodes):
            for later in range(time + 1, WINDOW):
                counts[later] = counts[later - (time - saved_at)]
            break
        if time > saved_at + saved_at // 2:
            copy_rows(a, a_saved, nodes)
            copy_rows(b, b_saved, nodes)
            saved_at = time
    return int(counts.sum())


class Shift:
    """The mean number of nodes that change when one of the ``real`` links is lost.

    A lost link reads as off in half of the runs and as on in the others, so that a variant gains
    nothing by switching its genes off. All variants share one block of starts.
    """

    def __init__(self, variants: Variants, real: np.ndarray, rng: np.random.Generator) -> None:
        self.variants, self.starts = variants, draw_starts(variants.model.circuit, rng)
        self._settling = draw_schedule("sync", len(variants.model), _SETTLING, rng)
        links = len(variants.own.sources)
        losses = np.resize(rng.permutation(np.append(real, links + real)), LANES)
        self._off, self._on = bits.one_in_each_lane(2 * links, losses).reshape(2, links, -1)

    def __call__(self, variant: Variant) -> float:
        gates, sources = self.variants.gates(variant), variant.sources
        intact, cut = plugged(gates, sources), _cut(gates, len(sources))
        settled = after(intact, self._settling, self.starts)
        return _total_shift(intact, cut, sources, self._off, self._on, settled) / (LANES * WINDOW)
