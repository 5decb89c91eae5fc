"""Tabulates each map's phase, where its robust networks lie, and how N moves them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import distance, edge
from edgechaos.analysis.errors import Estimate, as_share, jackknifed
from edgechaos.analysis.frames import CASE, each_case, rows_of, title
from edgechaos.analysis.joint import Population, more_precise, populations
from edgechaos.analysis.premises import DECAY, PHASES, SYSTEM, with_phases, with_premises
from edgechaos.analysis.verdict import Decided, Row, Verdict, as_table, in_families
from edgechaos.models.maps.dynamics import LOGISTIC
from edgechaos.studies.models import oscillation

# The paper's edge is this share of the mean λ of its random networks, 0.278 at N = 10, k = 2.
_WIDTH = 0.18
_VERDICTS = {phase: verdict for verdict, phase in PHASES.items()}
_BOUND = 3  # with no hit in n draws, P is below 3/n with 95 % confidence


def _counted(drawn: Population, max_error: float) -> dict[str, Any]:
    """Return what direct draws give in the place of a walk's row of stable_fraction."""
    draws = drawn["draws"][0]
    any_stable = drawn.stable.any()
    estimates = drawn.mean(drawn.stable, np.ones_like(drawn.stable))
    share = as_share(jackknifed(estimates if any_stable else estimates * np.nan), draws)
    return {
        "p_stable": share.value,
        **share.log10().columns("log10_p"),
        "dof": float(share.dof),
        "p_stable_upper": np.nan if any_stable else min(_BOUND / draws, 1),
        "converged": bool(share.log10().error <= max_error),
    }


def _columns(p: Population, small: float, resolution: float) -> dict[str, Any]:
    """Return one case's shares at the edge, for the paper's width and one on the map's scale.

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
    """Return the claim about the shares whose columns begin with ``prefix``."""

    def share(name: str) -> Estimate:
        return Estimate.read(point, prefix + name, "share_dof")

    statistic = f"share in -{point['edge_width']:.3f} ≤ λ < 0"
    if np.isnan(point["edge_width"]):
        statistic = "share at the edge, which has no width unless the mean λ is above 0"
    row = edge.mostly(f"Most {who} networks are at the edge", title(point), statistic, share)
    # The width is our choice, so it must not be what decides.
    alike = (point[f"{prefix}fixed_edge_share"] > 0.5) == (row.estimate.value > 0.5)
    return row.needs(alike, "the same answer with the paper's width of 0.05")


def _largest(sizes: pd.DataFrame) -> pd.DataFrame:
    """Return the row of the largest size that converged, or failing that of the largest."""
    if sizes.converged.any():
        sizes = sizes[sizes.converged]
    return sizes.sort_values("N").tail(1)


def _phase(sizes: pd.DataFrame) -> Row:
    (point,) = _largest(sizes).to_dict("records")
    return Decided(
        "The map is in the chaotic phase",
        title(point),
        "slope of log10 P against N",
        Estimate(point["slope"], point["slope_err"]),
        text=f"below {DECAY:g}, by its margin",
        outcome=_VERDICTS[point["phase"]],
    )


def _at_one_size(sizes: pd.DataFrame) -> Iterator[Row]:
    """Return the claims about shares, at the largest size that converged."""
    largest = _largest(sizes)
    (point,) = largest.to_dict("records")
    # The paper's mechanism needs no pull: robust networks are at the edge as all stable ones are.
    no_pull = Row(
        "Small-γ networks lie no nearer to the edge than stable ones in general",
        title(point),
        "mean λ of stable small-γ networks minus that of all stable ones",
        Estimate.read(point, "lambda_shift", "share_dof"),
        high=0,
    )
    robust = _mostly_at_edge(point, "small-γ", "")
    stable = _mostly_at_edge(point, "stable", "stable_")
    return (with_premises(row, largest) for row in (no_pull, robust, stable))


def _series(sizes: pd.DataFrame) -> str:
    first = sizes.iloc[0]
    return f"k={first.k}" if first.variant == "base" else f"k={first.k}, {first.variant}"


def _if_chaotic(row: Row, sizes: pd.DataFrame) -> Row:
    return row.needs(sizes.phase.iloc[0] == "chaotic", "the chaotic phase")


def _about_each_map(table: pd.DataFrame) -> Iterator[Row]:
    for _, sizes in table.groupby(SYSTEM, sort=False):
        yield _phase(sizes)
        as_N_grows = [distance.approaches(_series(sizes), sizes, g) for g in distance.GROUPS]
        for row in (*_at_one_size(sizes), *as_N_grows):
            yield _if_chaotic(row, sizes)


def _if_they_must_oscillate(table: pd.DataFrame, groups: pd.DataFrame) -> Iterator[Row]:
    """Yield the two main claims again, for each model that has periods."""
    for system, own in groups.groupby(SYSTEM, sort=False):
        sizes = rows_of(table, dict(zip(SYSTEM, system, strict=True)))
        at_largest = rows_of(own, {"N": _largest(sizes).N.item()})
        yield _if_chaotic(oscillation.mostly_at_edge(at_largest), sizes)
        yield _if_chaotic(oscillation.approaches(_series(sizes), own), sizes)


def _for_every_map(claim: str, statistic: str, rows: list[Row]) -> Row:
    found = [row.verdict for row in rows]
    held = found.count("holds")
    outcome: Verdict = "undecided"
    if "fails" in found:
        outcome = "fails"
    elif 1 < held == len(found):
        outcome = "holds"
    text = "every map; fails if the claim fails for a chaotic one"
    count = Estimate(held, np.nan)
    return Decided(claim, f"{len(rows)} maps", statistic, count, text=text, outcome=outcome)


def verdicts(table: pd.DataFrame, groups: pd.DataFrame) -> Iterator[Row]:
    """Yield the claims about each map, and last whether the two main ones hold for all."""
    rows = in_families(_about_each_map(table))
    yield from rows
    yield from _if_they_must_oscillate(table, groups)
    yield _for_every_map(
        "The approach to the edge does not depend on the map",
        "maps whose small-γ networks approach the edge as N grows",
        [row for row in rows if row.claim.startswith("Small-γ networks approach")],
    )
    yield _for_every_map(
        "The result does not depend on the map",
        "maps whose small-γ networks are mostly at the edge",
        [row for row in rows if row.claim.startswith("Most small-γ")],
    )


def _with_exponents(table: pd.DataFrame) -> pd.DataFrame:
    """Add the exponents of N in each map's mean distances to all of its rows."""
    parts = []
    for _, sizes in table.groupby(SYSTEM, sort=False):
        for group in distance.GROUPS:
            power = distance.exponent(sizes, group)
            sizes = sizes.assign(**power.columns(f"{group.column}_exponent"))
        parts.append(sizes)
    return pd.concat(parts).loc[table.index]


