"""Draws how one case was sampled: the bias, histograms, walks, and the replicas' estimates."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgechaos.analysis import reweighting
from edgechaos.analysis.convergence import assess
from edgechaos.analysis.tallies import Reader, read_tallies
from edgechaos.figures import style
from edgechaos.figures.density import curve
from edgechaos.sampling.budgets import Criteria


def _density(axes: Axes, bins: pd.DataFrame, pilots_mass: np.ndarray) -> None:
    """Draw the result over the pilots' guess."""
    x = (bins.lambda_lo + bins.lambda_hi) / 2
    guess = pilots_mass / (bins.lambda_hi - bins.lambda_lo)
    axes.plot(x, guess.where(guess > 0), ".", color=style.RED, markersize=2.5, label="pilots")
    curve(axes, bins, color=style.BLUE, label="result")
    axes.set(xlabel=style.LAMBDA, ylabel=r"$D(\lambda)$", title="density")
    if bins.density.max() > 30 * bins.density.min():  # or the labels would outgrow the margin
        axes.set_yscale("log")
    axes.legend()


def _estimates(axes: Axes, tallies: reweighting.Tallies) -> None:
    """Draw each replica's log10 P over the band of the pooled estimate."""
    pooled = reweighting.stable_fraction(tallies)
    value, error = pooled["log10_p"], pooled["log10_p_err"]
    if np.isfinite(value) and np.isfinite(error):
        axes.axhspan(value - error, value + error, color=style.BLUE, alpha=0.2, linewidth=0)
    first_half, second_half = tallies.log10_stable(tallies.visits.sum(axis=2)).T
    whole = tallies.log10_stable(tallies.per_replica)
    axes.plot(first_half, "<", color=style.GREY, label="first half")
    axes.plot(second_half, ">", color=style.GREY, label="second half")
    axes.plot(whole, "o", color=style.BLUE, label="whole")
    axes.set(xlabel="replica", ylabel=style.LOG_P, title="replicas, and the pooled estimate")
    axes.locator_params(axis="x", integer=True)
    axes.margins(y=0.3)
    axes.legend(ncols=3, loc="upper center", columnspacing=0.6, handletextpad=0, borderaxespad=0)


def _walk(axes: Axes, trace: pd.DataFrame, replica: int) -> None:
    axes.plot(trace.sweep, trace["lambda"], color=style.BLUE, linewidth=0.3)
    axes.axhline(0, color="black", linewidth=0.5)
    axes.set(xlabel="sweep", ylabel=r"$\lambda$", title=f"one walker of replica {replica}")
    axes.locator_params(axis="x", nbins=4)


def draw(heading: str, read: Reader, window: list[float] | None, criteria: Criteria) -> Figure:
    """Draw the figure from the files of one case, within its window of λ."""
    tallies, evidence = read_tallies(read)
    shown = tallies.window(window)
    bins = pd.DataFrame(reweighting.density(tallies, shown))
    figure, (bias, histogram, density, estimates, *walks) = style.panels(6, 1.9)
    figure.set_layout_engine(None)  # fixed margins: there is one of these for every case
    figure.subplots_adjust(0.1, 0.08, 0.98, 0.87, wspace=0.28, hspace=0.6)

    x, visits = (bins.lambda_lo + bins.lambda_hi) / 2, tallies.per_replica[:, shown]
    bias.plot(x, tallies.log_bias[shown], color=style.BLUE, drawstyle="steps-mid")
    bias.set(xlabel=style.LAMBDA, ylabel=r"$\ln w$", title="bias of the walk")
    histogram.plot(x, visits.T, color=style.BLUE, alpha=0.5, linewidth=0.6, drawstyle="steps-mid")
    histogram.set(xlabel=style.LAMBDA, ylabel="visits", title="histogram of each replica")
    (planned,) = read("weights")
    _density(density, bins, np.exp(planned["pilot_log_mass"][shown]))
    _estimates(estimates, tallies)
    for replica, (axes, trace) in enumerate(zip(walks, read("trace"), strict=False)):
        _walk(axes, trace.frame(), replica)

    found = assess(tallies, evidence, window, criteria.round_trips, criteria.max_error)
    if found["converged"]:
        verdict, colour = f"converged, {found['round_trips']} round trips", "black"
    else:
        verdict, colour = f"NOT CONVERGED: {found['advice']}", style.RED
    figure.suptitle(textwrap.fill(f"{heading}: {verdict}", 100), color=colour)
    return figure
