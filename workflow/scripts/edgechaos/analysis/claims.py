"""The paper's claims, each as a statistic with a criterion. docs/methods.md gives the reasons."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import edge, example, scaling
from edgechaos.analysis.errors import (
    Estimate,
    as_share,
    jackknifed,
    leave_one_out,
    mean_of,
    student,
)
from edgechaos.analysis.frames import CASE, along, each_case, rows_of, sampled_rows, title
from edgechaos.analysis.joint import Population, edge_shares, populations
from edgechaos.analysis.long_run import fates
from edgechaos.analysis.verdict import RISK, Each, Row, Ruled, Verdict, as_table
from edgechaos.model.dynamics import Dynamics
from edgechaos.model.prior import RANDOM

CONVERGED = "converged sampling"
CHAOS = "the chaotic phase, but most networks are stable"


def premises(point: Mapping[str, Any]) -> tuple[str, ...]:
    """What a row of stable_fraction lacks, for a claim about its stable networks."""
    lacks = {
        "stable networks, and none was measured": np.isnan(point["p_stable"]),
        CONVERGED: not point["converged"],
        CHAOS: point["p_stable"] > 0.5,
        "stable networks, but most with λ < 0 have an exponent of zero": (
            point.get("marginal_share", 0) > 0.5
        ),
    }
    return tuple(what for what, lacking in lacks.items() if lacking)


def given(row: Row, points: pd.DataFrame) -> Row:
    """Undecided unless these rows of stable_fraction meet the premises."""
    lacks = [what for point in points.to_dict("records") for what in premises(point)]
    return replace(row, unmet=(*lacks, *row.unmet))


def _falls(claim: str, case: str, points: pd.DataFrame, axis: str) -> Iterator[Row]:
    steps = {
        f"{axis}={a[axis]} to {b[axis]}": Estimate.read(b, "log10_p") - Estimate.read(a, "log10_p")
        for a, b in pairwise(points.sort_values(axis).to_dict("records"))
    }
    if steps:
        where = max(steps, key=lambda name: steps[name].value / max(steps[name].error, 1e-12))
        row = Each(claim, case, f"weakest step in log10 P, {where}", steps[where], high=0)
        yield given(replace(row, rivals=tuple(steps.values()), comparisons=len(steps)), points)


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
        row = Row(
            claim, f"k={label}", "p in log P = c − b·N^p", scaling.exponent(points), low, high
        )
        yield given(row.needs(len(points) >= 4, "4 converged sizes"), points)


def increasing(case: str, bins: pd.DataFrame, family: int = 1) -> Row:
    claim = "D(λ) increases for λ ≤ 0"
    text = "no pair of bins falls, and some pair rises, by its margin"
    bins = bins[bins.lambda_hi <= 0]
    measured = bins.log10_density_err > 0
    gaps, bins = (measured.cummax() & ~measured).sum(), bins[measured]
    if len(bins) < 2:
        row = Ruled(claim, case, "none", Estimate(np.nan, np.nan), text=text)
        return row.needs(False, "two stable bins with an error")
    pairs = [bins.iloc[side].reset_index(drop=True) for side in np.triu_indices(len(bins), 1)]
    left, right = (
        Estimate.read(each.assign(log10_density=np.log10(each.density)), "log10_density")
        for each in pairs
    )
    rise = right - left
    z = rise.value / (rise.se * student(rise.dof, RISK / len(rise.value) / family))
    n = int(np.argmin(z))
    outcome: Verdict = "fails" if z[n] < -1 else "holds" if z.max() > 1 else "undecided"
    where = " to ".join(f"{(each.lambda_lo[n] + each.lambda_hi[n]) / 2:.3f}" for each in pairs)
    statistic = f"weakest rise in log10 D from λ={bins.lambda_lo.min():g} up, λ={where}"
    weakest = Estimate(rise.value[n], rise.se[n], rise.dof[n])
    row = Ruled(claim, case, statistic, weakest, comparisons=len(z), text=text, outcome=outcome)
    return row.needs(gaps == 0, f"D without gaps, but {gaps} bins are empty or have no error")


def uniform_is_chaotic(uniform: pd.DataFrame, resolution: float) -> Iterator[Row]:
    for N, rows in uniform.groupby("N"):
        estimate = mean_of(rows["lambda"].to_numpy())
        row = Row("The uniform all-to-all network is chaotic", f"N={N}", "λ", estimate, low=0)
        row = row.needs(math.isfinite(estimate.value), "a finite λ")
        yield row.needs(not abs(estimate.value) <= resolution, "an exponent that is not zero")


def small_gamma_at_edge(case: str, row: Mapping[str, Any], lasting: bool = False) -> Row:
    """The paper's main claim or, for a share of 1, the degeneracy that it is put down to."""
    claim = "Most small-γ networks have λ just below 0"
    among = f"γ in the lowest {row['small']:.0%} of the stable"
    if row["small"] == 1:
        claim, among = "Most stable networks have λ just below 0", "all stable networks"
    claim += ", among those that stay stable" * lasting
    statistic = f"share in −0.05 ≤ λ < 0, among {among}"
    return edge.mostly(claim, case, statistic, partial(Estimate.read, row))


