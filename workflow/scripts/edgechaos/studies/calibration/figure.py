"""Draws the estimate of every seed, and the scatter of D(λ) against its quoted error."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.analysis.frames import each_case, rows_of
from edgechaos.figures import style


def _seeds(axes: Axes, seeds: pd.DataFrame) -> None:
    """Draw each seed's P(λ<0), and the independent value if there is one."""
    reference, error = seeds.reference.iloc[0], seeds.reference_err.iloc[0]
    if np.isfinite(reference):
        low, high = np.log10([reference - error, reference + error])
        label = "independent reference"
        axes.axhspan(low, high, color=style.ORANGE, alpha=0.4, linewidth=0, label=label)
        axes.legend(loc="upper right")
    axes.errorbar(
        seeds.replica, seeds.log10_p, seeds.log10_p_err, fmt="o", color=style.BLUE, markersize=2.5
    )
    axes.set(xlabel="seed", ylabel=style.LOG_P)
    axes.locator_params(axis="x", integer=True)
    axes.margins(y=0.2)


def _scatter(axes: Axes, bins: pd.DataFrame) -> None:
    """Draw how D scatters between seeds in each stable bin, and what error they quote."""
    x = (bins.lambda_lo + bins.lambda_hi) / 2
    label = "scatter between seeds"
    axes.plot(x, bins.scatter, "o-", color=style.BLUE, markersize=2.5, label=label)
    axes.plot(x, bins.quoted, "s-", color=style.RED, markersize=2.5, label="quoted error")
    axes.plot(x, -bins.median_offset, "--", color=style.GREY, label="median seed below the mean")
    axes.set(xlabel=style.LAMBDA, ylabel=r"$\log_{10} D(\lambda)$")
    axes.legend()


def draw(calibration: pd.DataFrame, calibration_density: pd.DataFrame) -> Figure:
    cases = list(each_case(calibration))
    figure, panels = style.panels(2 * len(cases), 2.2)
    for index, (case, seeds) in enumerate(cases):
        left, right = 2 * index, 2 * index + 1
        _seeds(panels[left], seeds)
        _scatter(panels[right], rows_of(calibration_density, case))
        for side in (left, right):
            panels[side].set_title(style.lettered(side, style.size(case["N"], case["k"])))
    return figure
