"""Figure 5: one robust network, with its nodes grouped by the phase of their oscillation."""

from itertools import product
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from edgechaos.figures import style

_NODE = 210  # area in points², in a small network
_WIDTH = 2.4  # points, for a weight of 1
_PHASES = {1: ("high on even steps", "#f6d9a8"), -1: ("high on odd steps", "#c4e3f5")}


def _places(graph: nx.DiGraph, phase: np.ndarray) -> dict[int, Any]:
    """Two columns if the nodes alternate in two groups, ordered to keep the links short."""
    if set(phase) != set(_PHASES):
        return dict(nx.circular_layout(graph))
    columns = [list(np.flatnonzero(phase == side)) for side in _PHASES]
    W = nx.to_numpy_array(graph)

    def heights() -> np.ndarray:
        y = np.zeros(len(phase))
        for column in columns:
            y[column] = np.linspace(-1, 1, len(column)) * (len(column) > 1)
        return y

    def length() -> float:
        return float(((W + (W > 0)) * np.subtract.outer(heights(), heights()) ** 2).sum())

    for _, column in product(range(4), columns):
        for i, j in product(range(len(column)), repeat=2):
            before = length()
            column[i], column[j] = column[j], column[i]
            if length() > before:
                column[i], column[j] = column[j], column[i]
    return {node: (-0.6 * phase[node], y) for node, y in enumerate(heights())}


def draw(example: pd.DataFrame) -> Figure:
    figure, (axes,) = style.panels(1, 4.0)
    axes.set_axis_off()
    row, graph = example.iloc[0], nx.DiGraph()
    graph.add_nodes_from(range(row.N))
    links = zip(row.sources, np.repeat(np.arange(row.N), row.k), row.weights, strict=True)
    graph.add_weighted_edges_from(link for link in links if link[2] > 0)
    places, area = _places(graph, row.phase), _NODE * min(1, (14 / row.N) ** 2)
    colours = [_PHASES.get(side, ("", "white"))[1] for side in row.phase]
    nx.draw_networkx_nodes(graph, places, None, area, colours, ax=axes, edgecolors="black")
    names = {node: str(node + 1) for node in graph}
    nx.draw_networkx_labels(graph, places, names, ax=axes, font_size=8 * np.sqrt(area / _NODE))
    for source, target, weight in graph.edges(data="weight"):
        (x, y), (x_end, y_end) = places[source], places[target]
        alike = row.phase[source] == row.phase[target] != 0
        # Links within a column bow outwards, clear of the nodes between.
        bow = np.sign(x * (y_end - y)) * (0.45 if y_end > y else 0.3) if x == x_end else 0.08
        nx.draw_networkx_edges(
            graph,
            places,
            [(source, target)],
            max(_WIDTH * weight, 0.25),
            style.RED if alike else "#333333",
            ax=axes,
            node_size=1.5 * area,
            arrowstyle="-|>,head_length=0.6,head_width=0.22",
            arrowsize=11,
            connectionstyle=f"arc3,rad={bow}",
        )
    for weight in (0.1, 0.5, 1):
        axes.plot([], [], color="#333333", linewidth=_WIDTH * weight, label=f"$W_{{ij}}={weight}$")
    for label, colour in (look for side, look in _PHASES.items() if side in row.phase):
        axes.plot([], [], "o", color=colour, markeredgecolor="black", markersize=7, label=label)
    if row.phase.any():
        axes.plot([], [], color=style.RED, label="link within a phase")
    figure.legend(loc="outside lower center", ncols=2)
    values = rf"$\lambda={row['lambda']:.3f}$, $\gamma={row.gamma:.3f}$"
    origin = f"from {row.origin}, replica {row.replica}:\n{row.chosen_as}"
    axes.set_title(f"{style.size(row.N, row.k)}: {values}\n{origin}", loc="center")
    axes.set(xlim=(-1.2, 1.2), ylim=(-1.15, 1.15))
    return figure
