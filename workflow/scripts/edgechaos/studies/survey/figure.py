"""Where real models lie, how they rank among their nulls, and where selection takes a null."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.description.result import CRITICAL
from edgechaos.figures import style

_COLOURS = {"null": style.BLUE, "matched": style.SKY, "selected": style.GREEN}  # real is red


def _swarm(axes: Axes, place: int, values: pd.Series, summary: Any, colour: str) -> None:
    """Draw a dot for each model, and beside them their average with its error."""
    spread = (np.arange(len(values)) * 0.618 % 1 - 0.5) * 0.45
    axes.scatter(place + spread, values, 5, colour, alpha=0.6, lw=0, clip_on=False)
    axes.errorbar(place + 0.33, summary.value, summary.value_err, color="black", marker="o")


def _column(axes: Axes, survey: pd.DataFrame, models: pd.DataFrame, shown: dict[str, str]) -> None:
    for place, name in enumerate(shown):
        colour = _COLOURS.get(name.rpartition("_")[2], style.RED)
        _swarm(axes, place, models[name], survey.loc[name], colour)
    axes.set_xticks(range(len(shown)), shown.values())
    axes.set_xlim(-0.45, len(shown) - 0.45)


def _counts_of_nodes(axes: Axes, label: str, with_edge: bool = True) -> None:
    axes.set_yscale("symlog", linthresh=0.01, linscale=0.5)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(ylim=(0, None), ylabel=label)
    if with_edge:
        axes.axhspan(*CRITICAL, color=style.SKY, alpha=0.35, lw=0, zorder=0)


def draw(survey: pd.DataFrame, survey_models: pd.DataFrame) -> Figure:
    survey, models = survey.set_index("statistic"), survey_models
    figure, panels = style.panels(6, height=2.7, columns=3)

    regimes = {
        "derrida": "one\nstep",
        "derrida_regulated": "without\ninputs",
        "damage": "long\nrun",
    }
    _column(panels[0], survey, models, regimes)
    _counts_of_nodes(panels[0], "nodes that differ after a flip")
    places, published = np.arange(3) + 0.45, survey.published[list(regimes)]
    panels[0].plot(places, published, "<", color=style.ORANGE, label="Park and others")
    panels[0].legend(loc="lower left", handletextpad=0, borderaxespad=0)

    for axes, quantity in zip(panels[1:3], ("knockout", "damage"), strict=True):
        nulls = {"rewirings": "among\nrewirings", "shuffled": "among\nshuffled tables"}
        _column(axes, survey, models, {f"{quantity}_rank_{x}": nulls[x] for x in nulls})
        axes.axhline(0.5, color=style.GREY, linewidth=0.6, zorder=0)
        axes.set(ylim=(0, 1), ylabel="share of nulls that are more robust")

    for axes, quantity in zip(panels[3:], ("knockout", "derrida", "damage"), strict=True):
        stages = {"null": "null", "matched": "as\nrobust", "selected": "at the\nend"}
        versions = {f"{quantity}_{x}": stages[x] for x in stages} | {quantity: "real"}
        _column(axes, survey, models, versions)
    _counts_of_nodes(panels[3], "shift after the loss of a link", with_edge=False)
    panels[4].axhspan(*CRITICAL, color=style.SKY, alpha=0.35, lw=0, zorder=0)
    panels[4].set_ylabel("nodes that differ after a flip")
    _counts_of_nodes(panels[5], "nodes that differ after a flip")

    titles = ["real models", "the loss of a link", "a flip, in the long run"]
    titles += ["nulls under selection", "the same, in one step", "the same, in the long run"]
    for index, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        axes.set_title(style.lettered(index, title))
    heading = f"{len(models)} Boolean models under their own rules. The edge is shaded; "
    figure.suptitle(heading + "black is the median, or in (b) and (c) the mean", fontsize="medium")
    return figure
