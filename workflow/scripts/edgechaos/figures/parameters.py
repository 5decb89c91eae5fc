"""Maps over a and ε: how rare stable networks are, and how near λ = 0 those of small γ lie."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from edgechaos.figures import style


def _map(
    figure: Figure, axes: Axes, points: pd.DataFrame, column: str, label: str, **limits: float
) -> None:
    grid = points.pivot(index="epsilon", columns="a", values=column)
    image = axes.imshow(
        grid.to_numpy(float),
        origin="lower",
        aspect="auto",
        cmap="cividis",
        vmin=limits.get("low"),
        vmax=limits.get("high"),
    )
    figure.colorbar(image, ax=axes, label=label, pad=0.02)
    axes.set_xticks(range(grid.shape[1]), [f"{a:g}" for a in grid.columns])
    axes.set_yticks(range(grid.shape[0]), [f"{epsilon:g}" for epsilon in grid.index])
    axes.set(xlabel="nonlinearity $a$", ylabel=r"coupling $\epsilon$")
    for point in points.to_dict("records"):
        x, y, value = (
            grid.columns.get_loc(point["a"]),
            grid.index.get_loc(point["epsilon"]),
            point[column],
        )
        text = (
            f"{value:.2f}\n±{point[column + '_err']:.2f}".replace("-", "−")
            if np.isfinite(value)
            else "none\nfound"
        )
        dark = np.isfinite(value) and np.asarray(image.norm(value)) < 0.55
        colour = "white" if dark else "black"
        axes.text(
            x,
            y,
            text + ("" if point["converged"] else " †"),
            ha="center",
            va="center",
            color=colour,
            fontsize="small",
        )
        if not point["chaotic"]:
            axes.add_patch(
                Rectangle(
                    (x - 0.44, y - 0.44),
                    0.88,
                    0.88,
                    fill=False,
                    color=colour,
                    linestyle="--",
                    linewidth=0.7,
                )
            )


def draw(parameters: pd.DataFrame) -> Figure:
    sizes = list(parameters[parameters.variant == "base"].groupby(["N", "k"]))
    figure, panels = style.panels(2 * len(sizes), 3.0)
    for index, ((N, k), points) in enumerate(sizes):
        left, right = panels[2 * index : 2 * index + 2]
        _map(figure, left, points, "log10_p", style.LOG_P)
        _map(
            figure, right, points, "edge_share", r"share in $-0.05 \leq \lambda < 0$", low=0, high=1
        )
        left.set_title(style.lettered(2 * index, f"stable networks, {style.size(N, k)}"))
        right.set_title(style.lettered(2 * index + 1, r"small-$\gamma$ networks at the edge"))
    flag = "" if parameters.converged.all() else f"   † {style.UNCONVERGED}"
    figure.supxlabel(rf"dashed: the control, where $P(\lambda<0) \geq 0.1${flag}", fontsize="small")
    return figure
