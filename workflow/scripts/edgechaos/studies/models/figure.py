"""Stability and the edge of chaos, for each map."""

import pandas as pd
from matplotlib.figure import Figure

from edgechaos.analysis.phase import SYSTEM
from edgechaos.figures import style
from edgechaos.figures.scaling import points

_SHARE = "share at the edge, on the map's own scale"
_PANELS = {
    "log10_p": ("stable networks", style.LOG_P),
    "edge_share": (r"small-$\gamma$ networks", _SHARE),
    "stable_edge_share": ("all stable networks", _SHARE),
    "lambda_shift": (
        r"stable small-$\gamma$ networks against all stable",
        r"difference in mean $\lambda$",
    ),
}


def draw(models: pd.DataFrame) -> Figure:
    figure, panels = style.panels(len(_PANELS), 2.9)
    maps = [own for _, own in models.groupby(SYSTEM, sort=False)]
    for index, (axes, (column, (title, label))) in enumerate(
        zip(panels, _PANELS.items(), strict=True)
    ):
        for own, look in zip(maps, style.looks(range(len(maps))).values(), strict=True):
            name = r"{map};  $a={a:g}$, $\epsilon={epsilon:g}$, $k={k}$".format(**own.iloc[0])
            points(axes, own, "", look, column)
            axes.plot(own.N, own[column], linewidth=0.6, label=name, **look)
        axes.set(title=style.lettered(index, title), ylabel=label)
        if column != "log10_p":
            axes.axhline(0.5 if label == _SHARE else 0, color="black", linewidth=0.5)
        if label == _SHARE:
            axes.set_ylim(0, 1.05)
    lines = [line for line in panels[0].lines if not str(line.get_label()).startswith("_")]
    figure.legend(handles=lines, loc="outside lower center", ncols=2)
    return figure
