"""For each map: its phase, how rare stability is, and where its robust networks lie."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import edge
from edgechaos.analysis.errors import Estimate, jackknifed
from edgechaos.analysis.frames import CASE, title
from edgechaos.analysis.joint import Population, populations
from edgechaos.analysis.phase import DECAY, PHASES, SYSTEM, with_phases
from edgechaos.analysis.premises import with_premises
from edgechaos.analysis.verdict import Decided, Row, Verdict, as_table, in_families

# The paper's edge is this share of the mean λ of its random networks, 0.278 at N = 10, k = 2.
_WIDTH = 0.18
_VERDICTS = {phase: verdict for verdict, phase in PHASES.items()}


def _columns(p: Population, small: float, resolution: float) -> dict[str, Any]:
    """One case's shares at the edge, with the paper's width and with one on the map's own scale.

    A map whose random networks have a mean λ below 0 has no such scale.
    """
    typical = p.mean(p["lambda"], np.isfinite(p["lambda"]))[0]
    has_scale = typical > 0
    width = _WIDTH * typical if has_scale else np.nan
    stretch = -edge.EDGE / width  # of λ, so that this width becomes the paper's
    robust = p.small(small)
    columns = {"prior_lambda": typical, "edge_width": width, "share_dof": p.dof}
    for prefix, among in (("", robust), ("stable_", p.stable)):
        columns |= p.share(edge.at_edge(p["lambda"]), among).columns(f"{prefix}fixed_edge_share")
        for name, members, counted in edge.readings(stretch * p["lambda"], stretch * resolution):
            columns |= p.share(members, among & counted & has_scale).columns(prefix + name)
    pull = p.mean(p["lambda"], robust & p.stable) - p.mean(p["lambda"], p.stable)
    return columns | jackknifed(pull).columns("lambda_shift")


def _mostly_at_edge(point: dict[str, Any], who: str, prefix: str) -> Row:
    """The claim about the shares whose columns begin with ``prefix``."""

    def share(name: str) -> Estimate:
        return Estimate.read(point, prefix + name, "share_dof")

    statistic = f"share in -{point['edge_width']:.3f} ≤ λ < 0"
    if np.isnan(point["edge_width"]):
        statistic = "share at the edge, which has no width unless the mean λ is above 0"
    row = edge.mostly(f"Most {who} networks are at the edge", title(point), statistic, share)
    # The width is our choice, so it must not be what decides.
    alike = (point[f"{prefix}fixed_edge_share"] > 0.5) == (row.estimate.value > 0.5)
    return row.needs(alike, "the same answer with the paper's width of 0.05")


def _at_largest(table: pd.DataFrame) -> Iterator[Row]:
    """The claims about each map, at its largest size that converged."""
    for _, sizes in table.groupby(SYSTEM, sort=False):
        if sizes.converged.any():
            sizes = sizes[sizes.converged]
        largest = sizes.sort_values("N").tail(1)
        (point,) = largest.to_dict("records")
        yield Decided(
            "The map is in the chaotic phase",
            title(point),
            "slope of log10 P against N",
            Estimate(point["slope"], point["slope_err"]),
            text=f"below {DECAY:g}, by its margin",
            outcome=_VERDICTS[point["phase"]],
        )
        pull = Row(
            "Robustness pulls nearer to the edge",
            title(point),
            "mean λ of stable small-γ networks minus that of all stable ones",
            Estimate.read(point, "lambda_shift", "share_dof"),
            low=0,
        )
        robust = _mostly_at_edge(point, "small-γ", "")
        stable = _mostly_at_edge(point, "stable", "stable_")
        for row in (pull, robust, stable):
            row = with_premises(row, largest)
            yield row.needs(point["phase"] == "chaotic", "the chaotic phase")


def verdicts(table: pd.DataFrame) -> Iterator[Row]:
    """The claims about each map, and last whether the main one holds for all."""
    rows = in_families(_at_largest(table))
    yield from rows
    main = [row.verdict for row in rows if row.claim.startswith("Most small-γ")]
    held = main.count("holds")
    outcome: Verdict = "undecided"
    if "fails" in main:
        outcome = "fails"
    elif 1 < held == len(main):
        outcome = "holds"
    yield Decided(
        "The result does not depend on the map",
        f"{len(main)} maps",
        "maps whose small-γ networks are mostly at the edge",
        Estimate(held, np.nan),
        text="every map; fails if the claim fails for a chaotic one",
        outcome=outcome,
    )


def tables(
    stable_fraction: pd.DataFrame,
    jackknife: pd.DataFrame,
    gamma: pd.DataFrame,
    small: float,
    resolution: float,
    maps: dict[str, str | None],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each map and size, and the verdicts. ``maps`` has each variant's formula."""
    rows = [{**case, **_columns(p, small, resolution)} for case, p in populations(gamma, jackknife)]
    table = with_phases(stable_fraction).merge(pd.DataFrame(rows), on=CASE)
    table["map"] = [maps[variant] or "1 - a*x**2" for variant in table.variant]
    return table, as_table(verdicts(table))
