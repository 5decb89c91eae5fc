"""Draws Figure 5: one robust network, with its nodes grouped by the phase of their oscillation."""

from itertools import product
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from edgechaos.figures import style

_NODE = 210  # area in points², in a small network
_WIDTH = 2.4  # points, for a weight of 1
_GAP = 2.5  # points between a link and its target, so that a bar stands clear
_POINTS_IN_UNIT = 90  # of the axes, roughly
_CROWDED = 40  # links, beyond which all but the strongest so many are faint
_DARK = "#333333"
_HIGH_ON = {1: "even", -1: "odd"}  # the steps on which a node of each phase is high
_FILLS = {1: "#f6d9a8", -1: "#c4e3f5", 0: "white"}
_ARROW = "-|>,head_length=0.6,head_width=0.22"
_BAR = "|-|,widthA=0,widthB=0.35"


def _graph(network: pd.Series) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(range(network.N))
    targets = np.repeat(np.arange(network.N), network.k)
    for source, target, weight in zip(network.sources, targets, network.weights, strict=True):
        if weight != 0:
            graph.add_edge(source, target, weight=weight)
    return graph


def _places(graph: nx.DiGraph, phase: np.ndarray) -> dict[int, Any]:
    """Place the nodes, in two columns if they alternate in two groups, to keep the links short."""
    if set(phase) != set(_HIGH_ON):
        return dict(nx.circular_layout(graph))
    columns = [list(np.flatnonzero(phase == side)) for side in _HIGH_ON]
    sizes = np.abs(nx.to_numpy_array(graph))
    stiffness = np.where(sizes > 0, 1 + sizes, 0)

    def heights() -> np.ndarray:
        y = np.zeros(len(phase))
        for column in columns:
            if len(column) > 1:
                y[column] = np.linspace(-1, 1, len(column))
        return y

    def length() -> float:
        return float((stiffness * np.subtract.outer(heights(), heights()) ** 2).sum())

    for _, column in product(range(4), columns):
        for i, j in product(range(len(column)), repeat=2):
            before = length()
            column[i], column[j] = column[j], column[i]
            if length() > before:
                column[i], column[j] = column[j], column[i]
    return {node: (-0.6 * phase[node], y) for node, y in enumerate(heights())}


def _arrow(start: np.ndarray, end: np.ndarray, radius: float, **look: Any) -> FancyArrowPatch:
    """Return a link from one node to another, which have that radius in points."""
    (x, y), (x_end, y_end) = start, end
    bow = 0.08
    if x == x_end:  # links within a column bow outwards, clear of the nodes between
        bow = np.sign(x * (y_end - y)) * (0.45 if y_end > y else 0.3)
    look |= {"shrinkA": radius, "shrinkB": radius + _GAP, "connectionstyle": f"arc3,rad={bow}"}
    return FancyArrowPatch((x, y), (x_end, y_end), **look)


def _loop(place: np.ndarray, radius: float, **look: Any) -> FancyArrowPatch:
    """Return a link from a node to itself, as most of a circle on its outer side."""
    size = radius / _POINTS_IN_UNIT
    outward = np.arctan2(place[1], place[0])
    centre = place + 1.7 * size * np.array([np.cos(outward), np.sin(outward)])
    angles = outward + np.radians(np.linspace(-150, 130, 30))
    circle = centre + size * np.column_stack([np.cos(angles), np.sin(angles)])
    return FancyArrowPatch(path=Path(circle), **look)


def _links(
    axes: Axes, graph: nx.DiGraph, places: dict[int, Any], phase: np.ndarray, radius: float
) -> None:
    """Draw an arrow for a link that activates, and a bar for one that inhibits."""
    links = sorted(graph.edges(data="weight"), key=lambda link: -abs(link[2]))
    for rank, (source, target, weight) in enumerate(links):
        if weight < 0:
            colour = style.BLUE
        elif phase[source] == phase[target] != 0:
            colour = style.RED
        else:
            colour = _DARK
        look = {
            "arrowstyle": _BAR if weight < 0 else _ARROW,
            "color": colour,
            "linewidth": max(_WIDTH * abs(weight), 0.25),
            "mutation_scale": min(11, 1.8 * radius),
            "alpha": 1 if rank < _CROWDED else 0.12,
            "zorder": 1,
            "clip_on": False,
        }
        start, end = np.array(places[source]), np.array(places[target])
        if source == target:
            axes.add_patch(_loop(start, radius, **look))
        else:
            axes.add_patch(_arrow(start, end, radius, **look))


def _legend(figure: Figure, axes: Axes, network: pd.Series) -> None:
    signed = (network.weights < 0).any()
    size = "|W_{ij}|" if signed else "W_{ij}"
    for weight in (0.1, 0.5, 1):
        axes.plot([], [], color=_DARK, linewidth=_WIDTH * weight, label=f"${size}={weight}$")
    if np.count_nonzero(network.weights) > _CROWDED:
        axes.plot([], [], color=_DARK, alpha=0.12, label=f"not among the {_CROWDED} strongest")
    for side, steps in _HIGH_ON.items():
        if side in network.phase:
            disc: dict[str, Any] = {
                "color": _FILLS[side],
                "markeredgecolor": "black",
                "markersize": 7,
            }
            axes.plot([], [], "o", label=f"high on {steps} steps", **disc)
    if network.phase.any():
        label = "activates within a phase" if signed else "link within a phase"
        axes.plot([], [], color=style.RED, label=label)
    if signed:
        axes.plot([], [], color=style.BLUE, label="inhibits (ends in a bar)")
    figure.legend(loc="outside lower center", ncols=2)


def draw(example: pd.DataFrame) -> Figure:
    figure, (axes,) = style.panels(1, 4.0)
    axes.set_axis_off()
    network = example.iloc[0]
    graph = _graph(network)
    places = _places(graph, network.phase)
    shrink = min(1, 14 / network.N)
    area = _NODE * shrink**2
    fills = [_FILLS[side] for side in network.phase]
    nx.draw_networkx_nodes(graph, places, None, area, fills, ax=axes, edgecolors="black")
    names = {node: str(node + 1) for node in graph}
    nx.draw_networkx_labels(graph, places, names, ax=axes, font_size=8 * shrink)
    _links(axes, graph, places, network.phase, radius=np.sqrt(area) / 2)
    _legend(figure, axes, network)
    values = rf"$\lambda={network['lambda']:.3f}$, $\gamma={network.gamma:.3f}$"
    values = values.replace("inf", r"\infty")
    origin = f"from {network.origin}: {network.chosen_as}"
    if np.isfinite(network.get("log10_p", np.nan)):
        exponent = rf"{-network.log10_p:.1f} \pm {max(network.log10_p_err, 0.1):.1f}"
        origin += f"\none network in $10^{{{exponent}}}$ is stable and this robust"
    axes.set_title(f"{style.size(network.N, network.k)}: {values}\n{origin}", loc="center")
    axes.set(xlim=(-1.2, 1.2), ylim=(-1.15, 1.15))
    return figure
