"""Each null distribution with the wiring marked, and the network with its most critical links."""

import math
import textwrap
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from edgechaos.comparison import wording
from edgechaos.comparison.ranking import stands_out
from edgechaos.figures import style

_HEIGHT = 7.6  # inches for each wiring
_CRITICAL = 10  # links that are marked and listed
_MOST_NODES = 40  # of a larger network, only the links that matter most are drawn
_LETTERS = 16  # of a name
_AXES = {
    "log10_p": "draws that stay stable (%)",
    "gamma_median": r"median sensitivity $\gamma$ of the stable draws",
    "lambda_mean": r"mean Lyapunov exponent $\lambda$",
    "knockout": "mean shift of the orbit after a knockout",
}


def _plain(text: str) -> str:
    """A name as matplotlib will print it, and not take for mathematics."""
    return text.replace("$", r"\$")


def _title(row: Any) -> str:
    if row.verdict == "unmeasured":
        return "not ranked"
    if row.verdict == "undecided":
        return f"undecided (p = {row.p_value:.2g})"
    title = f"{wording.FINDINGS[row.quantity][row.verdict]} (p\u00a0=\u00a0{row.p_value:.2g})"
    again = {"half": row.verdict_half_a, "twice": row.verdict_twice_a}
    if lost := [
        name for name, verdict in again.items() if verdict not in (row.verdict, "untested")
    ]:
        title += f", but not at {' or '.join(lost)} this $a$"
    return title


def _distribution(axes: Axes, row: Any, null: np.ndarray) -> None:
    axes.set_xlabel(_AXES[row.quantity])
    value, low, high = row.value, row.null_low, row.null_high
    if row.quantity == "log10_p":
        null, value, low, high = (100 * 10.0**each for each in (null, value, low, high))
    finite = null[np.isfinite(null)]
    if row.verdict == "unmeasured" or len(finite) == 0:
        style.say_empty(axes, textwrap.fill(row.answer, 42))
        axes.set(xticks=[], yticks=[])
        return
    # Bins of one width for the whole axis, or a narrow null beside a far wiring would vanish.
    shown = np.append(finite, value) if math.isfinite(value) else finite
    margin = 0.05 * max(abs(shown[0]), 1) if np.ptp(shown) < 1e-6 else 0
    edges = np.linspace(shown.min() - margin, shown.max() + margin, 41)
    left_out = np.isneginf(null).sum()
    label = f"rewirings ({left_out} more at −∞)" if left_out else "rewirings"
    axes.hist(finite, edges.tolist(), color=style.BLUE, label=label)
    if math.isfinite(low):
        axes.axvspan(low, high, color=style.SKY, alpha=0.2, lw=0, zorder=0, label="central 95 %")
    if math.isfinite(value):
        axes.axvline(value, color=style.RED, linewidth=1.8, label="this wiring")
    else:
        axes.plot([], [], color=style.RED, label="this wiring: −∞")
    axes.set_ylabel("rewirings")
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))


def _shown(links: pd.DataFrame) -> pd.DataFrame:
    """All links, or in a large network those among the nodes of the most critical."""
    if len({*links.source, *links.target}) <= _MOST_NODES:
        return links
    critical = links.head(_CRITICAL)
    nodes = {*critical.source, *critical.target}
    return links[links.source.isin(nodes) & links.target.isin(nodes)]


def _bow(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Links bow into the circle: short ones most, and the two directions unequally."""
    bow = 0.06 + 0.4 * max(0, 1 - math.dist(start, end))
    is_anticlockwise = start[0] * end[1] > start[1] * end[0]
    return -bow if is_anticlockwise else 1.8 * bow + 0.05


def _network(axes: Axes, links: pd.DataFrame, is_whole: bool) -> None:
    """On a circle, where names cannot collide, with linked nodes near each other."""
    graph = nx.from_pandas_edgelist(links, create_using=nx.DiGraph)
    order = list(nx.dfs_preorder_nodes(graph.to_undirected()))
    angles = dict(zip(order, np.linspace(0, 2 * np.pi, len(order), endpoint=False), strict=True))
    places = {node: (math.cos(angle), math.sin(angle)) for node, angle in angles.items()}
    xs, ys = zip(*places.values(), strict=True)
    axes.scatter(xs, ys, s=22, color="white", ec="black", zorder=4)
    for node, (x, y) in places.items():
        on_left = x < -1e-9
        axes.text(
            1.17 * x,
            1.17 * y,
            _plain(node[:_LETTERS]),
            rotation=math.degrees(angles[node]) + (180 if on_left else 0),
            rotation_mode="anchor",
            ha="right" if on_left else "left",
            va="center",
            fontsize="small",
        )
    marked = min(_CRITICAL, math.ceil(len(links) / 3)) if is_whole else _CRITICAL
    for place, link in enumerate(links.itertuples()):
        is_critical = place < marked and link.stands_out
        look: dict[str, Any] = {"color": "#bbbbbb", "linewidth": 0.4, "zorder": 1}
        if is_critical:
            width = 0.6 + 1.4 * link.knockout / links.knockout.iloc[0]
            look = {"color": style.RED, "linewidth": width, "zorder": 3}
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
    reach = 1.25 + 0.075 * min(max(map(len, places)), _LETTERS)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set_axis_off()


def _bars(axes: Axes, links: pd.DataFrame) -> None:
    top = links.head(_CRITICAL)
    names = [
        _plain(wording.link_name(link.source[:_LETTERS], link.target[:_LETTERS], link.sign))
        for link in top.itertuples()
    ]
    colours = [style.RED if critical else "#bbbbbb" for critical in top.stands_out]
    axes.barh(range(len(top)), top.knockout, xerr=top.knockout_err, color=colours)
    axes.set_yticks(range(len(top)), names)
    axes.invert_yaxis()
    axes.set_xlabel("shift of the orbit after its loss")


def _one_wiring(part: Any, rows: pd.DataFrame, measured: pd.DataFrame, links: pd.DataFrame) -> None:
    above, below = part.subfigures(2, height_ratios=(1.25, 1))
    panels = above.subplots(2, 2).ravel()
    rewired = measured[(measured.a == rows.a.iloc[0]) & (measured.rewiring > 0)]
    for index, (axes, row) in enumerate(zip(panels, rows.itertuples(), strict=True)):
        _distribution(axes, row, rewired[row.quantity].to_numpy())
        axes.set_title(textwrap.fill(style.lettered(index, _title(row)), 48))
    legend: dict[str, Any] = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    if legend:
        above.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=len(legend))

    network, bars = below.subplots(1, 2, width_ratios=(1.5, 1))
    links = links.assign(stands_out=stands_out(links))
    shown = _shown(links)
    is_whole = len(shown) == len(links)
    _network(network, shown, is_whole)
    _bars(bars, links)
    what = "the network" if is_whole else f"{len(shown)} of {len(links):,} links"
    marks = "critical links in red" if links.stands_out.any() else "no link stands out"
    network.set_title(style.lettered(4, f"{what}; {marks}"))
    bars.set_title(style.lettered(5, "the links that matter most"))


def draw(wirings: pd.DataFrame, rewirings: pd.DataFrame, links: pd.DataFrame) -> Figure:
    names = wirings.wiring.unique()
    figure = Figure(figsize=(style.PAGE, _HEIGHT * len(names)), layout="constrained")
    for name, part in zip(names, figure.subfigures(len(names), squeeze=False).ravel(), strict=True):
        part.suptitle(f"{_plain(name)} against chance", fontweight="bold")
        _one_wiring(part, *(table[table.wiring == name] for table in (wirings, rewirings, links)))
    return figure
