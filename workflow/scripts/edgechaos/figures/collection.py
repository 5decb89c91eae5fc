"""A value for each of many networks, in panels that stay readable from two networks to hundreds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.figures import style

_NAMED = 40  # networks. More have no room for their names, so each panel sorts them by itself


def panels(names: Sequence[str], rows: int, columns: int) -> tuple[Figure, np.ndarray]:
    """Make ``rows`` by ``columns`` panels, each with a line for every network."""
    is_named = len(names) <= _NAMED
    height = 1.0 + 0.13 * max(len(names), 4) if is_named else 3.4
    labels = list(style.short_names(names).values())
    width = style.PAGE + (0.05 * max(map(len, labels)) if is_named else 0)
    figure = Figure(figsize=(width, 0.7 + rows * height), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, sharey=True)
    first = grid[0, 0]
    first.set_ylim(len(names) - 0.4, -0.6)
    first.set_yticks(range(len(names)) if is_named else [], labels if is_named else [])
    for axes in grid[:, 0]:
        axes.set_ylabel("" if is_named else f"{len(names)} networks, sorted in each panel")
    for axes in grid.ravel():
        axes.tick_params(axis="y", length=0, labelsize="small")
        axes.grid(axis="y", color="#eeeeee", linewidth=0.5)
        axes.set_axisbelow(True)
    return figure, grid


def lines(names: Sequence[str], rows: pd.DataFrame, by: pd.Series) -> pd.DataFrame:
    """Add the ``y`` and the marker ``size`` to rows that are indexed by network."""
    if len(names) <= _NAMED:
        return rows.assign(y=[names.index(name) for name in rows.index], size=12)
    order = by.sort_values(kind="stable").index
    return rows.loc[order].assign(y=range(len(rows)), size=max(600 / len(names), 2))


def spread_out(axes: Axes, values: pd.Series) -> None:
    """Make the axis logarithmic above 0.1, if these counts of nodes range widely."""
    if values.max() > 4:
        axes.set_xscale("symlog", linthresh=0.1, linscale=0.5)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlim(-0.02, 1.5 * values.max())
