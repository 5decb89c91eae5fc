"""Figure 4: Γ and λ during annealing. A line is the median of the runs, and a band their range."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from edgechaos.analysis.edge import EDGE
from edgechaos.analysis.frames import each_case
from edgechaos.figures import style


def draw(annealing_paths: pd.DataFrame) -> Figure:
    paths = annealing_paths.replace([np.inf, -np.inf], np.nan)
    figure, (upper, lower) = style.panels(2, 1.9, columns=1, sharex=True)
    colours = [style.RED, style.BLUE, style.GREEN, style.PURPLE, style.ORANGE]
    lower.axhspan(
        EDGE, 0, color=style.GREY, alpha=0.2, linewidth=0, label=r"$-0.05 \leq \lambda < 0$"
    )
    for index, (case, rows) in enumerate(each_case(paths)):
        colour = colours[index % len(colours)]
        label = f"{style.size(case['N'], case['k'])} (×{rows.replica.nunique()})"
        for axes, column in ((upper, "Gamma"), (lower, "lambda")):
            spread = rows.groupby("step")[column].agg(["min", "median", "max"])
            axes.fill_between(
                spread.index, spread["min"], spread["max"], color=colour, alpha=0.2, linewidth=0
            )
            axes.plot(spread["median"], color=colour, label=label if axes is upper else None)
    for axes in (upper, lower):
        if paths.quenched.any():
            quench = paths.step[paths.quenched].min()
            axes.axvline(
                quench,
                color="black",
                linewidth=0.5,
                linestyle="--",
                label=r"$\beta=\infty$ from here" if axes is lower else None,
            )
        axes.legend(
            loc="lower right",
            bbox_to_anchor=(1, 1),
            borderpad=0,
            fontsize="small",
            ncols=2,
            columnspacing=0.8,
            handlelength=1.2,
        )
    upper.set(ylabel=r"sensitivity $\Gamma$", yscale="log" if paths.Gamma.max() > 0 else "linear")
    lower.set(ylabel=style.LAMBDA, xlabel="annealing step $n$")
    lower.locator_params(axis="x", nbins=4)
    return figure
