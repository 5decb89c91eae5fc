"""A description as one figure. A mutant stands beside its wild type."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure, SubFigure

from edgechaos.comparison.wording import number
from edgechaos.description.result import CRITICAL, Description
from edgechaos.description.wording import both, kind_of, percent, shifts
from edgechaos.figures import collection, style
from edgechaos.models.maps.sparse.endings import NEAR

_ATTRACTORS, _COLUMNS, _BARS, _STEPS = 8, 45, 12, 24  # that are shown
_ACTIVITY = LinearSegmentedColormap.from_list("activity", ["#f2f2f2", style.SKY, "#003a5c"])
_MEASURES = ["one step", "one step,\ninputs not flipped", "long run"]
_OF_MANY = {
    "derrida": "one step",
    "derrida_regulated": "inputs not flipped",
    "damage": "long run",
    "lambda_mean": "under the map",
}
_SHARES = {
    "fixed_point": ("fixed point", style.BLUE),
    "cycle": ("cycle", style.SKY),
    "marginal": ("marginal", style.ORANGE),
    "chaos": ("chaos", style.RED),
    "escaped": ("escaped", style.GREY),
}


def _names(nodes: Iterable[str]) -> list[str]:
    return list(style.short_names(nodes).values())


def _label(described: Description) -> str:
    return style.plain(described.short_label)


def _colour(described: Description) -> str:
    return style.RED if described.fixed else "black"


def _flips(axes: Axes, described: Description) -> None:
    sides = both(described)
    for place, each in enumerate(sides):
        y = np.arange(len(_MEASURES)) + 0.25 * (place - (len(sides) - 1) / 2)
        look: dict[str, Any] = {
            "color": _colour(each),
            "marker": "os"[place],
            "linestyle": "",
            "clip_on": False,
        }
        axes.errorbar(each.regime.value, y, xerr=each.regime.value_err, label=_label(each), **look)
    largest = np.nanmax([1, *(value for each in sides for value in each.regime.value)])
    if largest > 4:
        axes.set_xscale("symlog", linthresh=1, linscale=1)
        axes.xaxis.set_major_formatter("{x:g}")
    # Only one step has an edge.
    axes.fill_between(CRITICAL, -0.5, 1.5, color=style.SKY, alpha=0.3, lw=0, label="the edge")
    axes.set_yticks(range(len(_MEASURES)), _MEASURES)
    axes.set(xlim=(0, 1.3 * largest), ylim=(len(_MEASURES) - 0.5, -1.2))
    axes.set_xlabel("nodes that differ after one is flipped")
    axes.legend(loc="upper left", ncols=3, columnspacing=1, handletextpad=0.4, handlelength=1)


def _scan(described: Description) -> pd.DataFrame:
    return described.regime if described.gains is None else described.gains


def _exponents(axes: Axes, described: Description) -> None:
    gains = sorted(set(_scan(described).a))
    for each, marker in zip(both(described), "os", strict=False):
        rows = _scan(each).query("quantity == 'lambda_mean'").sort_values("a")
        finite = np.isfinite(rows.value)
        label = _label(each) + ("" if finite.all() else " (−∞ or none is not drawn)")
        look: dict[str, Any] = {"color": _colour(each), "marker": marker, "label": label}
        axes.errorbar(range(len(gains)), rows.value.where(finite), rows.value_err, **look)
    axes.axhline(0, color=style.SKY, zorder=0, label="the edge")
    axes.set_xticks(range(len(gains)), [f"{a:g}" for a in gains])
    axes.set(xlabel="$a$", ylabel=r"mean $\lambda$", xlim=(-0.5, len(gains) - 0.5))
    axes.legend()


def _shares(axes: Axes, described: Description) -> None:
    shares = _scan(described).pivot(index="a", columns="quantity", values="value")
    places, below = range(len(shares)), np.zeros(len(shares))
    for kind, (label, colour) in _SHARES.items():
        if (heights := 100 * shares[f"share_{kind}"].to_numpy()).any():
            axes.bar(places, heights, bottom=below, color=colour, label=label)
            below += heights
    axes.set_xticks(places, [f"{a:g}" for a in shares.index])
    axes.set(xlabel="$a$", ylabel="draws (%)", ylim=(0, 140), yticks=range(0, 101, 25))
    axes.set_xlim(-0.6, len(shares) - 0.4)
    axes.legend(loc="upper left", ncols=2, columnspacing=0.6, handlelength=0.8, borderaxespad=0)


def _bars(axes: Axes, described: Description) -> None:
    top = described.nodes.head(_BARS)
    for shift, state, colour in ((-0.2, "off", style.GREY), (0.2, "on", style.GREEN)):
        y, errors = np.arange(len(top)) + shift, top[f"{state}_err"]
        axes.barh(y, top[state], 0.4, xerr=errors, color=colour, label=f"held {state}")
    axes.set_yticks(range(len(top)), _names(top.node))
    axes.set(ylim=(len(top) - 0.4, -1.8), xlabel="other nodes that end differently")
    axes.set_xlim(left=0)
    axes.legend(loc="upper left", ncols=2, columnspacing=1, handlelength=0.8, borderaxespad=0)


def _shown(described: Description) -> tuple[pd.DataFrame, list[str]]:
    """Return the activities in the largest attractors, and a label for each of those."""
    sides = both(described)
    rows, labels = [], []
    for each in sides:
        for row in each.attractors.head(_ATTRACTORS // len(sides)).itertuples():
            rows.append(each.activity_in(row.attractor))
            whose = f"{_label(each)}: " if len(sides) > 1 else ""
            labels.append(f"{whose}{kind_of(row)}, {percent(row.basin)}")
    return pd.DataFrame(rows), labels


def _attractors(part: SubFigure, described: Description, letter: int) -> None:
    axes, (activity, labels) = part.subplots(), _shown(described)
    title, total = "where it settles", sum(len(each.attractors) for each in both(described))
    if activity.empty:
        axes.set(title=style.lettered(letter, title), xticks=[], yticks=[])
        style.say_empty(axes, "no start settled")
        return
    if len(labels) < total:
        title += f": {len(labels)} of {total:,}"
    if activity.shape[1] > _COLUMNS:
        title += f"; the {_COLUMNS} of {activity.shape[1]:,} nodes that differ most"
        first = [*described.fixed, *(shifts(described).node if described.wild_type else [])]
        varied = activity.std(ddof=0).sort_values(ascending=False, kind="stable").index
        activity = activity[list(dict.fromkeys([*first, *varied]))[:_COLUMNS]]
    # Nodes that behave alike stand together.
    cells = _cells(axes, activity.iloc[:, np.lexsort(-activity.to_numpy()[::-1])], labels)
    part.colorbar(cells, ax=axes, label="time on", ticks=[0, 0.5, 1], aspect=8, pad=0.02)
    if intact := described.wild_type:
        for label in axes.get_yticklabels()[min(len(intact.attractors), _ATTRACTORS // 2) :]:
            label.set_color(style.RED)
    axes.set_title(style.lettered(letter, title))


def _cells(axes: Axes, activity: pd.DataFrame, labels: list[str]) -> Any:
    """Draw a cell for each node in each row."""
    cells = axes.pcolormesh(activity, cmap=_ACTIVITY, vmin=0, vmax=1, ec="white", linewidth=0.5)
    names = _names(activity.columns)
    axes.set_xticks(np.arange(activity.shape[1]) + 0.5, names, rotation=90, fontsize="small")
    axes.set_yticks(np.arange(len(labels)) + 0.5, labels)
    axes.invert_yaxis()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return cells


def _largest_cycle(described: Description) -> pd.DataFrame:
    """Return a row for each step of the cycle with the largest basin, or none."""
    if described.cycles is None or described.cycles.empty:
        return pd.DataFrame()
    own = described.cycles[described.cycles.attractor == described.cycles.attractor.iloc[0]]
    return own.pivot(index="step", columns="node", values="state")


def _cycle(axes: Axes, states: pd.DataFrame, title: str) -> None:
    """Draw the nodes that change along a cycle, in the order in which they turn on."""
    moving = states.loc[:, states.nunique() > 1]
    turns_on = (moving > np.roll(moving, 1, axis=0)).idxmax().sort_values(kind="stable")
    shown = moving[turns_on.index[:_COLUMNS]].head(_STEPS)
    _cells(axes, shown, [str(step) for step in shown.index])
    title += f": {shown.shape[1]} of the {moving.shape[1]} nodes that change" * (
        shown.shape[1] < moving.shape[1]
    )
    title += f", first {_STEPS} of {len(states):,} steps" * (len(states) > _STEPS)
    axes.set(title=title, ylabel="step")


def draw(described: Description, heading: str) -> Figure:
    rows = max(len(_shown(described)[1]), 3)
    longest = max(map(len, _names(described.nodes.node)))
    cycles = [(x, states) for x in both(described) if len(states := _largest_cycle(x))]
    heights = [2.7, 0.5 + 0.2 * rows + 0.06 * longest]
    heights += [0.5 + 0.13 * min(len(states), _STEPS) + 0.06 * longest for _, states in cycles]
    figure = Figure(figsize=(style.PAGE, 0.3 + sum(heights)), layout="constrained")
    figure.suptitle(style.plain(heading), fontweight="bold", wrap=True)
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)
    above, below, *rest = parts.ravel()
    whose = f", with {_label(described)}" if described.wild_type else ""
    if "a" in described.regime:
        gain = f" at $a={described.regime.a[0]:g}$"
        panels = {
            "where it is": _exponents,
            f"how it ends{whose}": _shares,
            f"what matters{gain}{whose.replace(' ', chr(10), 1)}": _bars,
        }
    else:
        panels = {"where it is": _flips, f"which genes matter{whose}": _bars}
    for letter, (axes, title) in enumerate(
        zip(above.subplots(1, len(panels)), panels, strict=True)
    ):
        panels[title](axes, described)
        axes.set_title(style.lettered(letter, title))
    _attractors(below, described, len(panels))
    for letter, (part, (each, states)) in enumerate(
        zip(rest, cycles, strict=True), len(panels) + 1
    ):
        title = "the cycle with the largest basin" + f", {_label(each)}" * bool(described.wild_type)
        _cycle(part.subplots(), states, style.lettered(letter, title))
    return figure


def draw_many(regime: pd.DataFrame) -> Figure:
    """Draw where each of many models is."""
    names = list(regime.wiring.unique())
    shown = {name: words for name, words in _OF_MANY.items() if name in set(regime.quantity)}
    figure, panels = collection.panels(names, 1, len(shown))
    for index, (axes, (quantity, words)) in enumerate(zip(panels[0], shown.items(), strict=True)):
        rows = regime[regime.quantity == quantity].set_index("wiring")
        rows = collection.lines(names, rows, by=rows.value)
        low, high = rows.value - rows.value_err, rows.value + rows.value_err
        axes.hlines(rows.y, low, high, color="black", linewidth=0.5)
        axes.scatter(rows.value, rows.y, rows["size"], "black", lw=0, zorder=3)
        of_map = quantity == "lambda_mean"
        if quantity != "damage":
            edge = (-NEAR, NEAR) if of_map else CRITICAL
            axes.axvspan(*edge, color=style.SKY, alpha=0.3, lw=0)
        if not of_map:
            collection.spread_out(axes, rows.value)
        axes.set_xlabel(rf"mean $\lambda$ at $a={rows.a.iloc[0]:g}$" if of_map else quantity)
        axes.set_title(f"{style.lettered(index, words)}\nmedian {number(rows.value.median())}")
    models = ", or ".join(regime.model.unique())
    figure.suptitle(
        f"{len(names)} models, each under {models}. The edge is blue", weight="bold", wrap=True
    )
    return figure
