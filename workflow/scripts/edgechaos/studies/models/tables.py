"""For each map: its phase, how rare stability is, and where its robust networks lie."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import edge
from edgechaos.analysis.claims import given
from edgechaos.analysis.errors import Estimate, jackknifed
from edgechaos.analysis.frames import CASE, title
from edgechaos.analysis.joint import Population, populations
from edgechaos.analysis.phase import SYSTEM, with_phases
from edgechaos.analysis.verdict import Row, Ruled, Verdict, as_table, in_families

# The paper's edge is this share of the mean λ of its random networks, 0.278 at N = 10, k = 2.
_WIDTH = 0.18
_PHASES: dict[str, Verdict] = {"chaotic": "holds", "ordered": "fails", "unknown": "undecided"}


def _columns(p: Population, small: float, resolution: float) -> dict[str, Any]:
    typical = p.mean(p["lambda"], np.isfinite(p["lambda"]))[0]
    width, robust = _WIDTH * typical if typical > 0 else np.nan, p.small(small)
    columns = {"prior_lambda": typical, "edge_width": width, "share_dof": len(p.mass) - 2}
    for prefix, among in (("", robust), ("stable_", p.stable)):
        columns |= p.share(edge.at_edge(p["lambda"]), among).columns(f"{prefix}fixed_edge_share")
        stretch = -edge.EDGE / width
        for name, members, counted in edge.readings(stretch * p["lambda"], stretch * resolution):
            columns |= p.share(members, among & counted & (width > 0)).columns(prefix + name)
    pull = p.mean(p["lambda"], robust & p.stable) - p.mean(p["lambda"], p.stable)
    return columns | jackknifed(pull).columns("lambda_shift")


def _at_largest(table: pd.DataFrame) -> Iterator[Row]:
    for _, own in table.groupby(SYSTEM, sort=False):
        own = (own[own.converged] if own.converged.any() else own).sort_values("N").tail(1)
        (row,) = own.to_dict("records")
        name, read = title(row), partial(Estimate.read, row, dof="share_dof")
        slope = Estimate(row["slope"], row["slope_err"])
        statistic, text = "slope of log10 P against N", "below -0.01, by its margin"
        outcome = _PHASES[row["phase"]]
        yield Ruled(
            "The map is in the chaotic phase", name, statistic, slope, text=text, outcome=outcome
        )
        statistic = f"share in -{row['edge_width']:.3f} ≤ λ < 0"
        shift = "mean λ of stable small-γ networks minus that of all stable ones"
        claims = [
            Row("Robustness pulls nearer to the edge", name, shift, read("lambda_shift"), low=0)
        ]
        for who, prefix in (("small-γ", ""), ("stable", "stable_")):
            shares = {share: read(prefix + share) for share in edge.SHARES}
            most = edge.mostly(
                f"Most {who} networks are at the edge", name, statistic, shares.__getitem__
            )
            # The width is our choice, so it must not be what decides.
            alike = (row[f"{prefix}fixed_edge_share"] > 0.5) == (most.estimate.value > 0.5)
            claims.append(most.needs(alike, "the same answer with the paper's width of 0.05"))
        for claim in claims:
            yield given(claim, own).needs(row["phase"] == "chaotic", "the chaotic phase")


def verdicts(table: pd.DataFrame) -> Iterator[Row]:
    rows = in_families(_at_largest(table))
    main = [row.verdict for row in rows if row.claim.startswith("Most small-γ")]
    held, text = main.count("holds"), "every map; fails if the claim fails for a chaotic one"
    outcome: Verdict = "holds" if 1 < held == len(main) else "undecided"
    statistic, outcome = (
        "maps whose small-γ networks are mostly at the edge",
        "fails" if "fails" in main else outcome,
    )
    claim, count = "The result does not depend on the map", Estimate(held, np.nan)
    yield from rows
    yield Ruled(claim, f"{len(main)} maps", statistic, count, text=text, outcome=outcome)


def tables(
    stable_fraction: pd.DataFrame,
    jackknife: pd.DataFrame,
    gamma: pd.DataFrame,
    small: float,
    resolution: float,
    maps: dict[str, str | None],
) -> Any:
    rows = [{**case, **_columns(p, small, resolution)} for case, p in populations(gamma, jackknife)]
    table = with_phases(stable_fraction).merge(pd.DataFrame(rows), on=CASE)
    table["map"] = [maps[variant] or "1 - a*x**2" for variant in table.variant]
    return table, as_table(verdicts(table))
