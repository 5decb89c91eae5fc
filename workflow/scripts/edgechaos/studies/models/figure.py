"""Draws stability and the edge of chaos for each map."""

import re
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.analysis.distance import GROUPS
from edgechaos.analysis.frames import rows_of
from edgechaos.analysis.premises import SYSTEM
from edgechaos.figures import distance, style
from edgechaos.figures.scaling import points
from edgechaos.studies.models.oscillation import GROUP, REQUIRED, SMALL_OSCILLATING, SMALL_STOPPED

_SHARE = "share at the edge"


class _Panel(NamedTuple):
    column: str
    title: str
    label: str
    mark: float | None = None  # the value at which a claim turns


_PANELS = (
    _Panel("log10_p", "stable networks", style.LOG_P),
    _Panel(
        "lambda_shift",
        r"stable small-$\gamma$ networks against all stable",
        r"difference in mean $\lambda$",
        mark=0,
    ),
    _Panel("stable_edge_share", "all stable networks", _SHARE, mark=0.5),
    _Panel("edge_share", r"small-$\gamma$ networks", _SHARE, mark=0.5),
    *(_Panel(group.column, distance.TITLES[group], distance.MEAN) for group in GROUPS),
)
_GROUPS = {group.column: group for group in GROUPS}


def _name(model: pd.Series) -> str:
    where = f" on {model.domain}" if "domain" in model else ""  # an earlier release stored none
    formula, *values = re.split(r"(?=, \w+ = )", model["map"], maxsplit=1)
    setting = r"$a={a:g}$, $\epsilon={epsilon:g}$, $k={k}$".format(**model)
    return f"{formula}{where}{''.join(values)};  {setting}"


def draw(models: pd.DataFrame) -> Figure:
    figure, panels = style.panels(len(_PANELS), 2.7)
    maps = [own for _, own in models.groupby(SYSTEM, sort=False)]
    for index, (axes, panel) in enumerate(zip(panels, _PANELS, strict=True)):
        lines = []
        for own, look in zip(maps, style.each_look(), strict=False):
            name = _name(own.iloc[0])
            points(axes, own, "", look, panel.column)
            lines += axes.plot(own.N, own[panel.column], linewidth=0.6, label=name, **look)
        axes.set(title=style.lettered(index, panel.title), ylabel=panel.label)
        distance.logarithmic_sizes(axes, models.N)
        if panel.column in _GROUPS:
            distance.logarithmic_distances(axes, models, _GROUPS[panel.column])
        if panel.mark is not None:
            axes.axhline(panel.mark, color="black", linewidth=0.5)
        if panel.label == _SHARE:
            axes.set_ylim(-0.03, 1.05)
    figure.legend(handles=lines, loc="outside lower center", ncols=2)
    return figure


_KINDS = {
    SMALL_STOPPED: r"small $\gamma$: those that have stopped",
    SMALL_OSCILLATING: r"small $\gamma$: those that oscillate",
    REQUIRED: r"small $\gamma$ among those that oscillate",
    "oscillating": r"all that oscillate, whatever their $\gamma$",
}


def _joined(axes: Axes, rows: pd.DataFrame, column: str, look: dict[str, Any], label: str) -> Any:
    points(axes, rows, "", look, column)
    return axes.plot(rows.N, rows[column], linewidth=0.6, label=label, **look)[0]


def draw_oscillation(oscillation: pd.DataFrame) -> Figure:
    """Draw a row of panels for each model: each kind's distance, and its share at the edge."""
    models = [own for _, own in oscillation.groupby(SYSTEM, sort=False)]
    figure, panels = style.panels(2 * len(models), 2.7)
    for row, own in enumerate(models):
        distances, shares = panels[2 * row : 2 * row + 2]
        name = r"{variant}; $a={a:g}$, $k={k}$".format(**own.iloc[0])
        lines = []
        for kind, look in style.looks(_KINDS).items():
            rows = rows_of(own, {"among": kind})
            lines.append(_joined(distances, rows, "distance", look, _KINDS[kind]))
            _joined(shares, rows, "fixed_edge_share", look, "")
        distances.set(title=style.lettered(2 * row, name), ylabel=distance.MEAN)
        distance.logarithmic_distances(distances, own[own.among.isin(_KINDS)], GROUP)
        shares.set(title=style.lettered(2 * row + 1, name), ylim=(-0.03, 1.05))
        shares.set_ylabel(r"share in $-0.05 \leq \lambda < 0$")
        shares.axhline(0.5, color="black", linewidth=0.5)
        for axes in (distances, shares):
            distance.logarithmic_sizes(axes, own.N)
    figure.legend(handles=lines, loc="outside lower center", ncols=2)
    return figure
