"""Gives all figures one look, and holds the parts that they share.

They have journal widths, and colours that are safe for colour-blind readers.
"""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.models.maps.prior import RANDOM

COLUMN, PAGE = 3.4, 7.0  # inches
# Okabe and Ito's palette
BLUE = "#0072b2"
RED = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"
GREY = "#777777"
FAINT = "#bbbbbb"
LAMBDA = r"Lyapunov exponent $\lambda$"
LOG_P = r"$\log_{10} P(\lambda<0)$"
UNCONVERGED = "not converged"
_LETTERS = 28  # of a name
_GAMMA_TICKS = (-1000, -300, -100, -30, -10, -3, -1, 0, 1, 3, 10, 30, 100, 300, 1000, 3000)


def apply(font_size: float) -> None:
    """Make this look matplotlib's default."""
    mpl.rcParams.update(
        {
            "font.size": font_size,
            "axes.titlesize": "medium",
            "axes.titlelocation": "left",
            "axes.linewidth": 0.6,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "lines.linewidth": 1.0,
            "lines.markersize": 3.5,
            "errorbar.capsize": 1.5,
            "legend.frameon": False,
            "legend.fontsize": 0.9 * font_size,
            "pdf.fonttype": 42,  # journals refuse Type 3
        }
    )


def panels(
    count: int, height: float, columns: int = 2, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Make panels of that height in inches: a column wide if there is one, and else a page."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(COLUMN if columns == 1 else PAGE, rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).ravel())
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def lettered(index: int, text: str) -> str:
    """Return the title of a panel, with its letter."""
    return f"({chr(ord('a') + index % 26)}) {text}"


def plain(text: str) -> str:
    """Escape a name that matplotlib would take for mathematics."""
    return text.replace("$", r"\$")


def short_names(names: Iterable[str]) -> dict[str, str]:
    """Shorten each long name in its middle, unless it would then look like another."""
    cut = {
        x: x if len(x) <= _LETTERS else f"{x[: _LETTERS // 2]}…{x[1 - _LETTERS // 2 :]}"
        for x in names
    }
    counts = Counter(cut.values())
    return {name: plain(name if counts[short] > 1 else short) for name, short in cut.items()}


def size(N: Any, k: Any) -> str:
    return f"$N={N}$, $k={k}$"


def name(case: Any) -> str:
    """Return a case's size, or its wiring's name."""
    return size(case["N"], case["k"]) if case["wiring"] == RANDOM else str(case["wiring"])


def each_look() -> Iterator[dict[str, Any]]:
    """Yield pairs of a colour and a marker, without end."""
    colours = cycle((RED, ORANGE, GREEN, BLUE, PURPLE, SKY, GREY, "black"))
    for colour, marker in zip(colours, cycle("os^Dv<>PX")):
        yield {"color": colour, "marker": marker}


def looks(keys: Iterable[Any]) -> dict[Any, dict[str, Any]]:
    """Return a colour and a marker for each key."""
    return dict(zip(keys, each_look(), strict=False))


def ordered_colours(values: Iterable[int]) -> dict[int, Any]:
    """Colour the values, from dark for the least to light for the greatest."""
    ordered = sorted(set(values))
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.88, len(ordered)))
    return dict(zip(ordered, colours, strict=True))


def say_empty(axes: Axes, why: str) -> None:
    """Write in a panel why it has nothing to show."""
    axes.text(0.5, 0.5, why, transform=axes.transAxes, ha="center", va="center", color=GREY)


def state_model(figure: Figure, table: Any, formula: str | None) -> None:
    """Head a figure that has no heading with the map, a and ε, as far as its cases share them."""
    if figure.get_suptitle() or table.empty:
        return
    lines = []
    one_point = len(table[["a", "epsilon"]].drop_duplicates()) == 1
    if formula and (one_point or (table.variant == "base").all()):  # a variant may have its own
        lines.append(textwrap.fill(f"G = {formula}", round(13 * figure.get_figwidth())))
    if one_point:
        lines.append(r"$a={a:g}$, $\epsilon={epsilon:g}$".format(**table.iloc[0]))
    if lines:
        figure.suptitle("\n".join(lines), x=0.99, ha="right", fontsize="medium", color=GREY)


def sensitivity_axis(axis: Any, values: Any) -> bool:
    """Make the axis even in asinh γ if γ spans hundreds, and return whether it does."""
    values = np.asarray(values, float)
    values = values[np.isfinite(values)]
    if len(values) == 0 or np.ptp(values) <= 10:
        return False
    getattr(axis.axes, f"set_{axis.axis_name}scale")("asinh")
    ticks = [tick for tick in _GAMMA_TICKS if values.min() - 0.15 <= tick <= values.max()]
    axis.set_ticks(ticks, [str(tick).replace("-", "−") for tick in ticks])
    axis.set_ticks([], minor=True)
    return True


def dots(axes: Axes, rows: pd.DataFrame, items: list[str], sizes: list[tuple[int, int]]) -> None:
    """Draw estimates side by side, with a row for each item and a colour for each size.

    ``rows`` has N, k, item, value and error.
    """
    for index, ((N, k), look) in enumerate(looks(sizes).items()):
        own = rows[(rows.N == N) & (rows.k == k)]
        offset = 0.6 * ((index + 0.5) / len(sizes) - 0.5)  # within the item's row
        y = np.array([items.index(item) for item in own.item]) + offset
        label = size(N, k)
        axes.errorbar(own.value, y, xerr=own.error, linestyle="", label=label, markersize=3, **look)
    axes.set_yticks(range(len(items)), items)
    axes.set_ylim(len(items) - 0.5, -0.5)
    axes.set_yticks([row + 0.5 for row in range(len(items) - 1)], minor=True)
    axes.tick_params(axis="y", which="both", length=0)
    axes.grid(axis="y", which="minor", color="#e5e5e5", linewidth=0.5)


def sizes_in(table: pd.DataFrame) -> list[tuple[int, int]]:
    """Return each (N, k) of the table, once."""
    return sorted(set(zip(table.N, table.k, strict=True)))
