"""Estimates side by side: a row for each item, and a colour for each size."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from edgechaos.figures import style


def dots(axes: Axes, rows: pd.DataFrame, items: list[str], sizes: list[tuple[int, int]]) -> None:
    """``rows`` has N, k, item, value and error."""
    for index, ((N, k), look) in enumerate(style.looks(sizes).items()):
        own = rows[(rows.N == N) & (rows.k == k)]
        offset = 0.6 * ((index + 0.5) / len(sizes) - 0.5)  # within the item's row
        y = np.array([items.index(item) for item in own.item]) + offset
        label = style.size(N, k)
        axes.errorbar(own.value, y, xerr=own.error, linestyle="", label=label, markersize=3, **look)
    axes.set_yticks(range(len(items)), items)
    axes.set_ylim(len(items) - 0.5, -0.5)
    axes.set_yticks([row + 0.5 for row in range(len(items) - 1)], minor=True)
    axes.tick_params(axis="y", which="both", length=0)
    axes.grid(axis="y", which="minor", color="#e5e5e5", linewidth=0.5)


def sizes_in(table: pd.DataFrame) -> list[tuple[int, int]]:
    """Each (N, k) of the table, once."""
    return sorted(set(zip(table.N, table.k, strict=True)))
