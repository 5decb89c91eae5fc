"""Draws over a and ε how rare stable networks are, and how near λ = 0 those of small γ lie."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from edgechaos.analysis.frames import CASE, rows_of
from edgechaos.figures import style

_EDGE = r"share in $-0.05 \leq \lambda < 0$"


class _Shown(NamedTuple):
    """Names a column to be drawn over a and ε. Without ``lowest``, colours begin at its least."""

    column: str
    title: str
    label: str
    highest: float
    lowest: float | None = None
    decimals: int = 2


_MAPS = (
    _Shown("log10_p", "stable networks", style.LOG_P, highest=0),
    _Shown(
        "lambda_mean", r"small $\gamma$: how near to 0", r"mean $\lambda$", highest=0, decimals=3
    ),
    _Shown("stable_edge_share", "stable networks at the edge", _EDGE, lowest=0, highest=1),
    _Shown("edge_share", r"small-$\gamma$ networks at the edge", _EDGE, lowest=0, highest=1),
)


def _cell_text(point: dict[str, Any], shown: _Shown) -> str:
    value, decimals = point[shown.column], shown.decimals
    text = "none\nfound"
    if np.isfinite(value):
        # Rounded up, or a small error would read as none.
        error = np.ceil(point[f"{shown.column}_err"] * 10**decimals) / 10**decimals
        text = f"{value:z.{decimals}f}\n±{error:.{decimals}f}".replace("-", "−")
    elif value == -np.inf:
        text = "−∞"
    return text if point["converged"] else f"{text}†"


def _map(figure: Figure, axes: Axes, points: pd.DataFrame, shown: _Shown) -> None:
    """Draw a coloured cell with its number for each a and ε. A dashed frame marks a control."""
    grid = points.pivot(index="epsilon", columns="a", values=shown.column)
    limits: dict[str, Any] = {"vmin": shown.lowest, "vmax": shown.highest}
    image = axes.imshow(
        grid.to_numpy(float), origin="lower", aspect="auto", cmap="cividis", **limits
    )
    figure.colorbar(image, ax=axes, label=shown.label, pad=0.02)
    axes.set_xticks(range(grid.shape[1]), [f"{a:g}" for a in grid.columns])
    axes.set_yticks(range(grid.shape[0]), [f"{epsilon:g}" for epsilon in grid.index])
    axes.set(xlabel="nonlinearity $a$", ylabel=r"coupling $\epsilon$")
    for point in points.to_dict("records"):
        x, y = grid.columns.get_loc(point["a"]), grid.index.get_loc(point["epsilon"])
        value = point[shown.column]
        is_dark = np.isfinite(value) and np.asarray(image.norm(value)) < 0.55
        colour = "white" if is_dark else "black"
        text = _cell_text(point, shown)
        axes.text(x, y, text, ha="center", va="center", color=colour, fontsize="small")
        if point["phase"] == "ordered":
            frame = Rectangle((x - 0.44, y - 0.44), 0.88, 0.88, fill=False, color=colour)
            frame.set(linestyle="--", linewidth=0.7)
            axes.add_patch(frame)


def _trend(axes: Axes, rows: pd.DataFrame, along: str, name: str) -> None:
    """Draw the share at the edge against N or k, for the longest series."""
    series = [own for _, own in rows.groupby([n for n in CASE if n != along]) if len(own) > 1]
    series = sorted(series, key=lambda own: -own[along].max())[:7]
    for own, look in zip(series, style.each_look(), strict=False):
        own, label = own.sort_values(along), name.format(**own.iloc[0])
        axes.errorbar(own[along], own.edge_share, own.edge_share_err, **look)
        axes.plot([], [], linestyle="", label=label, **look)
    if series:
        axes.legend(loc="lower right", fontsize="x-small", labelspacing=0.15, handletextpad=0)
        axes.axhline(0.5, color="black", linewidth=0.5)
        axes.locator_params(axis="x", integer=True)
    else:
        style.say_empty(axes, f"no chaotic point with several ${along}$")
        axes.set_xticks([])
    axes.set(xlabel=f"${along}$", ylabel=_EDGE, ylim=(0, 1.05))


def draw(parameters: pd.DataFrame) -> Figure:
    base = rows_of(parameters, {"variant": "base"})
    # The maps are of the largest N that the whole grid has, for each k that it has.
    counts = base.groupby(["k", "N"]).size()
    sizes = dict(counts.index[counts == counts.max()].tolist())
    figure, panels = style.panels(len(_MAPS) * len(sizes) + 2, 2.6)
    titles = []
    for axes, ((k, N), shown) in zip(panels, product(sizes.items(), _MAPS), strict=False):
        _map(figure, axes, rows_of(base, {"N": N, "k": k}), shown)
        titles.append(f"{shown.title}, {style.size(N, k)}")
    chaotic = base[base.chaotic & base.converged]
    _trend(panels[-2], chaotic, "N", r"$a={a}$, $\epsilon={epsilon}$, $k={k}$")
    _trend(panels[-1], chaotic, "k", r"$a={a}$, $\epsilon={epsilon}$, $N={N}$")
    titles += [rf"small-$\gamma$ networks at the edge, against ${name}$" for name in "Nk"]
    for index, (axes, text) in enumerate(zip(panels, titles, strict=True)):
        axes.set_title(style.lettered(index, text))
    flag = "" if parameters.converged.all() else f"   † {style.UNCONVERGED}"
    note = rf"dashed: a control, where $P(\lambda<0)$ does not fall with $N${flag}"
    figure.supxlabel(note, fontsize="small")
    return figure
