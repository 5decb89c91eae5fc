"""How one case was sampled: weights, histograms, walks, and the replicas' estimates."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from edgechaos.figures import style
from edgechaos.figures.density import curve


def draw(
    heading: str,
    bins: pd.DataFrame,
    visits: np.ndarray,
    traces: list[pd.DataFrame],
    replicas: np.ndarray,
    summary: dict[str, Any],
) -> Figure:
    """``visits`` is (replicas, bins). ``replicas`` is log10 P of their halves and whole."""
    figure, (weights, histogram, density, estimates, *walks) = style.panels(6, 1.9)
    figure.set_layout_engine(None)  # fixed margins: there is one of these for every case
    figure.subplots_adjust(0.1, 0.08, 0.98, 0.87, wspace=0.28, hspace=0.6)
    x = (bins.lambda_lo + bins.lambda_hi) / 2
    weights.plot(x, bins.log_weight, color=style.BLUE, drawstyle="steps-mid")
    weights.set(xlabel=style.LAMBDA, ylabel=r"$\ln w$", title="weights")
    histogram.plot(x, visits.T, color=style.BLUE, alpha=0.5, linewidth=0.6, drawstyle="steps-mid")
    histogram.set(xlabel=style.LAMBDA, ylabel="visits", title="histogram of each replica")
    density.plot(
        x, bins.pilot.where(bins.pilot > 0), ".", color=style.RED, markersize=2.5, label="pilots"
    )
    curve(density, bins, color=style.BLUE, label="result")
    density.set(
        xlabel=style.LAMBDA,
        ylabel=r"$D(\lambda)$",
        title="density",
        yscale="log" if bins.density.nunique() > 1 else "linear",
    )
    density.legend()

    value, error = summary["log10_p"], summary["log10_p_err"]
    if np.isfinite(value + error):
        estimates.axhspan(value - error, value + error, color=style.BLUE, alpha=0.2, linewidth=0)
    for column, (marker, label) in enumerate(
        (("<", "first half"), (">", "second half"), ("o", "whole"))
    ):
        estimates.plot(
            replicas[:, column],
            marker,
            color=style.BLUE if marker == "o" else style.GREY,
            label=label,
        )
    estimates.set(xlabel="replica", ylabel=style.LOG_P, title="replicas, and the pooled estimate")
    estimates.locator_params(axis="x", integer=True)
    estimates.margins(y=0.3)
    estimates.legend(
        ncols=3, loc="upper center", columnspacing=0.6, handletextpad=0, borderaxespad=0
    )

    for replica, (axes, trace) in enumerate(zip(walks, traces, strict=False)):
        axes.plot(trace.sweep, trace["lambda"], color=style.BLUE, linewidth=0.3)
        axes.axhline(0, color="black", linewidth=0.5)
        axes.set(xlabel="sweep", ylabel=r"$\lambda$", title=f"one walker of replica {replica}")
        axes.locator_params(axis="x", nbins=4)
    verdict = (
        f"converged, {summary['round_trips']} round trips"
        if summary["converged"]
        else f"NOT CONVERGED: {summary['advice']}"
    )
    figure.suptitle(
        textwrap.fill(f"{heading}: {verdict}", 100),
        color="black" if summary["converged"] else style.RED,
    )
    return figure
