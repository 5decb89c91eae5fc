"""How rare a value of each observable is: the share of networks at or beyond it."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.analysis.frames import each_case, rows_of
from edgechaos.figures import style

_SYMBOLS = {"lambda": style.LAMBDA, "gamma": r"sensitivity $\gamma$", "a function": "observable"}


def _tail(axes: Axes, tails: pd.DataFrame, rare_density: pd.DataFrame) -> None:
    """Draw one tail at each of its sizes."""
    for (case, row), look in zip(each_case(tails), style.each_look(), strict=False):
        bins, label = rows_of(rare_density, case), style.name(case)
        if not row.converged.item():
            label += f" ({style.UNCONVERGED})"
        if len(bins):
            axes.errorbar(
                bins.threshold, bins.log10_p, bins.log10_p_err, markersize=2.5, label=label, **look
            )
    asked = tails.iloc[0]
    axes.axvline(asked.threshold, color="black", linewidth=0.6, linestyle="--", label="threshold")
    axes.set_xlabel(_SYMBOLS.get(asked.observable) or style.plain(asked.observable))
    axes.set_ylabel(rf"$\log_{{10}}$ of the share at or {asked.side}")
    axes.legend(loc="lower right" if asked.side == "below" else "lower left")


def draw(rarity: pd.DataFrame, rare_density: pd.DataFrame) -> Figure:
    tails = rarity.groupby("variant", sort=False)
    figure, panels = style.panels(len(tails), 2.6)
    for index, (axes, (name, rows)) in enumerate(zip(panels, tails, strict=True)):
        _tail(axes, rows, rare_density)
        if len(tails) > 1:
            axes.set_title(style.lettered(index, name))
    return figure
