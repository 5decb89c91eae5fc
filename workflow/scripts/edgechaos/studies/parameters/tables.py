"""Judges whether the result needs fine tuning of a, ε or k."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.claims import small_gamma_at_edge
from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE, each_case, rows_of, title
from edgechaos.analysis.premises import CONVERGED, SYSTEM, with_phases, with_premises
from edgechaos.analysis.verdict import Decided, Row, Verdict, as_table, in_families


def grid_table(stable: pd.DataFrame, small_gamma: pd.DataFrame, small: float) -> pd.DataFrame:
    """Tabulate P(λ<0), the phase and the shares at the edge for each point of the grid."""
    shares = ["edge_share", "edge_share_err"]
    robust = rows_of(small_gamma, {"small": small}).rename(columns={"dof": "share_dof"})
    robust = robust[[*CASE, *shares, "lambda_mean", "lambda_mean_err", "share_dof"]]
    everyone = rows_of(small_gamma, {"small": 1}).set_index(CASE)[shares].add_prefix("stable_")
    table = with_phases(stable).merge(robust, how="left", on=CASE).join(everyone, on=CASE)
    return table.assign(chaotic=table.phase == "chaotic")


def _name(point: Any) -> str:
    return f"{title(point)}, a={point['a']}, ε={point['epsilon']}"


def _at_each_point(table: pd.DataFrame, shares: pd.DataFrame) -> Iterator[Row]:
    """Judge the main claim. In the ordered phase it is a control, which is free to fail."""
    for case, own in each_case(table):
        row = small_gamma_at_edge(_name(case), rows_of(shares, case).iloc[0])
        if own.phase.item() == "ordered":
            row = replace(row, claim=f"Control, outside the chaotic phase: {row.claim}")
            yield row.needs(own.converged.item(), CONVERGED)
        else:
            yield with_premises(row, own)


def _everywhere(what: str, where: str, points: pd.DataFrame) -> Row:
    """Judge whether the main claim holds at all these points, which differ in ``what``."""
    points = points[points.phase != "ordered"]
    held = (points.verdict == "holds").sum()
    outcome: Verdict = "holds" if 1 < held == len(points) else "undecided"
    if (points.chaotic & (points.verdict == "fails")).any():
        outcome = "fails"
    statistic = f"points where most small-γ networks have λ just below 0, of {len(points)}"
    text = "all points that are not controls; fails if the claim fails at a chaotic one"
    claim, count = f"No fine tuning of {what} is needed", Estimate(held, np.nan)
    row = Decided(claim, where, statistic, count, text=text, outcome=outcome)
    return row.needs(points.chaotic.any(), "the chaotic phase, shown by two converged sizes")


def verdicts(table: pd.DataFrame, shares: pd.DataFrame) -> Iterator[Row]:
    """Judge the main claim at each point, over a and ε, over k, and as N grows."""
    rows = in_families(_at_each_point(table, shares))
    yield from rows
    base = rows_of(table.assign(verdict=[row.verdict for row in rows]), {"variant": "base"})
    for (N, k), points in base.groupby(["N", "k"]):
        if len(points) > 1:
            yield _everywhere("a and ε", f"N={N}, k={k}", points)
    for (N, a, epsilon), points in base.groupby(["N", "a", "epsilon"]):
        if len(points) > 1:
            degrees = ", ".join(map(str, sorted(points.k)))
            yield _everywhere("k", f"N={N}, a={a}, ε={epsilon}, k={degrees}", points)
    for _, points in table[table.chaotic & table.converged].groupby(SYSTEM, sort=False):
        first, *_, last = points.sort_values("N").to_dict("records")
        before, after = (Estimate.read(each, "edge_share", "share_dof") for each in (first, last))
        claim = "The share of small-γ networks at the edge grows with N"
        yield Row(claim, _name(last), f"its change since N={first['N']}", after - before, low=0)


def tables(
    stable_fraction: pd.DataFrame, small_gamma: pd.DataFrame, small: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the grid, and the verdicts."""
    table = grid_table(stable_fraction, small_gamma, small)
    return table, as_table(verdicts(table, rows_of(small_gamma, {"small": small})))
