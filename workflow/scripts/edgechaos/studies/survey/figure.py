"""Where real models lie, how they rank among their nulls, and what robustness does to those."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.description.result import CRITICAL
from edgechaos.figures import style
from edgechaos.studies.survey.claims import CONDITIONS, ORDER

_FLIP = "nodes that differ after a flip"
_COLOURS = {"null": style.BLUE, "prior": style.BLUE, "function": style.ORANGE}  # real is red
_COLOURS |= dict.fromkeys(("matched", "selected", "robust", "both"), style.GREEN)


def _swarm(axes: Axes, place: int, values: pd.Series, colour: str, is_hollow: Any = False) -> None:
    spread = place + (np.arange(len(values)) * 0.618 % 1 - 0.5) * 0.45
    faces = np.where(np.broadcast_to(is_hollow, len(values)), "white", colour).tolist()
    axes.scatter(
        spread, values, 5, facecolors=faces, edgecolors=colour, alpha=0.6, lw=0.4, clip_on=False
    )


def _averages(axes: Axes, survey: pd.DataFrame, shown: dict[str, str]) -> None:
    """Draw each statistic with its error, beside the dots of the models."""
    rows, places = survey.loc[list(shown)], np.arange(len(shown))
    axes.errorbar(places + 0.33, rows.value, rows.value_err, color="black", marker="o", ls="none")
    axes.set_xticks(places, shown.values())
    axes.set_xlim(-0.45, len(shown) - 0.45)


def _columns(axes: Axes, survey: pd.DataFrame, models: pd.DataFrame, shown: dict[str, str]) -> None:
    for place, name in enumerate(shown):
        _swarm(axes, place, models[name], _COLOURS.get(name.rpartition("_")[2], style.RED))
    _averages(axes, survey, shown)


def _counts_of_nodes(axes: Axes) -> None:
    axes.set_yscale("symlog", linthresh=0.01, linscale=0.5)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(ylim=(0, None), ylabel=_FLIP)


def _edge(axes: Axes, share_of_width: float = 1) -> None:
    axes.axhspan(*CRITICAL, xmax=share_of_width, color=style.SKY, alpha=0.35, lw=0, zorder=0)
    axes.set_ylabel(_FLIP)


def _real_models(panels: list[Axes], survey: pd.DataFrame, models: pd.DataFrame) -> list[str]:
    regimes = {
        "derrida": "one step",
        "derrida_regulated": "no inputs",
        "derrida_settled": "attractors",
        "damage": "long run",
    }
    regimes = {name: label for name, label in regimes.items() if name in models}
    _columns(panels[0], survey, models, regimes)
    _counts_of_nodes(panels[0])
    panels[0].tick_params("x", labelrotation=30)
    _edge(panels[0], 1 - 1 / len(regimes))  # the long run has none
    places, published = np.arange(len(regimes)) + 0.5, survey.published[list(regimes)]
    panels[0].plot(places, published, "<", color=style.ORANGE, label="Park and others")
    panels[0].legend(loc="lower left", handletextpad=0, borderaxespad=0)

    nulls = {"rewirings": "among\nrewirings", "shuffled": "among\nshuffled tables"}
    for axes, quantity in zip(panels[1:], ("knockout", "damage"), strict=True):
        shown = {f"{quantity}_rank_{x}": nulls[x] for x in nulls}
        _columns(axes, survey, models, {x: shown[x] for x in shown if x in models})
        axes.axhline(0.5, color=style.GREY, linewidth=0.6, zorder=0)
        axes.set(ylim=(0, 1), ylabel="share of nulls that are more robust")
    return ["real models", "the loss of a link", "a flip, in the long run"]


def _ensembles(
    panels: list[Axes], survey: pd.DataFrame, models: pd.DataFrame, ensembles: pd.DataFrame
) -> list[str]:
    names = ("prior", *CONDITIONS, "real")
    sampling = models.set_index("wiring").sampling
    for axes, quantity in zip(panels, ORDER, strict=True):
        for place, name in enumerate(names):
            own = ensembles[(ensembles.ensemble == name) & ensembles.wiring.isin(models.wiring)]
            is_unmixed = own.wiring.map(sampling) != "sampled"
            _swarm(axes, place, own[quantity], _COLOURS.get(name, style.RED), is_unmixed)
        _averages(axes, survey, {f"{quantity}_{name}": name for name in names})
        axes.tick_params("x", labelrotation=30)
    for axes in panels[:2]:
        _edge(axes)
        axes.set_ylim(bottom=0)
    _counts_of_nodes(panels[2])
    return ["random rules, in one step", "the same, on the attractors", "the same, in the long run"]


def _selection(panels: list[Axes], survey: pd.DataFrame, models: pd.DataFrame) -> list[str]:
    one_step, long_run = panels
    stages = {"_null": "null", "_matched": "as\nrobust", "_selected": "at the\nend", "": "real"}
    for axes, quantity in ((one_step, "derrida"), (long_run, "damage")):
        _columns(axes, survey, models, {quantity + end: stages[end] for end in stages})
    _edge(one_step)
    _counts_of_nodes(long_run)
    return ["selected nulls, in one step", "the same, in the long run"]


def _rarity(axes: Axes, models: pd.DataFrame) -> list[str]:
    found, bounds = models[~models.tail_is_bound], models[models.tail_is_bound]
    look: dict[str, Any] = {"color": style.RED, "ls": "none", "markersize": 2.5}
    axes.errorbar(found.N, found.log10_tail, found.log10_tail_err, marker="o", **look)
    axes.plot(bounds.N, bounds.log10_tail, marker="v", mfc="none", **look)
    axes.set(xscale="log", xlabel="nodes", ylabel=r"$\log_{10}$ of the share as ordered")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    return ["shuffled tables, in one step"]


def draw(
    survey: pd.DataFrame, survey_models: pd.DataFrame, survey_ensembles: pd.DataFrame | None = None
) -> Figure:
    """Draw the survey. A folder of an earlier release has no ensembles, copies or rarities."""
    survey, models = survey.set_index("statistic"), survey_models
    has_rarity = survey_ensembles is not None
    has_ensembles = survey_ensembles is not None and len(survey_ensembles) > 0
    if "copy_of" in models:
        models = models[models.copy_of == ""]
    figure, panels = style.panels(5 + 3 * has_ensembles + has_rarity, height=2.7, columns=3)

    titles = _real_models(panels[:3], survey, models)
    if has_ensembles:
        titles += _ensembles(panels[3:6], survey, models, survey_ensembles)
    titles += _selection(panels[len(titles) : len(titles) + 2], survey, models)
    if has_rarity:
        titles += _rarity(panels[-1], models)
    for index, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        axes.set_title(style.lettered(index, title))
    heading = (
        f"{len(models)} Boolean models under their own rules. The edge in one step is shaded.\n"
    )
    heading += "Black is the median, or in (b) and (c) the mean."
    heading += " Hollow dots have not mixed." * has_ensembles
    heading += " Hollow triangles are upper bounds." * has_rarity
    figure.suptitle(heading, fontsize="medium")
    return figure
