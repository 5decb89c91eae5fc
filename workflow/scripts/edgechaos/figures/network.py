"""Figure 5: the stable network of least γ that the run found, by choice at N = 10, k = 2."""

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from edgechaos.analysis.frames import each_case, rows_of
from edgechaos.figures import style

_NODE = 190  # area in points², at N = 10
_WIDTH = 2.6  # points, for a weight of 1


def draw(networks: pd.DataFrame) -> Figure:
    figure, (axes,) = style.panels(1, 3.5)
    axes.set_axis_off()
    paper = rows_of(networks, {"N": 10, "k": 2})
    rows = next(each_case(networks))[1] if paper.empty else paper
    stable = rows[rows["lambda"] < 0]
    best = (rows if stable.empty else stable).sort_values("gamma").iloc[0]

    graph = nx.DiGraph()
    graph.add_nodes_from(range(1, best.N + 1))
    targets = np.repeat(np.arange(1, best.N + 1), best.k)
    graph.add_weighted_edges_from(zip(best.sources + 1, targets, best.weights, strict=True))
    places, area = nx.circular_layout(graph), _NODE * min(1, (14 / best.N) ** 2)
    nx.draw_networkx_nodes(
        graph, places, ax=axes, node_size=area, node_color="white", edgecolors="black"
    )
    nx.draw_networkx_labels(graph, places, ax=axes, font_size=8 * np.sqrt(area / _NODE))
    widths = [_WIDTH * weight for *_, weight in graph.edges(data="weight")]
    nx.draw_networkx_edges(
        graph,
        places,
        ax=axes,
        width=widths,
        edge_color=style.BLUE,
        node_size=1.3 * area,
        arrowsize=9,
        connectionstyle="arc3,rad=0.12",
    )
    for weight in (0.1, 0.5, 1):
        axes.plot([], [], color=style.BLUE, linewidth=_WIDTH * weight, label=f"$W_{{ij}}={weight}$")
    figure.legend(loc="outside lower center", ncols=3)
    values = rf"$\lambda={best['lambda']:.3f}$, $\gamma={best.gamma:.3f}$"
    axes.set_title(f"{style.size(best.N, best.k)}: {values}", loc="center")
    axes.set_aspect("equal")
    return figure
