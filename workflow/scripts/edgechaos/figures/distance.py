"""Draws the distance from the edge against N, and its distribution against N·λ."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from edgechaos.analysis.distance import ALL, GROUPS, SMALL, Group, usable
from edgechaos.analysis.frames import along, each_case, rows_of
from edgechaos.figures import style
from edgechaos.figures.scaling import points

MEAN = r"mean distance, $-\lambda$"
TITLES = {ALL: "all that stay stable", SMALL: r"those of small $\gamma$"}
_NONE = "too few networks\nstay stable"


def plain_log_ticks(axis: Axis) -> None:
    """Write the ticks out, and the more of them the less of a decade the axis spans."""
    low, high = axis.get_view_interval()
    digits = (1, 2, 5) if high > 12 * low else (1, 2, 3, 4, 6)
    axis.set_major_locator(LogLocator(subs=digits))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def logarithmic_sizes(axes: Axes, N: pd.Series) -> None:
    axes.set(xscale="log", xlim=(N.min() / 1.15, N.max() * 1.15))
    plain_log_ticks(axes.xaxis)


def logarithmic_distances(axes: Axes, table: pd.DataFrame, group: Group) -> None:
    """Finish a panel of one group's mean distance against N, with a line of slope −1."""
    measured = table[table[group.column] > 0]
    if measured.empty:
        axes.set_yticks([])
        style.say_empty(axes, _NONE)
        return
    below_all = 0.7 * (measured.N * measured[group.column]).min()
    last = 3 * below_all / measured[group.column].min()  # further on it would stretch the axis
    ends = np.array([measured.N.min(), np.clip(last, measured.N.min(), measured.N.max())])
    axes.plot(ends, below_all / ends, ":", color="black", linewidth=0.8, label="$1/N$")
    axes.set_yscale("log")
    plain_log_ticks(axes.yaxis)


def _means(
    axes: Axes, distances: pd.DataFrame, fits: pd.DataFrame, series: dict[str, Any], group: Group
) -> None:
    fits = fits[fits.points > 2]  # a power fits any two
    for label, look in style.looks(series).items():
        rows = along(distances, series[label])
        points(axes, rows, label, look, group.column)
        N = usable(rows, group).N.to_numpy(float)
        for fit in rows_of(fits, {"series": label, "among": group.name}).itertuples():
            axes.plot(N, fit.factor * N**fit.exponent, color=look["color"], linewidth=0.6)
    axes.set_ylabel(MEAN)
    logarithmic_sizes(axes, distances.N)
    logarithmic_distances(axes, distances, group)


def _distributions(axes: Axes, profiles: pd.DataFrame, sizes: ScalarMappable, scaled: bool) -> None:
    for case, own in each_case(profiles):
        distance = own.distance * case["N"] if scaled else own.distance
        colour = sizes.to_rgba(np.array(case["N"]))
        axes.plot(distance, own.share_beyond, color=colour, linewidth=0.6)
    axes.set_xlabel(r"$-N\lambda$" if scaled else r"$-\lambda$")
    axes.set(ylabel="share that lies deeper", yscale="log", ylim=(0.02, 1), xlim=(0, None))
    plain_log_ticks(axes.yaxis)
    if profiles.empty:
        style.say_empty(axes, _NONE)


def _colours_of(N: pd.Series) -> ScalarMappable:
    colours = ListedColormap(list(style.ordered_colours(range(64)).values()))
    return ScalarMappable(LogNorm(0.95 * N.min(), 1.05 * N.max()), colours)


def draw(
    edge_distance: pd.DataFrame,
    edge_scaling: pd.DataFrame,
    edge_profile: pd.DataFrame,
    series: dict[str, Any],
) -> Figure:
    figure, panels = style.panels(6, 2.5, columns=3)
    sizes = _colours_of(edge_distance.N)
    for row, group in enumerate(GROUPS):
        means, plain, scaled = panels[3 * row : 3 * row + 3]
        profiles = rows_of(edge_profile, {"among": group.name})
        _means(means, edge_distance, edge_scaling, series, group)
        _distributions(plain, profiles, sizes, scaled=False)
        _distributions(scaled, profiles, sizes, scaled=True)
        titles = TITLES[group], "their distribution", r"the same, against $N\lambda$"
        for column, title in enumerate(titles):
            panels[3 * row + column].set_title(style.lettered(3 * row + column, title))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=7)
    bar = figure.colorbar(sizes, ax=panels[2::3], label="network size $N$", aspect=40)
    plain_log_ticks(bar.ax.yaxis)
    return figure
