"""The paper's claims, each as a statistic with a criterion. docs/methods.md gives the reasons."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import scaling
from edgechaos.analysis.errors import mean_with_error, with_error
from edgechaos.analysis.frames import along, each_case, is_converged, rows_of, title
from edgechaos.analysis.joint import Population, at_edge, populations, small_gamma_rows
from edgechaos.analysis.verdict import Row, Verdict, as_table, judged, worst

CONVERGED = "converged sampling"
FIGURE_5 = (-0.068, -0.008)
_FIGURE_5_BOX = (0.01, 0.25)
_DIP_SIGMAS = 4.0  # of the worst among hundreds of pairs of bins


def _falls(claim: str, case: str, points: pd.DataFrame, axis: str) -> Iterator[Row]:
    steps = [
        judged(
            claim,
            case,
            f"weakest step in log10 P, {axis}={a[axis]} to {b[axis]}",
            (b["log10_p"] - a["log10_p"], np.hypot(a["log10_p_err"], b["log10_p_err"])),
            high=0,
        ).needs(a["converged"] and b["converged"], CONVERGED)
        for a, b in pairwise(points.sort_values(axis).to_dict("records"))
    ]
    if steps:
        yield worst(steps)


def rarity(stable: pd.DataFrame, series: dict[str, Any]) -> Iterator[Row]:
    for label, sizes in series.items():
        yield from _falls("P(λ<0) falls with N", f"k={label}", along(stable, sizes), "N")
    for N, points in stable.groupby("N"):
        yield from _falls("P(λ<0) falls with k", f"N={N}", points, "k")


def laws(stable: pd.DataFrame, series: dict[str, Any]) -> Iterator[Row]:
    for label, sizes in series.items():
        points = scaling.usable(along(stable, sizes))
        claim, low, high = "log P is linear in N, or slightly steeper", 0.9, 1.5
        if label == "N-1":
            claim, low, high = "log P is quadratic in N", 1.5, 2.5
        row = judged(
            claim, f"k={label}", "p in log P = c − b·N^p", scaling.exponent(points), low, high
        )
        yield row.needs(len(points) >= 4, "4 converged sizes")


def increasing(density: pd.DataFrame) -> Iterator[Row]:
    for case, rows in each_case(density):
        rows = rows[(rows.lambda_hi <= 0) & (rows.log10_density_err > 0)]
        log, error = np.log10(rows.density.to_numpy()), rows.log10_density_err.to_numpy()
        claim, criterion = (
            "D(λ) increases for λ ≤ 0",
            "no pair of bins falls, and some pair rises, by 4 errors",
        )
        if len(rows) < 2:
            yield Row(claim, title(case), "too few bins", np.nan, np.nan, criterion, "undecided")
            continue
        left, right = np.triu_indices(len(rows), 1)
        rise, spread = log[right] - log[left], np.hypot(error[left], error[right])
        z, centres = rise / spread, (rows.lambda_lo + rows.lambda_hi).to_numpy() / 2
        verdict: Verdict = "holds" if z.max() > _DIP_SIGMAS else "undecided"
        n = int(np.argmin(z))
        statistic = f"weakest rise in log10 D, λ={centres[left[n]]:.3f} to {centres[right[n]]:.3f}"
        yield Row(
            claim,
            title(case),
            statistic,
            rise[n],
            spread[n],
            criterion,
            "fails" if z[n] < -_DIP_SIGMAS else verdict,
        )


def uniform_is_chaotic(uniform: pd.DataFrame) -> Iterator[Row]:
    for N, rows in uniform.groupby("N"):
        estimate = mean_with_error(rows["lambda"].to_numpy())
        yield judged("The uniform all-to-all network is chaotic", f"N={N}", "λ", estimate, low=0)


def small_gamma_at_edge(case: str, share: float, estimate: tuple[float, float]) -> Row:
    """The paper's main claim or, for a share of 1, the degeneracy that it is put down to."""
    if share == 1:
        claim, among = "Most stable networks have λ just below 0", "all stable networks"
    else:
        claim, among = (
            "Most small-γ networks have λ just below 0",
            f"γ in the lowest {share:.0%} of the stable",
        )
    return judged(claim, case, f"share in −0.05 ≤ λ < 0, among {among}", estimate, low=0.5)


