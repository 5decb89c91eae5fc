"""All the fixed points of a model, however few starts lead to them. They are the same whether
the nodes update at once or one at a time.

A fixed point is known from a set of nodes that cuts every feedback loop, since the others follow
from those. So only their states are tried.
"""

import math

import networkx as nx
import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.boolean import bits
from edgechaos.models.boolean.bits import LANES, inverse, load, splat, store
from edgechaos.models.boolean.model import BooleanModel, Circuit
from edgechaos.models.boolean.stepping import updated

MOST_LISTED = 4096
_MOST_WORK = 10**8  # operands of gates, each for a block: about a second
_OVERHEAD = 3000  # of a block, in operands


def _cutting_all_loops(model: BooleanModel) -> tuple[list[int], list[int]]:
    """Return a few nodes that cut every loop, and the others, each after its sources."""
    graph = nx.DiGraph()
    graph.add_nodes_from(range(len(model)))
    graph.add_edges_from((j, i) for i, sources in enumerate(model.sources) for j in sources)
    chosen, hubs = [], list(nx.nodes_with_selfloops(graph))
    while True:
        chosen += hubs
        graph.remove_nodes_from(hubs)
        parts = [graph.subgraph(x) for x in nx.strongly_connected_components(graph) if len(x) > 1]
        if not parts:
            return chosen, list(nx.topological_sort(graph))
        if len(chosen) > math.log2(_MOST_WORK * LANES):  # it is hopeless already
            return [*chosen, *graph], []
        hubs = [max((x.in_degree(n) * x.out_degree(n), n) for n in x)[1] for x in parts]


@kernel
def _complete(
    circuit: Circuit, chosen: np.ndarray, others: np.ndarray, values: np.ndarray, fixed: np.ndarray
) -> np.ndarray:
    """Return the block that follows from the chosen nodes. ``fixed`` gets the lanes that stay."""
    state, stays = bits.aligned_rows(circuit.height, values), splat(values, -1)
    for n in range(len(chosen)):
        store(state, chosen[n], load(values, n))
    for node in others:
        store(state, node, updated(circuit, state, node))
    for node in chosen:
        stays = stays & inverse(updated(circuit, state, node) ^ load(state, node))
    store(fixed, 0, stays)
    return state[: len(chosen) + len(others)]


def every(model: BooleanModel) -> np.ndarray | None:
    """Return all fixed points, (count, nodes), or None if they are too many or too hard to find."""
    model = model.holding_set_inputs()
    chosen, others = (np.array(nodes, np.int64) for nodes in _cutting_all_loops(model))
    tries = 2 ** len(chosen)
    if tries * (len(model.circuit.rows) + _OVERHEAD) > _MOST_WORK * LANES:
        return None
    found, fixed, lanes = np.zeros((0, len(model)), bool), bits.zeros(1), min(tries, LANES)
    for number in range(tries // lanes):
        values = bits.counting_block(len(chosen), number)
        block = _complete(model.circuit, chosen, others, values, fixed)
        if fixed.any():
            found = np.vstack([found, bits.unpack(block, lanes)[bits.unpack(fixed, lanes)[:, 0]]])
            if len(found) > MOST_LISTED:
                return None
    return found
