"""Draws what the networks with λ < 0 do in the long run."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from edgechaos.analysis.frames import along
from edgechaos.figures import style
from edgechaos.figures.scaling import points

_FATES = {"stable": "stay stable", "marginal": "are marginal", "chaotic": "are chaotic"}


def draw(long_run: pd.DataFrame, series: dict[str, Any]) -> Figure:
    figure, panels = style.panels(3, 2.6, columns=3, sharex=True, sharey=True)
    for index, (axes, (fate, title)) in enumerate(zip(panels, _FATES.items(), strict=True)):
        for label, look in style.looks(series).items():
            points(axes, along(long_run, series[label]), label, look, f"{fate}_share")
        axes.set(title=style.lettered(index, f"{title} in the long run"), ylabel="")
    panels[0].set(ylabel=r"share of the networks with $\lambda<0$", ylim=(-0.03, 1.03))
    panels[-1].legend(loc="upper right", labelspacing=0.25)
    return figure
