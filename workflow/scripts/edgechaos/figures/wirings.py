"""Each wiring beside its null model: D(λ), and how γ is distributed."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.analysis.frames import rows_of
from edgechaos.figures import style
from edgechaos.figures.density import curve


def _finish(axes: Axes, index: int, answer: str, own: float) -> None:
    if np.isfinite(own):
        axes.axvline(own, color="black", linestyle="--", label="the file's own weights")
    axes.set_title(textwrap.fill(style.lettered(index, answer), 44))
    axes.legend(frameon=True, edgecolor="none", framealpha=0.9)


def draw(density: pd.DataFrame, networks: pd.DataFrame, wirings: pd.DataFrame) -> Figure:
    names = wirings.wiring.unique()
    figure, panels = style.panels(2 * len(names), 3.1)
    for index, name in enumerate(names):
        left, right = panels[2 * index : 2 * index + 2]
        rows: Any = rows_of(wirings, {"wiring": name}).set_index("quantity")
        stable = rows.verdict["gamma_median"] != "unmeasured"
        for wiring, colour in ((name, style.RED), (f"{name}_rewired", style.BLUE)):
            curve(left, rows_of(density, {"wiring": wiring}), color=colour, label=wiring)
            own = rows_of(networks, {"wiring": wiring}).dropna(subset="gamma").sort_values("gamma")
            own = own[own["lambda"] < 0] if stable else own
            shares = own.mass.cumsum() / own.mass.sum()
            right.plot(own.gamma, shares, color=colour, label=wiring, drawstyle="steps-post")
        left.axvline(0, color="black", linewidth=0.5)
        left.set(xlabel=style.LAMBDA, ylabel=r"density $D(\lambda)$")
        if rows_of(density, {"wiring": name}).density.max() > 0:
            left.set_yscale("log")
        among = "stable" if stable else "all"
        right.set(xlabel=r"sensitivity $\gamma$", ylabel=f"share of {among} networks")
        if stable:  # a few that settle late have a γ of hundreds
            pair = networks[networks.wiring.isin([name, f"{name}_rewired"])]
            style.sensitivity_axis(
                right.xaxis, [*pair.gamma[pair["lambda"] < 0], rows.own["gamma_median"]]
            )
        _finish(left, 2 * index, rows.answer["log10_p"], rows.own["lambda_mean"])
        _finish(right, 2 * index + 1, rows.answer["gamma_median"], rows.own["gamma_median"])
    return figure
