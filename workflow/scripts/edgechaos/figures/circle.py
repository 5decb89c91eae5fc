"""A user's network on a circle, where names cannot collide, with linked nodes near each other."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch

from edgechaos.figures import style

_TEAM_COLOURS = {1: style.GREEN, 0: "white", 2: style.PURPLE}  # in their order on the circle
_GAP = 1.2  # between two teams, in places


def _bow(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Return how far a link bows inwards: short ones most, and the two directions unequally."""
    bow = 0.06 + 0.4 * max(0, 1 - math.dist(start, end))
    is_anticlockwise = start[0] * end[1] > start[1] * end[0]
    return -bow if is_anticlockwise else 1.8 * bow + 0.05


def _angles(links: pd.DataFrame, teams: Mapping[str, int]) -> dict[str, float]:
    """Place the nodes on the circle, with team 1 on the left and team 2 on the right."""
    graph = nx.from_pandas_edgelist(links)
    order = sorted(nx.dfs_preorder_nodes(graph), key=lambda x: list(_TEAM_COLOURS).index(teams[x]))
    own = np.array([teams[node] for node in order])
    steps = np.cumsum(1 + _GAP * (own != np.roll(own, 1)))
    angles = 2 * np.pi * steps / steps[-1]
    return dict(zip(order, angles + np.pi - angles[own == own[0]].mean(), strict=True))


def _look(link: Any, is_critical: bool) -> dict[str, Any]:
    look: dict[str, Any] = {"color": style.FAINT, "linewidth": 0.4, "zorder": 1}
    if link.frustrated:
        look = {"color": "black", "linewidth": 0.5, "linestyle": (0, (4, 3)), "zorder": 2}
    return look | {"color": style.RED, "linewidth": 1.5, "zorder": 3} if is_critical else look


def draw_network(
    axes: Axes,
    links: pd.DataFrame,
    critical_links: Collection[tuple[str, str]],
    critical_nodes: Collection[str],
    teams: Mapping[str, int],
) -> None:
    """Draw ``links``, which has source, target, sign and frustrated. What is critical is red.

    A node's team is 1 or 2, or 0 for either.
    """
    angles = _angles(links, teams)
    short = style.short_names(angles)
    longest = max(map(len, short.values()))
    places = {node: (math.cos(angle), math.sin(angle)) for node, angle in angles.items()}
    xs, ys = zip(*places.values(), strict=True)
    axes.scatter(
        xs, ys, s=22, c=[_TEAM_COLOURS[teams[node]] for node in places], ec="black", zorder=4
    )
    for node, (x, y) in places.items():
        on_left = x < -1e-9
        axes.text(
            1.17 * x,
            1.17 * y,
            short[node],
            color=style.RED if node in critical_nodes else "black",
            rotation=math.degrees(angles[node]) + (180 if on_left else 0),
            rotation_mode="anchor",
            ha="right" if on_left else "left",
            va="center",
            fontsize="small" if longest < 14 else "xx-small",
        )
    for link in links.itertuples():
        look = _look(link, (link.source, link.target) in critical_links)
        start, end = places[link.source], places[link.target]
        if link.source == link.target:
            axes.add_patch(Circle((1.06 * end[0], 1.06 * end[1]), 0.06, fill=False, **look))
            continue
        head = "|-|,widthA=0,widthB=0.3" if link.sign < 0 else "-|>"
        look |= {
            "arrowstyle": head,
            "connectionstyle": f"arc3,rad={_bow(start, end)}",
            "mutation_scale": 8,
            "shrinkB": 5 if link.sign < 0 else 2,  # or the node would hide a bar
        }
        axes.add_patch(FancyArrowPatch(start, end, shrinkA=3, **look))
    reach = 1.25 + (0.055 if longest < 14 else 0.05) * longest
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_axis_off()
