"""Draws the differences in topology, with intervals that allow for the number of comparisons."""

import pandas as pd
from matplotlib.figure import Figure

from edgechaos.figures import style
from edgechaos.figures.style import dots, sizes_in
from edgechaos.studies.topology.tables import BY_GAMMA, BY_STABILITY, NEGLIGIBLE, SIGNS

_NAMES = {
    "reciprocity": "reciprocity",
    "cycles_2": "closed walks of 2",
    "cycles_3": "closed walks of 3",
    "cycles_4": "closed walks of 4",
    "out_degree_spread": "out-degree spread",
    "weight_concentration": "weight concentration",
    "lowest_eigenvalue": "lowest eigenvalue",
    "inhibitory_weight": "inhibitory weight",
    "feedback_2": "net feedback in 2 steps",
    "feedback_3": "net feedback in 3 steps",
    "periodic": "orbit is periodic",
    "log2_period": "log of the period",
    "clusters": "clusters",
}


def draw(topology: pd.DataFrame) -> Figure:
    signed = topology.feature.isin(SIGNS).any()
    items = [name for feature, name in _NAMES.items() if signed or feature not in SIGNS]
    figure, panels = style.panels(2, 0.36 * len(items), sharey=True)
    rows = topology.assign(
        item=topology.feature.map(_NAMES),
        value=topology.effect,
        error=topology.effect_err * topology.sigmas,
    )
    for index, (axes, comparison) in enumerate(zip(panels, (BY_GAMMA, BY_STABILITY), strict=True)):
        axes.axvspan(
            -NEGLIGIBLE, NEGLIGIBLE, color=style.GREY, alpha=0.2, linewidth=0, label="negligible"
        )
        dots(axes, rows[rows.comparison == comparison], items, sizes_in(topology))
        axes.set(
            xlabel="difference in standard deviations", title=style.lettered(index, comparison)
        )
    panels[1].legend(loc="lower right", frameon=True, edgecolor="none", framealpha=1)
    return figure
