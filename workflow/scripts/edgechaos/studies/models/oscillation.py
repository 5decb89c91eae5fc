"""Judges whether robust networks are at the edge if they must oscillate, as many have stopped.

All distances and shares here use the λ of the long run.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from edgechaos.analysis import distance, edge
from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE, each_case, rows_of, title
from edgechaos.analysis.joint import Population
from edgechaos.analysis.premises import with_premises
from edgechaos.analysis.verdict import Row
from edgechaos.models.maps.long_run import fates


class Reading(NamedTuple):
    """Says what it takes to oscillate, and to be robust among those that do."""

    stopped: int = 2  # the longest period that counts as having stopped
    tori: bool = False  # they lie at λ = 0 by definition, and so would beg the question
    small: float | None = None  # in the place of gamma.small


REQUIRED = "oscillation required"
READINGS = {
    REQUIRED: Reading(),
    f"{REQUIRED}, period 2 counts": Reading(stopped=1),
    f"{REQUIRED}, period over 4": Reading(stopped=4),
    f"{REQUIRED}, tori count": Reading(tori=True),
    f"{REQUIRED}, lowest tenth": Reading(small=0.1),
    f"{REQUIRED}, lowest half": Reading(small=0.5),
}
SMALL_STOPPED, SMALL_OSCILLATING = "small γ, stopped", "small γ, oscillating"
GROUP = distance.Group(REQUIRED, "distance", "if they must oscillate, small-γ networks")

_OF_THE_CASE = [*CASE, "p_stable", "converged", "edge_width"]
_ESTIMATES = ("share", "distance", "edge_share", "fixed_edge_share")
_COLUMNS = [
    *(*_OF_THE_CASE, "among", "networks"),
    *(name + ending for name in _ESTIMATES for ending in ("", "_err")),
    "distance_dof",
]
_ALIKE = "the same answer under the other readings of an oscillation and of small γ"


def _groups(
    p: Population, small: float, threshold: float
) -> Iterator[tuple[str, np.ndarray, Population]]:
    """Yield the name and the members of each group, and the networks that it is a share of."""
    fate = fates(p["lambda_long"], threshold)
    lasting = p.only(fate["stable"])
    robust = lasting.only(lasting.small(small))
    stopped = p["period"] <= READINGS[REQUIRED].stopped  # a period too long to find is NaN
    yield "stopped", stopped, lasting
    yield "oscillating", ~stopped, lasting
    yield SMALL_STOPPED, stopped, robust
    yield SMALL_OSCILLATING, ~stopped, robust
    for name, reading in READINGS.items():
        allowed = ~fate["chaotic"] if reading.tori else fate["stable"]
        moving = p.only(allowed & ~(p["period"] <= reading.stopped))
        yield name, moving.small(reading.small or small), moving


def _rows(p: Population, width: float, small: float, threshold: float) -> Iterator[dict[str, Any]]:
    depth, has_width = -p["lambda_long"], np.isfinite(width)
    for name, members, whole in _groups(p, small, threshold):
        group = whole.only(members)
        yield {
            "among": name,
            "networks": np.count_nonzero(group.mass[0]),
            **whole.share(members, p.stable).columns("share"),
            **distance.mean_distance(group).columns("distance"),
            **group.share(depth <= width, p.stable & has_width).columns("edge_share"),
            **group.share(depth <= -edge.EDGE, p.stable).columns("fixed_edge_share"),
            "distance_dof": p.dof,
        }


def table(
    models: pd.DataFrame, drawn: pd.DataFrame | None, small: float, threshold: float
) -> pd.DataFrame:
    """Give a row to each group of each case in ``drawn``, the collected draws with periods."""
    rows = []
    for case, own in () if drawn is None else each_case(drawn):
        (point,) = rows_of(models, case)[_OF_THE_CASE].to_dict("records")
        found = _rows(Population.drawn(own), point["edge_width"], small, threshold)
        rows += [point | row for row in found]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _same_side(values: Any, mark: float) -> bool:
    """Tell whether all values lie on one side of the mark, which a NaN does not."""
    values = np.asarray(values)
    return bool((values > mark).all() or (values < mark).all())


def mostly_at_edge(groups: pd.DataFrame) -> Row:
    """Judge from the rows of one case whether most robust oscillating networks are at the edge."""
    required = rows_of(groups, {"among": REQUIRED})
    (point,) = required.to_dict("records")
    row = Row(
        "If they must oscillate, most small-γ networks are at the edge",
        title(point),
        f"share in -{point['edge_width']:.3f} ≤ λ < 0, among those that stay stable",
        Estimate.read(point, "edge_share", "distance_dof"),
        low=0.5,
    )
    shares = groups[groups.among.isin(READINGS)][["edge_share", "fixed_edge_share"]]
    row = row.needs(_same_side(shares, 0.5), f"{_ALIKE}, and with the paper's width of 0.05")
    return with_premises(row, required)


def approaches(series: str, groups: pd.DataFrame) -> Row:
    """Judge from the rows of one model whether they approach the edge as N grows."""
    sizes = {name: rows_of(groups, {"among": name}) for name in READINGS}
    powers = [distance.exponent(each, GROUP).value for each in sizes.values()]
    row = distance.approaches(series, sizes[REQUIRED], GROUP)
    return row.needs(_same_side(powers, distance.APPROACH), _ALIKE)
