"""How far a settled run moves when it loses a link, or a gene."""

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.boolean import bits
from edgechaos.models.boolean.bits import count_up, inverse, load, store
from edgechaos.models.boolean.model import Circuit
from edgechaos.models.boolean.stepping import WINDOW, step_at_once, working_copy
from edgechaos.models.boolean.variants import plugged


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
    """Count the nodes in which two runs differ. ``cut`` reads each link from a row of its own."""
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
    cut = plugged(gates, gates.height + np.arange(len(sources)))
    cut = cut._replace(height=gates.height + len(sources))
    digits = bits.zeros((nodes * WINDOW).bit_length())
    _add_shifts(plugged(gates, sources), cut, sources, links, ignored, block, digits)
    return bits.numbers(digits) / WINDOW
