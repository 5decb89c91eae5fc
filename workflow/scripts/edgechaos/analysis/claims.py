"""Judges each claim of the paper by a statistic and a criterion, which docs/methods.md explains."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import distance, edge, example, increase, robustness, scaling
from edgechaos.analysis.errors import Estimate, as_share, jackknifed, leave_one_out, mean_of
from edgechaos.analysis.frames import CASE, along, each_case, rows_of, sampled_rows, title
from edgechaos.analysis.joint import Population, edge_shares, populations
from edgechaos.analysis.premises import CHAOS, CONVERGED, is_mostly_stable, with_premises
from edgechaos.analysis.verdict import Decided, EachInRange, Row, Verdict, as_table
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.long_run import fates
from edgechaos.models.maps.prior import RANDOM


def _falls(claim: str, case: str, points: pd.DataFrame, axis: str) -> Iterator[Row]:
    """Judge whether log10 P falls at every step along ``axis``. Without a step there is no row."""
    steps = {}
    for before, after in pairwise(points.sort_values(axis).to_dict("records")):
        change = Estimate.read(after, "log10_p") - Estimate.read(before, "log10_p")
        steps[f"{axis}={before[axis]} to {after[axis]}"] = change
    if steps:
        weakest = max(steps, key=lambda name: steps[name].value / max(steps[name].error, 1e-12))
        row = EachInRange(
            claim,
            case,
            f"weakest step in log10 P, {weakest}",
            steps[weakest],
            high=0,
            rivals=tuple(steps.values()),
            comparisons=len(steps),
        )
        yield with_premises(row, points)


def rarity(stable: pd.DataFrame, series: dict[str, Any]) -> Iterator[Row]:
    """Judge whether stable networks get rarer with more nodes, and with more inputs."""
    for label, sizes in series.items():
        yield from _falls("P(λ<0) falls with N", f"k={label}", along(stable, sizes), "N")
    for N, points in stable.groupby("N"):
        yield from _falls("P(λ<0) falls with k", f"N={N}", points, "k")


def laws(stable: pd.DataFrame, series: dict[str, Any]) -> Iterator[Row]:
    """Judge whether log P falls as N for a fixed k, and as N² when all nodes are linked."""
    for label, sizes in series.items():
        points = scaling.usable(along(stable, sizes))
        if label == scaling.ALL_LINKED:
            claim, low, high = "log P is quadratic in N", 1.5, 2.5
        else:
            claim, low, high = "log P is linear in N, or slightly steeper", 0.9, 1.5
        power = scaling.exponent(points)
        row = Row(claim, f"k={label}", "p in log P = c − b·N^p", power, low, high)
        yield with_premises(row.needs(len(points) >= 4, "4 converged sizes"), points)
        if label == scaling.ALL_LINKED and scaling.can_alternate(points):
            row = replace(
                row,
                claim=f"{claim}, apart from a term in (−1)^N",
                statistic="p in log P = c − b·N^p + d·(−1)^N, a form chosen after seeing the data",
                estimate=scaling.exponent(points, alternates=True),
            )
            yield with_premises(row, points)


def narrowing(distances: pd.DataFrame, series: dict[str, Any]) -> Iterator[Row]:
    """Judge whether the networks that stay stable come nearer to the edge as N grows."""
    for group in distance.GROUPS:
        for label, sizes in series.items():
            yield distance.approaches(f"k={label}", along(distances, sizes), group)


def uniform_is_chaotic(
    uniform: pd.DataFrame, resolution: float, signed: bool = False
) -> Iterator[Row]:
    """Judge whether the network is chaotic in which every node takes the mean of all others.

    It is what random networks tend to as k grows, but only if no link inhibits.
    """
    for N, rows in uniform.groupby("N"):
        estimate = mean_of(rows["lambda"].to_numpy())
        row = Row("The uniform all-to-all network is chaotic", f"N={N}", "λ", estimate, low=0)
        row = row.needs(not signed, "links without signs, since none of its own inhibits")
        row = row.needs(math.isfinite(estimate.value), "a finite λ")
        is_zero = abs(estimate.value) <= resolution
        yield row.needs(not is_zero, "an exponent that is not zero")


def small_gamma_at_edge(case: str, row: Mapping[str, Any]) -> Row:
    """Judge the paper's main claim or, for a share of 1, the degeneracy that it is put down to."""
    claim = "Most small-γ networks have λ just below 0"
    among = f"γ in the lowest {row['small']:.0%} of the stable"
    if row["small"] == 1:
        claim, among = "Most stable networks have λ just below 0", "all stable networks"
    statistic = f"share in −0.05 ≤ λ < 0, among {among}"
    return edge.mostly(claim, case, statistic, partial(Estimate.read, row))