def converse_is_false(case: str, p: Population, small: float) -> Row:
    fragile = p["gamma"] > p.quantile("gamma", small, p.stable)[:, None] + np.log(10)
    statistic = "share of marginal networks 10 times as sensitive as the small-γ threshold"
    estimate = with_error(p.mean(fragile, at_edge(p["lambda"])))
    return judged("Marginal networks are not all robust", case, statistic, estimate, low=0.05)


def figure_5_is_sampled(case: str, p: Population) -> Row:
    beside = np.abs(p["lambda"] - FIGURE_5[0]) <= _FIGURE_5_BOX[0]
    inside = beside & (np.abs(p["gamma"] - FIGURE_5[1]) <= _FIGURE_5_BOX[1])
    claim = "Figure 5's network lies within the sampled density"
    statistic = "share with γ = −0.008 ± 0.25, among λ = −0.068 ± 0.01"
    row = judged(claim, case, statistic, with_error(p.mean(inside, beside)), low=0)
    return row.needs(beside.sum() >= 100, "100 networks at that λ")


def horizon(rows: pd.DataFrame) -> Iterator[Row]:
    """Doubling the horizon adds ln 2 to γ if σ₁ grows linearly, and far more if exponentially."""
    for case, own in each_case(rows):
        growth = own.gamma_x4 - own.gamma_x2
        for claim, side, met, what in (
            ("γ grows with the horizon for λ > 0", own["lambda"] > 0, growth > 1, "over 1"),
            ("γ saturates for λ < 0", own["lambda"] < 0, growth < np.log(2) / 2, "under ½ ln 2"),
        ):
            value, error = mean_with_error(met[side].groupby(own.replica).mean().to_numpy())
            statistic = f"share whose γ gains {what} from twice to four times the horizon"
            # Replicas that all say 100 % do not scatter, yet they prove only so much.
            estimate = value, np.maximum(error, 1 / max(side.sum(), 1))
            yield judged(claim, title(case), statistic, estimate, low=0.9)


def annealing(runs: pd.DataFrame) -> Iterator[Row]:
    for case, own in each_case(runs):
        value, error = mean_with_error(own.edge_share.to_numpy())
        claim, statistic = (
            "Annealing ends at the edge of chaos",
            "share of the second half in −0.05 ≤ λ < 0",
        )
        row = judged(
            claim, title(case), statistic, (value, np.maximum(error, 1 / len(own))), low=0.5
        )
        yield row.needs(len(own) >= 8, "8 runs")


def of_paper(
    tables: dict[str, pd.DataFrame], series: dict[str, Any], small: float
) -> Iterator[Row]:
    stable, horizons = tables["stable_fraction"], tables["horizon"]
    yield from rarity(stable, series)
    yield from laws(stable, series)
    for case, density in each_case(tables["density"]):
        for row in increasing(density):
            yield row.needs(is_converged(stable, case), CONVERGED)
    yield from uniform_is_chaotic(tables["uniform"])
    for case, population in populations(tables["gamma"], tables["jackknife"]):
        name = title(case)
        rows = [
            small_gamma_at_edge(name, each["small"], (each["edge_share"], each["edge_share_err"]))
            for each in small_gamma_rows(population, small)
        ]
        rows.append(converse_is_false(name, population, small))
        rows += horizon(rows_of(horizons, case))
        if (case["N"], case["k"]) == (10, 2):
            rows.append(figure_5_is_sampled(name, population))
        yield from (row.needs(is_converged(stable, case), CONVERGED) for row in rows)
    yield from annealing(tables["annealing_runs"])


def table(series: dict[str, Any], small: float, **tables: pd.DataFrame) -> pd.DataFrame:
    return as_table(of_paper(tables, series, small))
