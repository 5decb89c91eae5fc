"""Draws what each variant of the protocol does to the three main results."""

from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from edgechaos.figures import style
from edgechaos.figures.style import dots, sizes_in
from edgechaos.studies.protocol.tables import ANNEALING, EDGE, RARITY


class _Panel(NamedTuple):
    quantity: str
    title: str
    label: str
    mark: float  # the value at which a claim turns


_PANELS = (
    _Panel(RARITY, "stable networks", f"shift in {style.LOG_P}", mark=0),
    _Panel(EDGE, r"small-$\gamma$ networks", "share at the edge", mark=0.5),
    _Panel(ANNEALING, "annealing", "share of time at the edge", mark=0.5),
)


def draw(protocol: pd.DataFrame) -> Figure:
    variants = list(protocol.variant.unique())
    figure, panels = style.panels(3, 1.2 + 0.26 * len(variants), columns=3, sharey=True)
    cross = None if protocol.converged.all() else style.UNCONVERGED
    for index, (axes, panel) in enumerate(zip(panels, _PANELS, strict=True)):
        rows = protocol[protocol.quantity == panel.quantity].rename(columns={"variant": "item"})
        if panel.quantity == RARITY:
            rows = rows.assign(value=rows["shift"], error=rows.shift_err)
        else:
            axes.set_xlim(-0.05, 1.15)
        axes.axvline(panel.mark, color="black", linewidth=0.5)
        dots(axes, rows, variants, sizes_in(protocol))
        failed = rows[~rows.converged]
        heights = [variants.index(item) for item in failed.item]
        axes.plot(failed.value, heights, "kx", markersize=7, label=cross)
        axes.set(xlabel=panel.label, title=style.lettered(index, panel.title))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