def tables(
    stable_fraction: pd.DataFrame,
    jackknife: pd.DataFrame,
    gamma: pd.DataFrame,
    edge_orbits: pd.DataFrame,
    small: float,
    resolution: float,
    maps: dict[str, str | None],
    domains: dict[str, list[float]],
    threshold: float,
    replicas: int,
    max_error: float,
    direct_gamma: pd.DataFrame | None = None,
    collected: pd.DataFrame | None = None,
    periods: pd.DataFrame | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Return a row for each map and size, the verdicts, and the table `oscillation`.

    ``maps`` and ``domains`` have each variant's formula, and the range of its state.
    """
    with_gamma = []
    for case, walked in populations(gamma, jackknife):
        _, best = more_precise(case, walked, direct_gamma)
        with_gamma.append((case, best))
    followed = list(distance.of_walks(stable_fraction, edge_orbits, replicas))
    if collected is not None:
        direct = [(case, Population.drawn(own)) for case, own in each_case(collected)]
        with_gamma += direct
        followed += direct
        counted = [{**case, **_counted(p, max_error)} for case, p in direct]
        stable_fraction = pd.concat([stable_fraction, pd.DataFrame(counted)], ignore_index=True)
    shares = [{**case, **_columns(p, small, resolution)} for case, p in with_gamma]
    distances = [{**case, **distance.mean_distances(p, small, threshold)} for case, p in followed]
    table = with_phases(stable_fraction).merge(pd.DataFrame(shares), on=CASE)
    table["map"] = [maps[variant] or LOGISTIC for variant in table.variant]
    table["domain"] = ["[{:g}, {:g}]".format(*domains[variant]) for variant in table.variant]
    table = _with_exponents(table.merge(pd.DataFrame(distances), on=CASE))
    drawn = None if collected is None or periods is None else collected.join(periods.period)
    groups = oscillation.table(table, drawn, small, threshold)
    return table, as_table(verdicts(table, groups)), groups