def among_those_that_stay_stable(
    case: str, p: Population, small: float, threshold: float, resolution: float
) -> Iterator[Row]:
    """Judge the same two claims without the networks that the long run shows not to be stable."""
    p = p.only(fates(p["lambda_long"], threshold)["stable"])
    for share, among in ((small, p.small(small)), (1, p.stable)):
        shares = {"small": share, **edge_shares(p, among, resolution)}
        row = small_gamma_at_edge(case, shares)
        # No other readings: the long run has shown that the sign of their λ is right.
        row = replace(row, claim=f"{row.claim}, among those that stay stable", rivals=())
        yield row.needs(p.mass.any(), "networks that stay stable")


def converse_is_false(case: str, p: Population, small: float) -> Row:
    """Judge whether some networks at the edge are far from robust."""
    fragile = p["gamma"] > p.quantile("gamma", small, p.stable)[:, None] + np.log(10)
    statistic = "share of marginal networks 10 times as sensitive as the small-γ threshold"
    marginal = edge.at_edge(p["lambda"])
    share = p.share(fragile, marginal)
    row = Row("Marginal networks are not all robust", case, statistic, share, low=0.05)
    return row.needs(marginal.any(), "networks in −0.05 ≤ λ < 0")


def figure_5(found: pd.DataFrame, papers_model: bool, case: str) -> Iterator[Row]:
    """Judge whether a network like Figure 5's exists, which no search can refute."""
    found = rows_of(found, example.SIZE)
    target, reach = example.FIGURE_5, example.NEAR
    as_robust = (found.gamma <= target["gamma"]) & (found["lambda"] < 0)
    robust = f"λ < 0 and γ ≤ {target['gamma']}"
    near = f"λ = {target['lambda']} ± {reach['lambda']}"
    near += f" and γ = {target['gamma']} ± {reach['gamma']}"
    for claim, what, hits in (
        ("Networks as robust as Figure 5's exist", robust, as_robust),
        ("Networks near Figure 5's exist", near, example.distance(found) <= 1),
    ):
        ways = [f"{n} by {origin}" for origin, n in found.origin[hits].value_counts().items()]
        statistic = ", ".join([f"networks found with {what}", *ways])
        count = Estimate(hits.sum(), np.nan)
        outcome: Verdict = "holds" if hits.any() else "undecided"
        row = Decided(claim, case, statistic, count, text="at least one", outcome=outcome)
        yield row.needs(papers_model and len(found) > 0, "the paper's model at N=10, k=2")


def figure_5_by_both_definitions(
    found: pd.DataFrame, links_only: pd.DataFrame, papers_model: bool
) -> list[Row]:
    """Judge Figure 5 with and without absent links in γ, since the paper does not say which."""
    ours = list(figure_5(found, papers_model, "N=10, k=2"))
    if not papers_model or links_only.empty:
        return ours
    case = "N=10, k=2, if γ is over the links alone"
    theirs = figure_5(links_only.assign(origin="sampling"), papers_model, case)
    return [row for pair in zip(ours, theirs, strict=True) for row in pair]


def _share_of(members: pd.Series, among: pd.Series, replica: pd.Series) -> Estimate:
    """Estimate a share of networks of equal mass, with the error from their replicas."""
    hits = leave_one_out((members & among).groupby(replica).sum().to_numpy(float))
    totals = leave_one_out(among.groupby(replica).sum().to_numpy(float))
    with np.errstate(invalid="ignore"):
        return as_share(jackknifed(hits / totals), among.sum())


