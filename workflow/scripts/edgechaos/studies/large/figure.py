"""Draws Figure 2 extended, and how far the new sizes lie from the laws fitted without them."""

import pandas as pd
from matplotlib.figure import Figure

from edgechaos.figures import style
from edgechaos.figures.scaling import points


def draw(large: pd.DataFrame) -> Figure:
    figure, (left, right) = style.panels(2, 3.0, sharex=True)
    for label, look in style.looks(large.series.unique()).items():
        rows, colour = large[large.series == label], look["color"]
        points(left, rows, label, look)
        left.plot(rows.N, rows.predicted, "--", color=colour, linewidth=0.6)
        right.fill_between(
            rows.N, -rows.predicted_err, rows.predicted_err, color=colour, alpha=0.15, linewidth=0
        )
        if rows.alternating.notna().any():
            zigzag = rows.alternating - rows.predicted
            right.plot(rows.N, zigzag, color=colour, linewidth=0.6, label="with a term in $(-1)^N$")
            right.legend(loc="upper right")
        for held_out, own in rows.groupby("held_out"):
            face = colour if held_out else "white"
            right.errorbar(
                own.N,
                own.log10_p - own.predicted,
                own.log10_p_err,
                linestyle="",
                markerfacecolor=face,
                **look,
            )
    left.plot([], [], "--", color=style.GREY, linewidth=0.6, label="fit to the smaller sizes")
    left.legend(loc="upper right")
    left.set_title(style.lettered(0, "stable networks"))
    right.axhline(0, color="black", linewidth=0.5)
    right.set(
        xlabel="network size $N$",
        ylabel=f"{style.LOG_P} minus the fit",
        title=style.lettered(1, "residuals; filled points were not fitted"),
    )
    return figure
