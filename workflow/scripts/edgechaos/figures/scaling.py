"""Figure 2: P(λ<0) against N, with the paper's laws fitted."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from edgechaos.analysis.frames import along, rows_of
from edgechaos.figures import style


def points(
    axes: Axes, rows: pd.DataFrame, label: str, look: dict[str, Any], column: str = "log10_p"
) -> None:
    axes.errorbar(
        rows.N, rows[column], rows[f"{column}_err"], linestyle="", label=f"$k={label}$", **look
    )
    failed = rows[~rows.converged]
    if len(failed):
        first = style.UNCONVERGED not in axes.get_legend_handles_labels()[1]
        axes.plot(
            failed.N,
            failed[column],
            "kx",
            markersize=7,
            zorder=3,
            label=style.UNCONVERGED if first else None,
        )
    for row in failed[failed[column].isna()].itertuples():
        bound = getattr(row, "p_stable_upper", np.nan)
        note = f"$k={row.k}$: " + (f"$P$ < {bound:.1e}" if bound < 1 else "not measured")
        axes.text(
            row.N,
            0.02,
            note,
            transform=axes.get_xaxis_transform(),
            rotation=90,
            ha="center",
            color=style.GREY,
        )
        axes.update_datalim([(row.N, 0)], updatey=False)
    if rows.N.nunique() == 1:
        axes.update_datalim([(rows.N.min() + side, 0) for side in (-1, 1)], updatey=False)
    axes.autoscale_view()
    axes.set(xlabel="network size $N$", ylabel=style.LOG_P)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def draw(stable_fraction: pd.DataFrame, scaling: pd.DataFrame, series: dict[str, Any]) -> Figure:
    figure, (axes,) = style.panels(1, 3.1)
    for label, look in style.looks(series).items():
        rows = along(stable_fraction, series[label])
        points(axes, rows, label, look)
        N = np.linspace(rows.N.min(), rows.N.max(), 100)
        for fit in rows_of(scaling, {"series": label}).itertuples():
            line = "-" if fit.law == "quadratic" else "--"
            axes.plot(
                N, fit.c0 + fit.c1 * N + fit.c2 * N**2, line, color=look["color"], linewidth=0.6
            )
    for law in scaling.law.unique():
        axes.plot(
            [],
            [],
            "-" if law == "quadratic" else "--",
            color=style.GREY,
            linewidth=0.6,
            label=f"{law} fit",
        )
    if stable_fraction.log10_p.isna().all():
        axes.set_yticks([])
    axes.legend(labelspacing=0.25)
    return figure
