"""Figure 3: D(λ, γ), with a red rectangle around most networks of small γ."""

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from edgechaos.analysis.frames import each_case, is_converged, rows_of
from edgechaos.figures import style


def draw(
    joint_density: pd.DataFrame,
    small_gamma: pd.DataFrame,
    stable_fraction: pd.DataFrame,
    small: float,
) -> Figure:
    cases = list(each_case(small_gamma[small_gamma.small == small]))
    figure, panels = style.panels(len(cases), 2.6)
    for index, (axes, (case, region)) in enumerate(
        zip(panels, sorted(cases, key=lambda c: c[0]["N"]), strict=True)
    ):
        flag = "" if is_converged(stable_fraction, case) else f" ({style.UNCONVERGED})"
        title = style.lettered(index, style.name(case) + flag)
        axes.set(xlabel=style.LAMBDA, ylabel=r"sensitivity $\gamma$", title=title)
        cells = rows_of(joint_density, case)
        if cells.empty:
            style.say_empty(axes, r"no finite $\gamma$")
            continue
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
        box = region.iloc[0]
        if np.isfinite(box.gamma_low):
            corner, width = (box.lambda_low, box.gamma_low), box.lambda_high - box.lambda_low
            axes.add_patch(
                Rectangle(
                    corner,
                    width,
                    box.gamma_threshold - box.gamma_low,
                    fill=False,
                    color="red",
                    linewidth=1.1,
                    zorder=3,
                )
            )
        pad = 0.15 if style.sensitivity_axis(axes.yaxis, y) else 0.03 * np.ptp(y)
        axes.set_xlim(min(x.min(), 0) - 0.01, max(x.max(), 0) + 0.01)
        axes.set_ylim(y.min() - pad, y.max() + pad * max(abs(y.max()), 1))
    return figure