def horizon(case: str, rows: pd.DataFrame, threshold: float, resolution: float) -> Iterator[Row]:
    """Judge whether γ diverges with time for chaotic networks, and settles for stable ones.

    Doubling the horizon adds ln 2 to γ if σ₁ grows linearly, and far more if exponentially.
    """
    gain = rows.gamma_x4 - rows.gamma_x2
    fate = fates(rows.lambda_long, threshold)
    stays = {
        "chaotic": fate["chaotic"] & (rows["lambda"] > 0),
        "stable": fate["stable"] & (rows["lambda"] < 0),
    }

    def row(claim: str, who: str, how_much: str, members: pd.Series) -> Row:
        among = stays[who] & np.isfinite(gain)
        statistic = (
            f"share whose γ gains {how_much} from twice to four times the horizon, "
            f"among those that stay {who}"
        )
        found = Row(claim, case, statistic, _share_of(members, among, rows.replica), low=0.9)
        return found.needs(among.any(), f"networks that stay {who} and have a finite γ")

    # After a long run that is too short, tori pass for chaotic. Their γ gains only ln 2.
    is_torus = rows.lambda_long[stays["chaotic"]].median() <= resolution
    grows = row("γ grows with the horizon for λ > 0", "chaotic", "over 1", gain > 1)
    yield grows.needs(not is_torus, "chaotic networks whose λ is not zero at this horizon")
    yield row("γ saturates for λ < 0", "stable", "under ½ ln 2", gain < np.log(2) / 2)


def annealed_share(runs: pd.DataFrame, column: str) -> Estimate:
    """Average a share of time over the runs. Its error is at least that of one run more."""
    return mean_of(runs[column].to_numpy(float)).at_least(1 / max(runs[column].count(), 1))


def annealing(runs: pd.DataFrame, stable: pd.DataFrame) -> Iterator[Row]:
    """Judge whether the search for a robust network, begun in chaos, ends at its edge."""
    claim = "Annealing ends at the edge of chaos"
    statistic = "share of the second half in −0.05 ≤ λ < 0"
    for case, own in each_case(runs):
        row = edge.mostly(claim, title(case), statistic, partial(annealed_share, own))
        row = row.needs(len(own) >= 8, "8 runs")
        yield row.needs(not is_mostly_stable(stable, case), CHAOS)


def table(
    series: dict[str, Any],
    small: float,
    threshold: float,
    resolution: float,
    dynamics: Dynamics,
    **tables: pd.DataFrame,
) -> pd.DataFrame:
    """Return the verdict on every claim, from the run's ``tables`` by their names.

    ``small`` is the share of stable networks whose γ counts as small. A λ counts as zero within
    ``resolution`` of it, or within ``threshold`` if it is from the long run.
    """
    marginal = tables["long_run"][[*CASE, "marginal_share"]]
    stable = tables["stable_fraction"].merge(marginal, on=CASE)
    rows = [*rarity(rows_of(stable, {"wiring": RANDOM}), series), *laws(stable, series)]
    for increases in (increase.in_whole_window, increase.as_deep_as_shown):
        for case, bins in each_case(tables["density"]):
            row = increases(title(case), bins, family=len(stable))
            rows.append(with_premises(row, sampled_rows(stable, case)))
    rows += narrowing(tables["edge_distance"], series)
    rows += uniform_is_chaotic(tables["uniform"], resolution, dynamics.signed)

    with_long_run = tables["lasting"]  # the networks that have a γ, and their long-run λ
    for case, p in populations(with_long_run, tables["jackknife"]):
        name, point = title(case), sampled_rows(stable, case)
        shares = rows_of(tables["small_gamma"], case).to_dict("records")
        about_edge = [small_gamma_at_edge(name, each) for each in shares]
        about_edge += among_those_that_stay_stable(name, p, small, threshold, resolution)
        about_edge.append(converse_is_false(name, p, small))
        rows += [with_premises(row, point) for row in about_edge]
        about_horizon = horizon(name, rows_of(tables["horizon"], case), threshold, resolution)
        rows += [row.needs(point.converged.all(), CONVERGED) for row in about_horizon]

    rows += robustness.deepest_at_edge(tables["robustness"], stable)

    annealed, robust = tables["annealed_networks"], tables["robust_networks"]
    found = example.all_found(tables["networks"], annealed, robust, tables.get("direct_gamma", ()))
    rows += figure_5_by_both_definitions(found, tables["links_only"], dynamics == Dynamics())
    rows += annealing(tables["annealing_runs"], stable)
    rows += robustness.annealed_are_typical(annealed, robust)
    return as_table(rows)
