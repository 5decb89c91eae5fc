"""Draws the mean λ of robust networks, and their share at the edge, against their rarity."""

import pandas as pd
from matplotlib.figure import Figure

from edgechaos.analysis.average import FEWEST_NETWORKS
from edgechaos.analysis.edge import EDGE
from edgechaos.analysis.frames import each_case
from edgechaos.figures import style


def draw(robustness: pd.DataFrame) -> Figure:
    figure, (left, right) = style.panels(2, 2.7, sharex=True)
    rarity = r"rarity among stable networks, $-\log_{10} P(\gamma \leq g \mid \lambda<0)$"
    left.set(xlabel=rarity, ylabel=r"mean $\lambda$", title=style.lettered(0, ""))
    right.set(xlabel=rarity, ylabel=r"share in $-0.05 \leq \lambda < 0$", ylim=(0, 1.03))
    right.set_title(style.lettered(1, ""))
    if robustness.empty:
        style.say_empty(left, r"no size was sampled by $\gamma$")
        return figure
    left.axhspan(EDGE, 0, color=style.GREY, alpha=0.15, linewidth=0)
    right.axhline(0.5, color=style.GREY, linewidth=0.6, linestyle="--")
    for (case, rows), look in zip(each_case(robustness), style.each_look(), strict=False):
        few = rows[rows.effective < FEWEST_NETWORKS]
        for axes, name in ((left, "lambda_mean"), (right, "edge_share")):
            values, errors = rows[name], rows[f"{name}_err"]
            axes.errorbar(rows.depth, values, errors, label=style.name(case), **look)
            axes.plot(few.depth, few[name], linestyle="", markerfacecolor="white", zorder=3, **look)
    if (robustness.effective < FEWEST_NETWORKS).any():
        label = f"under {FEWEST_NETWORKS} effective networks"
        right.plot([], [], "o", color=style.GREY, markerfacecolor="white", label=label)
    figure.legend(*right.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure
