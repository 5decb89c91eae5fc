"""Draws Figure 3: D(λ, γ), with a red rectangle around most networks of small γ."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from edgechaos.analysis.frames import each_case, is_converged, rows_of
from edgechaos.figures import style

_STABLE_ROOM = 0.7  # the share of each axis that stable networks get, if the others would take more
_LARGE_GAMMA = 5  # few stable networks have more


def _squeeze(axis: Any, low: float, knee: float, high: float, logarithmic: bool = False) -> None:
    """Compress the part of an axis above ``knee``, so that the part below has most of the room."""
    if not low < knee < high or knee - low > _STABLE_ROOM * (high - low):
        return
    above = np.geomspace(knee, high, 200) if logarithmic else np.linspace(knee, high, 200)
    values, places = np.append(low, above), np.append(0, np.linspace(_STABLE_ROOM, 1, 200))
    scale = partial(np.interp, xp=values, fp=places), partial(np.interp, xp=places, fp=values)
    getattr(axis.axes, f"set_{axis.axis_name}scale")("function", functions=scale)
    upper = (
        [30, 300, 3000] if logarithmic else MaxNLocator(2, steps=[1, 2, 5]).tick_values(knee, high)
    )
    lower = MaxNLocator(6 if logarithmic else 4, steps=[1, 2, 5]).tick_values(low, knee)
    ticks = [x for x in lower if low <= x <= knee + 1e-9] + [x for x in upper if knee < x <= high]
    axis.set_ticks(ticks, [f"{round(x, 9):zg}".replace("-", "−") for x in ticks])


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
    axes.set_ylim(y.min() - 0.15, y.max() + 0.03 * np.ptp(y))
    _squeeze(axes.xaxis, left - margin, 0, right + margin)
    _squeeze(axes.yaxis, y.min() - 0.15, _LARGE_GAMMA, axes.get_ylim()[1], logarithmic=True)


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
    robust_density: pd.DataFrame | None = None,
) -> Figure:
    if robust_density is not None:  # the same, with the tail of γ
        joint_density = robust_density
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
