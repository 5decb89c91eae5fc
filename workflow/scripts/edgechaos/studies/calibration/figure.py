"""The estimate of every seed, and the scatter of D(λ) between seeds against its quoted error."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from edgechaos.analysis.frames import each_case, rows_of
from edgechaos.figures import style


def draw(calibration: pd.DataFrame, calibration_density: pd.DataFrame) -> Figure:
    cases = list(each_case(calibration))
    figure, panels = style.panels(2 * len(cases), 2.2)
    for index, (case, seeds) in enumerate(cases):
        left, right = panels[2 * index : 2 * index + 2]
        name, first = style.size(case["N"], case["k"]), seeds.iloc[0]
        if np.isfinite(first.reference):
            band = np.log10(first.reference + np.array([-1, 1]) * first.reference_err)
            left.axhspan(
                *band, color=style.ORANGE, alpha=0.4, linewidth=0, label="independent reference"
            )
            left.legend(loc="upper right")
        left.errorbar(
            seeds.replica,
            seeds.log10_p,
            seeds.log10_p_err,
            fmt="o",
            color=style.BLUE,
            markersize=2.5,
        )
        left.set(xlabel="seed", ylabel=style.LOG_P, title=style.lettered(2 * index, name))
        left.margins(y=0.2)
        bins = rows_of(calibration_density, case)
        x = (bins.lambda_lo + bins.lambda_hi) / 2
        right.plot(
            x, bins.scatter, "o-", color=style.BLUE, markersize=2.5, label="scatter between seeds"
        )
        right.plot(x, bins.quoted, "s-", color=style.RED, markersize=2.5, label="quoted error")
        right.plot(
            x, -bins.median_offset, "--", color=style.GREY, label="median seed below the mean"
        )
        right.set(
            xlabel=style.LAMBDA,
            ylabel=r"$\log_{10} D(\lambda)$",
            title=style.lettered(2 * index + 1, name),
        )
        right.legend()
    return figure
