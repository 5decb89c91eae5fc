"""What each variant of the protocol does to the three main results."""

import pandas as pd
from matplotlib.figure import Figure

from edgechaos.figures import style
from edgechaos.figures.dots import dots, sizes_in
from edgechaos.studies.protocol.tables import ANNEALING, EDGE, RARITY

_PANELS = {
    RARITY: ("stable networks", f"shift in {style.LOG_P}", 0),
    EDGE: (r"small-$\gamma$ networks", "share at the edge", 0.5),
    ANNEALING: ("annealing", "share of time at the edge", 0.5),
}


def draw(protocol: pd.DataFrame) -> Figure:
    variants = list(protocol.variant.unique())
    figure, panels = style.panels(3, 1.2 + 0.26 * len(variants), columns=3, sharey=True)
    for index, (axes, (quantity, (title, label, mark))) in enumerate(
        zip(panels, _PANELS.items(), strict=True)
    ):
        rows = protocol[protocol.quantity == quantity].rename(columns={"variant": "item"})
        if quantity == RARITY:
            rows = rows.assign(value=rows["shift"], error=rows.shift_err)
        else:
            axes.set_xlim(-0.05, 1.15)
        axes.axvline(mark, color="black", linewidth=0.5)
        dots(axes, rows, variants, sizes_in(protocol))
        failed = rows[~rows.converged]
        axes.plot(
            failed.value,
            [variants.index(item) for item in failed.item],
            "kx",
            markersize=7,
            label=None if protocol.converged.all() else style.UNCONVERGED,
        )
        axes.set(xlabel=label, title=style.lettered(index, title))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