def among_lasting(
    case: str, p: Population, small: float, threshold: float, resolution: float
) -> Iterator[Row]:
    p = p.only(fates(p["lambda_long"], threshold)["stable"])
    for share, among in ((small, p.small(small)), (1, p.stable)):
        shares = {"small": share, **edge_shares(p, among, resolution)}
        # The long run has shown that their sign is right.
        row = replace(small_gamma_at_edge(case, shares, lasting=True), rivals=())
        yield row.needs(p.mass.any(), "networks that stay stable")


def converse_is_false(case: str, p: Population, small: float) -> Row:
    fragile = p["gamma"] > p.quantile("gamma", small, p.stable)[:, None] + np.log(10)
    statistic = "share of marginal networks 10 times as sensitive as the small-γ threshold"
    marginal = edge.at_edge(p["lambda"])
    row = Row("Marginal networks are not all robust", case, statistic, p.share(fragile, marginal))
    return replace(row, low=0.05).needs(marginal.any(), "networks in −0.05 ≤ λ < 0")


def figure_5(found: pd.DataFrame, papers_model: bool) -> Iterator[Row]:
    """That a network exists is shown by finding one, and no search can refute it."""
    found = rows_of(found, example.SIZE)
    low = (found.gamma <= example.FIGURE_5["gamma"]) & (found["lambda"] < 0)
    near = "λ = {} ± {} and γ = {} ± {}".format(
        *(each[name] for name in example.NEAR for each in (example.FIGURE_5, example.NEAR))
    )
    for claim, what, hits in (
        ("Networks as robust as Figure 5's exist", "λ < 0 and γ ≤ -0.008", low),
        ("Networks near Figure 5's exist", near, example.distance(found) <= 1),
    ):
        ways = [f"{n} by {origin}" for origin, n in found.origin[hits].value_counts().items()]
        statistic = ", ".join([f"networks found with {what}", *ways])
        count = Estimate(hits.sum(), np.nan)
        outcome: Verdict = "holds" if hits.any() else "undecided"
        row = Ruled(claim, "N=10, k=2", statistic, count, text="at least one", outcome=outcome)
        yield row.needs(papers_model and len(found) > 0, "the paper's model at N=10, k=2")


def horizon(case: str, rows: pd.DataFrame, threshold: float) -> Iterator[Row]:
    """Doubling the horizon adds ln 2 to γ if σ₁ grows linearly, and far more if exponentially."""
    gain, fate = rows.gamma_x4 - rows.gamma_x2, fates(rows.lambda_long, threshold)
    for claim, who, side, met, what in (
        ("γ grows with the horizon for λ > 0", "chaotic", 1, gain > 1, "over 1"),
        ("γ saturates for λ < 0", "stable", -1, gain < np.log(2) / 2, "under ½ ln 2"),
    ):
        among = fate[who] & (np.sign(rows["lambda"]) == side) & np.isfinite(gain)
        sums = pd.concat([met & among, among], axis=1).groupby(rows.replica).sum().to_numpy(float)
        with np.errstate(invalid="ignore"):
            share = as_share(jackknifed(np.divide(*leave_one_out(sums).T)), among.sum())
        statistic = (
            f"share whose γ gains {what} from twice to four times the horizon, among those that "
            f"stay {who}"
        )
        row = Row(claim, case, statistic, share, low=0.9)
        yield row.needs(among.any(), f"networks that stay {who} and have a finite γ")


def annealing(runs: pd.DataFrame) -> Iterator[Row]:
    for case, own in each_case(runs):

        def share(name: str, own: pd.DataFrame = own) -> Estimate:
            return mean_of(own[name].to_numpy(float)).at_least(1 / max(own[name].count(), 1))

        claim = "Annealing ends at the edge of chaos"
        row = edge.mostly(claim, title(case), "share of the second half in −0.05 ≤ λ < 0", share)
        yield row.needs(len(own) >= 8, "8 runs")


def table(
    series: dict[str, Any],
    small: float,
    threshold: float,
    resolution: float,
    dynamics: Dynamics,
    **tables: pd.DataFrame,
) -> pd.DataFrame:
    marginal = tables["long_run"][[*CASE, "marginal_share"]]
    stable = tables["stable_fraction"].merge(marginal, on=CASE)
    rows = [*rarity(rows_of(stable, {"wiring": RANDOM}), series), *laws(stable, series)]
    for case, bins in each_case(tables["density"]):
        rows.append(given(increasing(title(case), bins, len(stable)), sampled_rows(stable, case)))
    rows += uniform_is_chaotic(tables["uniform"], resolution)
    for case, p in populations(tables["lasting"], tables["jackknife"]):
        name, point = title(case), sampled_rows(stable, case)
        shares = rows_of(tables["small_gamma"], case).to_dict("records")
        own = [small_gamma_at_edge(name, each) for each in shares]
        own += among_lasting(name, p, small, threshold, resolution)
        own.append(converse_is_false(name, p, small))
        rows += (given(row, point) for row in own)
        followed = horizon(name, rows_of(tables["horizon"], case), threshold)
        rows += (row.needs(point.converged.all(), CONVERGED) for row in followed)
    found = example.all_found(tables["networks"], tables["annealed_networks"])
    tuned = tables["example"].query("chosen_as.str.contains('tuned')").assign(origin="tuning")
    rows += figure_5(pd.concat([found, tuned], ignore_index=True), dynamics == Dynamics())
    ordered = (stable.p_stable > 0.5).all()
    rows += (row.needs(not ordered, CHAOS) for row in annealing(tables["annealing_runs"]))
    return as_table(rows)
