"""Maps over a and ε: how rare stable networks are, and how near λ = 0 those of small γ lie."""

from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from edgechaos.figures import style

_EDGE = r"share in $-0.05 \leq \lambda < 0$"
# For each column: its title, the label and limits of its colours, and its decimals.
_MAPS = {
    "log10_p": ("stable networks", style.LOG_P, (None, 0), 2),
    "lambda_mean": (r"small $\gamma$: how near to 0", r"mean $\lambda$", (None, 0), 3),
    "stable_edge_share": ("stable networks at the edge", _EDGE, (0, 1), 2),
    "edge_share": (r"small-$\gamma$ networks at the edge", _EDGE, (0, 1), 2),
}


def _map(figure: Figure, axes: Axes, points: pd.DataFrame, column: str) -> None:
    _, label, (low, high), decimals = _MAPS[column]
    grid = points.pivot(index="epsilon", columns="a", values=column)
    image = axes.imshow(
        grid.to_numpy(float), origin="lower", aspect="auto", cmap="cividis", vmin=low, vmax=high
    )
    figure.colorbar(image, ax=axes, label=label, pad=0.02)
    axes.set_xticks(range(grid.shape[1]), [f"{a:g}" for a in grid.columns])
    axes.set_yticks(range(grid.shape[0]), [f"{epsilon:g}" for epsilon in grid.index])
    axes.set(xlabel="nonlinearity $a$", ylabel=r"coupling $\epsilon$")
    for point in points.to_dict("records"):
        x, y = grid.columns.get_loc(point["a"]), grid.index.get_loc(point["epsilon"])
        value, error = point[column], point[f"{column}_err"]
        error = np.ceil(error * 10**decimals) / 10**decimals  # or a small one would read as none
        text = f"{value:z.{decimals}f}\n±{error:.{decimals}f}".replace("-", "−")
        text = text if np.isfinite(value) else "none\nfound"
        dark = np.isfinite(value) and np.asarray(image.norm(value)) < 0.55
        colour = "white" if dark else "black"
        axes.text(
            x,
            y,
            text + ("" if point["converged"] else "†"),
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
    figure, panels = style.panels(len(_MAPS) * len(sizes), 2.6)
    for index, (((N, k), points), column) in enumerate(product(sizes, _MAPS)):
        _map(figure, panels[index], points, column)
        panels[index].set_title(style.lettered(index, f"{_MAPS[column][0]}, {style.size(N, k)}"))
    flag = "" if parameters.converged.all() else f"   † {style.UNCONVERGED}"
    figure.supxlabel(rf"dashed: the control, where $P(\lambda<0) \geq 0.1${flag}", fontsize="small")
    return figure
