"""A screen as one figure: the strongest mutants for each readout, against the control."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from edgechaos.description.screen import strongest
from edgechaos.figures import style

_BARS, _READOUTS = 6, 6  # in each direction, and in all, that are shown


def _bars(axes: Axes, rows: pd.DataFrame, control: float) -> None:
    axes.axvline(control, color="black", linewidth=0.8)
    axes.set(xlim=(-0.02, 1.02), xlabel="share of the time on")
    if rows.empty:
        axes.set_yticks([])
        style.say_empty(axes, "none beyond the noise")
        return
    colours, places = np.where(rows.change > 0, style.RED, style.BLUE), np.arange(len(rows))
    bars = axes.barh(places, rows.change, left=control, xerr=rows.change_err, color=colours)
    for bar, is_settled in zip(bars, rows.settled, strict=True):
        if not is_settled:
            bar.set(hatch="////", edgecolor="white", linewidth=0)
    labels = [", ".join(style.short_names(x.split(", ")).values()) for x in rows.mutant]
    axes.set_yticks(places, labels, fontsize="small")
    axes.set_ylim(max(len(rows), _BARS) - 0.4, -0.6)


def draw(screen: pd.DataFrame, heading: str) -> Figure:
    readouts, most_genes = screen.readout.unique(), screen.genes.max()
    if len(readouts) > _READOUTS:
        heading += f"; the first {_READOUTS} of {len(readouts)} readouts"
    readouts = readouts[:_READOUTS]
    figure = Figure(figsize=(style.PAGE, 0.8 + 2.3 * len(readouts)), layout="constrained")
    figure.suptitle(style.plain(heading), fontweight="bold", wrap=True)
    panels = figure.subplots(len(readouts), most_genes, squeeze=False)
    for letter, ((row, column), axes) in enumerate(np.ndenumerate(panels)):
        rows = screen[screen.readout == readouts[row]]
        _bars(axes, strongest(rows, column + 1, _BARS), rows.value.iloc[0])
        what = "pairs beyond either gene" if column else "single mutants"
        axes.set_title(style.lettered(letter, f"{style.plain(readouts[row])}: {what}"))
    legend = [*panels[0, 0].plot([], [], color="black", linewidth=0.8, label="control")]
    unsettled = Patch(facecolor=style.GREY, hatch="////", edgecolor="white", label="not settled")
    handles = legend if screen.settled.all() else [*legend, unsettled]
    figure.legend(handles=handles, loc="outside lower center", ncols=2)
    return figure
