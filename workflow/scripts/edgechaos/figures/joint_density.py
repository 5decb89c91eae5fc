"""Draws Figure 3: D(λ, γ), with a red rectangle around most networks of small γ."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from edgechaos.analysis.frames import each_case, is_converged, rows_of
from edgechaos.figures import style


def _cells(figure: Figure, axes: Axes, cells: pd.DataFrame) -> None:
    """Draw the cells of D(λ, γ) in colour, on axes that hold them all and λ = 0."""
    x = cells[["lambda_lo", "lambda_hi", "lambda_hi", "lambda_lo"]].to_numpy()
    y = cells[["gamma_lo", "gamma_lo", "gamma_hi", "gamma_hi"]].to_numpy()
    mesh = PolyCollection(
        list(np.stack([x, y], axis=2)),
        array=np.log10(cells.density),
        cmap="viridis",
        edgecolors="face",
        linewidths=0.1,
    )
    axes.add_collection(mesh)
    figure.colorbar(mesh, ax=axes, label=r"$\log_{10} D(\lambda, \gamma)$", pad=0.02)
    axes.axvline(0, color="black", linewidth=0.8)
    left, right = min(x.min(), 0), max(x.max(), 0)
    margin = max(0.01, 0.01 * (right - left))
    axes.set_xlim(left - margin, right + margin)
    pad = 0.15 if style.sensitivity_axis(axes.yaxis, y) else 0.03 * np.ptp(y)
    axes.set_ylim(y.min() - pad * max(-y.min(), 1), y.max() + pad * max(abs(y.max()), 1))


def _rectangle(axes: Axes, box: pd.Series) -> None:
    """Draw a rectangle around most networks of small γ, from their row of small_gamma."""
    if np.isnan(box.gamma_low):
        return
    # On a superstable orbit λ, and even γ, can be −∞. The rectangle then ends at the axis.
    (left, _), (bottom, _) = axes.get_xlim(), axes.get_ylim()
    left, right = np.nan_to_num([box.lambda_low, box.lambda_high], neginf=left)
    bottom, top = np.nan_to_num([box.gamma_low, box.gamma_threshold], neginf=bottom)
    frame = Rectangle((left, bottom), right - left, top - bottom, fill=False, color="red")
    frame.set(linewidth=1.1, zorder=3)
    axes.add_patch(frame)


def draw(
    joint_density: pd.DataFrame,
    small_gamma: pd.DataFrame,
    stable_fraction: pd.DataFrame,
    small: float,
) -> Figure:
    boxes = rows_of(small_gamma, {"small": small}).sort_values("N", kind="stable")
    figure, panels = style.panels(len(boxes), 2.6)
    for index, (axes, (case, box)) in enumerate(zip(panels, each_case(boxes), strict=True)):
        title = style.lettered(index, style.name(case))
        if not is_converged(stable_fraction, case):
            title += f" ({style.UNCONVERGED})"
        axes.set(xlabel=style.LAMBDA, ylabel=r"sensitivity $\gamma$", title=title)
        cells = rows_of(joint_density, case)
        if cells.empty:
            style.say_empty(axes, r"no network with finite $\lambda$ and $\gamma$")
        else:
            _cells(figure, axes, cells)
            _rectangle(axes, box.iloc[0])
    return figure
