"""Draws Figure 2: P(λ<0) against N, with the paper's laws fitted."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from edgechaos.analysis.frames import along, rows_of
from edgechaos.figures import style

_LINES = {"linear": "--", "quadratic": "-"}
_PARAMETERS = {"linear": 2, "quadratic": 3}


def _note_unmeasured(axes: Axes, case: Any) -> None:
    """Write words in the place of a point, with the upper bound of P if there is one."""
    bound = getattr(case, "p_stable_upper", np.nan)
    note = f"$P$ < {bound:.1e}" if bound < 1 else "not measured"
    upright: dict[str, Any] = {"rotation": 90, "ha": "center", "color": style.GREY}
    from_bottom = axes.get_xaxis_transform()
    axes.text(case.N, 0.02, f"$k={case.k}$: {note}", transform=from_bottom, **upright)
    axes.update_datalim([(case.N, 0)], updatey=False)


def points(
    axes: Axes, rows: pd.DataFrame, label: str, look: dict[str, Any], column: str = "log10_p"
) -> None:
    """Draw a column against N, with its errors, and cross out cases that did not converge."""
    errors = rows[f"{column}_err"]
    axes.errorbar(rows.N, rows[column], errors, linestyle="", label=f"$k={label}$", **look)
    failed = rows[~rows.converged]
    if len(failed):
        _, in_legend = axes.get_legend_handles_labels()
        cross = None if style.UNCONVERGED in in_legend else style.UNCONVERGED
        axes.plot(failed.N, failed[column], "kx", markersize=7, zorder=3, label=cross)
    for case in failed[failed[column].isna()].itertuples():
        _note_unmeasured(axes, case)
    if rows.N.nunique() == 1:
        axes.update_datalim([(rows.N.min() + side, 0) for side in (-1, 1)], updatey=False)
    axes.autoscale_view()
    axes.set(xlabel="network size $N$", ylabel=style.LOG_P)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def draw(stable_fraction: pd.DataFrame, scaling: pd.DataFrame, series: dict[str, Any]) -> Figure:
    # A curve that has as many parameters as points fits anything.
    scaling = scaling[scaling.points > scaling.law.map(_PARAMETERS)]
    figure, (axes,) = style.panels(1, 3.4)
    for label, look in style.looks(series).items():
        rows = along(stable_fraction, series[label])
        points(axes, rows, label, look)
        N = np.linspace(rows.N.min(), rows.N.max(), 100)
        for fit in rows_of(scaling, {"series": label}).itertuples():
            fitted = fit.c0 + fit.c1 * N + fit.c2 * N**2
            axes.plot(N, fitted, _LINES[fit.law], color=look["color"], linewidth=0.6)
    for law in scaling.law.unique():
        axes.plot([], [], _LINES[law], color=style.GREY, linewidth=0.6, label=f"{law} fit")
    if stable_fraction.log10_p.isna().all():
        axes.set_yticks([])
    figure.legend(loc="outside lower center", ncols=3, labelspacing=0.25, columnspacing=1)
    return figure
