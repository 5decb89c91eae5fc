"""Draws Figure 1: D(λ), with a panel for each k."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.analysis.frames import along, rows_of
from edgechaos.analysis.reweighting import SOLID
from edgechaos.figures import style


def curve(axes: Axes, bins: pd.DataFrame, **line: Any) -> None:
    """Draw D(λ), dotted where it rests on one or two replicas, with gaps at unmeasured bins."""
    x, y = (bins.lambda_lo + bins.lambda_hi) / 2, bins.density
    # A bin that one replica alone has seen has no error on this scale. It gets a factor of ten.
    factor = 10 ** bins.log10_density_err.fillna(1)
    axes.fill_between(x, y / factor, y * factor, color=line["color"], alpha=0.22, linewidth=0)
    axes.plot(x, y, color=line["color"], linestyle=":", linewidth=0.9)
    axes.plot(x, y.where(bins.effective_replicas >= SOLID), **line)
    alone = y.notna() & y.shift(1).isna() & y.shift(-1).isna()
    axes.plot(x[alone], y[alone], ".", color=line["color"], markersize=4)


def draw(density: pd.DataFrame, stable_fraction: pd.DataFrame, series: dict[str, Any]) -> Figure:
    # The paper draws no densities for k = N − 1, so they appear only if there are no others.
    shown = {k: sizes for k, sizes in series.items() if k != "N-1"} or series
    figure, panels = style.panels(len(shown), 2.7)
    colours = style.ordered_colours(N for sizes in shown.values() for N, _ in sizes)
    for index, (axes, (k, sizes)) in enumerate(zip(panels, shown.items(), strict=True)):
        for case in along(stable_fraction, sizes).itertuples():
            label, line = f"$N={case.N}$", "-"
            if not case.converged:
                label, line = f"{label} ({style.UNCONVERGED})", "--"
            bins = rows_of(density, {"N": case.N, "k": case.k, "wiring": case.wiring})
            curve(axes, bins, color=colours[case.N], label=label, linestyle=line)
        axes.axvline(0, color="black", linewidth=0.5)
        if np.isfinite(along(density, sizes).density).any():
            axes.set_yscale("log")
        else:
            style.say_empty(axes, "nothing was measured in the window")
        axes.set(
            xlabel=style.LAMBDA,
            ylabel=r"density $D(\lambda)$",
            title=style.lettered(index, f"$k={k}$"),
        )
        axes.legend(labelspacing=0.25)
    return figure
