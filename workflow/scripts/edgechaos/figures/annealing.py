"""Draws Figure 4: Γ and λ during annealing, as the median of the runs and their range."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.analysis.edge import EDGE
from edgechaos.analysis.frames import each_case
from edgechaos.figures import style

_COLOURS = (style.RED, style.BLUE, style.GREEN, style.PURPLE, style.ORANGE)


def _runs(axes: Axes, paths: pd.DataFrame, column: str, colour: str, label: str | None) -> None:
    """Draw the median and range of the runs, with a gap where these are not finite."""
    spread = paths.groupby("step")[column].agg(["min", "median", "max"])
    spread = spread.replace([np.inf, -np.inf], np.nan)
    least, most = spread["min"], spread["max"]
    axes.fill_between(spread.index, least, most, color=colour, alpha=0.2, linewidth=0)
    axes.plot(spread["median"], color=colour, label=label)


def _legend_above(axes: Axes) -> None:
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        borderpad=0,
        fontsize="small",
        ncols=2,
        columnspacing=0.8,
        handlelength=1.2,
    )


def draw(annealing_paths: pd.DataFrame) -> Figure:
    paths = annealing_paths
    figure, (upper, lower) = style.panels(2, 1.9, columns=1, sharex=True)
    edge = r"$-0.05 \leq \lambda < 0$"
    lower.axhspan(EDGE, 0, color=style.GREY, alpha=0.2, linewidth=0, label=edge)
    for (case, rows), colour in zip(each_case(paths), cycle(_COLOURS)):
        label = f"{style.size(case['N'], case['k'])} (×{rows.replica.nunique()})"
        _runs(upper, rows, "Gamma", colour, label)
        _runs(lower, rows, "lambda", colour, label=None)
    if paths.quenched.any():
        quench = paths.step[paths.quenched].min()
        for axes, note in ((upper, None), (lower, r"$\beta=\infty$ from here")):
            axes.axvline(quench, color="black", linewidth=0.5, linestyle="--", label=note)
    if superstable := np.isneginf(paths["lambda"]).mean():
        note = rf"not shown: $\lambda=-\infty$ in {superstable:.0%} of the steps"
        lower.text(0.02, 0.03, note, transform=lower.transAxes, fontsize="small")
    _legend_above(upper)
    _legend_above(lower)
    positive = paths.Gamma.between(0, np.inf, inclusive="neither").any()  # ∞ if an orbit escapes
    upper.set(ylabel=r"sensitivity $\Gamma$", yscale="log" if positive else "linear")
    lower.set(ylabel=style.LAMBDA, xlabel="annealing step $n$")
    lower.set_xscale("symlog", linthresh=10, linscale=0.3)  # the descent is over early
    lower.set_xlim(0, paths.step.max())
    return figure
