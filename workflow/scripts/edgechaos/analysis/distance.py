"""Measures the distance −λ from the edge of chaos, and its law in N, for no width of the edge.

Only networks that stay stable count, each with the λ of its long run. A torus would otherwise
count as at the edge, and the noise of a short measurement would hide distances below 2/steps.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, effective_count, jackknifed
from edgechaos.analysis.frames import CASE, along, each_case, rows_of
from edgechaos.analysis.joint import Population
from edgechaos.analysis.scaling import Fit, least_squares
from edgechaos.analysis.verdict import Row
from edgechaos.models.maps.long_run import fates
from edgechaos.models.maps.prior import RANDOM

APPROACH = -0.25  # the exponent at which 16 times the nodes halve the distance. Slower is none
_FEWEST_NETWORKS = 5  # that carry the mass of a mean
_FEWEST_SIZES = 3  # behind a verdict: two would fit any law
_SHARES_BEYOND = np.geomspace(0.95, 0.02, 24)
_SCALING = ["series", "among", "points", "exponent", "exponent_err", "dof", "factor", "chi2"]
_PROFILE = [*CASE, "among", "share_beyond", "distance"]


class Group(NamedTuple):
    """Names a subset of the networks that stay stable."""

    name: str  # in the column `among`
    column: str  # of their mean distance
    words: str


ALL = Group("all", "distance", "stable networks")
SMALL = Group("small", "small_distance", "small-γ networks")
GROUPS = (ALL, SMALL)


def _groups(p: Population, small: float, threshold: float) -> Iterator[tuple[Group, Population]]:
    lasting = p.only(fates(p["lambda_long"], threshold)["stable"])
    yield ALL, lasting
    yield SMALL, lasting.only(lasting.small(small)) if lasting.mass.any() else lasting


def _is_enough(group: Population) -> bool:
    mass = group.mass[0]
    return bool(mass.any()) and effective_count(mass / mass.max()) >= _FEWEST_NETWORKS


def mean_distance(group: Population) -> Estimate:
    """Estimate it with at least the error of independent networks: replicas may agree by luck."""
    counts = group.mass[0] > 0
    mass, distance = group.mass[0][counts], -group["lambda_long"][counts]
    if not _is_enough(group) or not np.isfinite(distance).all():
        return Estimate(np.nan, np.nan, group.dof)
    mean = jackknifed(-group.mean(group["lambda_long"], group.stable))
    return mean.at_least(np.linalg.norm(mass / mass.sum() * (distance - mean.value)))


def mean_distances(p: Population, small: float, threshold: float) -> dict[str, Any]:
    """Return the columns of one case. Its networks need ``lambda_long`` and ``gamma``."""
    columns: dict[str, Any] = {}
    for group, members in _groups(p, small, threshold):
        columns |= mean_distance(members).columns(group.column)
    return {**columns, "distance_dof": p.dof}


def _profile(p: Population, small: float, threshold: float) -> Iterator[dict[str, Any]]:
    for group, members in _groups(p, small, threshold):
        for share in _SHARES_BEYOND if _is_enough(members) else ():
            distance = -members.quantile("lambda_long", share, members.stable)[0]
            yield {"among": group.name, "share_beyond": share, "distance": distance}


def of_walks(
    stable_fraction: pd.DataFrame, edge_orbits: pd.DataFrame, replicas: int
) -> Iterator[tuple[dict[str, Any], Population]]:
    """Yield the labels and the followed networks of each case of random networks."""
    for case, sampled in each_case(rows_of(stable_fraction, {"wiring": RANDOM})):
        own = rows_of(edge_orbits, case)
        if sampled.p_stable.isna().any():  # then the stored networks stand for nothing
            own = own.head(0)
        yield case, Population.weighted(own, np.exp(own.log_mass - own.log_mass.max()), replicas)


def usable(points: pd.DataFrame, group: Group) -> pd.DataFrame:
    """Select the sizes that enter a fit. Where most networks are stable, chaos has not set in."""
    is_measured = points[f"{group.column}_err"] > 0
    return points[points.converged & (points.p_stable <= 0.5) & is_measured]


def power_law(points: pd.DataFrame, group: Group) -> Fit:
    """Fit ln distance = c0 + c1·ln N through two or more usable sizes."""
    distance, error = points[group.column].to_numpy(), points[f"{group.column}_err"].to_numpy()
    basis = np.vander(np.log(points.N.to_numpy(float)), 2, increasing=True)
    return least_squares(basis, np.log(distance), error / distance, points.distance_dof.to_numpy())


def exponent(points: pd.DataFrame, group: Group) -> Estimate:
    """Estimate the exponent of N in the mean distance."""
    points = usable(points, group)
    if len(points) < 2:
        return Estimate(np.nan, np.nan)
    return power_law(points, group).combination(np.array([0.0, 1.0]))


def approaches(case: str, points: pd.DataFrame, group: Group) -> Row:
    """Judge from the rows of one series whether a group approaches the edge as N grows."""
    claim = f"{group.words.capitalize()} approach the edge as N grows"
    sizes = usable(points, group).N
    statistic = "exponent of N in the mean of −λ, among those that stay stable"
    if len(sizes) >= 2:
        statistic += f", from N={sizes.min()} to {sizes.max()}"
    row = Row(claim, case, statistic, exponent(points, group), high=APPROACH)
    enough = f"{_FEWEST_SIZES} converged sizes at which most networks are not stable"
    return row.needs(len(sizes) >= _FEWEST_SIZES, enough)


def _fits(distances: pd.DataFrame, series: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for label, sizes in series.items():
        for group in GROUPS:
            points = usable(along(distances, sizes), group)
            if len(points) >= 2:
                fit, power = power_law(points, group), exponent(points, group)
                yield {
                    "series": label,
                    "among": group.name,
                    "points": len(points),
                    **power.columns("exponent"),
                    "dof": float(power.dof),
                    "factor": np.exp(fit.coefficients[0]),
                    "chi2": fit.chi2,
                }


def tables(
    stable_fraction: pd.DataFrame,
    edge_orbits: pd.DataFrame,
    series: dict[str, Any],
    small: float,
    threshold: float,
    replicas: int,
) -> list[pd.DataFrame]:
    """Tabulate each case's mean distances, each series' power law, and the distributions."""
    means, profiles = [], []
    for case, p in of_walks(stable_fraction, edge_orbits, replicas):
        means.append({**case, **mean_distances(p, small, threshold), "networks": len(p.networks)})
        profiles += [{**case, **row} for row in _profile(p, small, threshold)]
    sampled = stable_fraction[[*CASE, "p_stable", "converged"]]
    distances = sampled.merge(pd.DataFrame(means), on=CASE)
    fits = pd.DataFrame(_fits(distances, series), columns=_SCALING)
    return [distances, fits, pd.DataFrame(profiles, columns=_PROFILE)]
