"""Fits the laws of Figure 2 without the largest sizes of each series, and tests them on those."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import claims, scaling
from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE, along
from edgechaos.analysis.premises import with_premises
from edgechaos.analysis.verdict import Row, as_table

_TOLERANCE = 0.1  # of log10 P


def _held_out(sizes: int, degree: int) -> np.ndarray:
    """Return the two largest sizes, or only one if the fit would have no point to spare."""
    count = 2 if sizes - 2 > degree + 1 else 1
    return np.arange(sizes) >= sizes - count


def _columns(name: str, predicted: list[Estimate]) -> dict[str, list[float]]:
    return {
        name: [each.value for each in predicted],
        f"{name}_err": [each.error for each in predicted],
        f"{name}_dof": [each.dof for each in predicted],
    }


def _predictions(points: pd.DataFrame, label: str) -> pd.DataFrame:
    """Return one series, with the values of the laws that were fitted without its largest sizes."""
    law = "quadratic" if label == scaling.ALL_LINKED else "linear"
    degree = scaling.LAWS[law]
    held_out = _held_out(len(points), degree)
    known = scaling.usable(points[~held_out])
    predicted = alternating = [Estimate(np.nan, np.nan, np.nan)] * len(points)
    if len(known) > degree:
        fit = scaling.polynomial(known, degree)
        predicted = [fit.predict(N) for N in points.N]
    if label == scaling.ALL_LINKED and scaling.can_alternate(known):
        fit = scaling.alternating(known)
        alternating = [fit.combination(terms) for terms in scaling.alternating_terms(points.N)]
    return points.assign(
        series=label,
        law=law,
        held_out=held_out,
        **_columns("predicted", predicted),
        **_columns("alternating", alternating),
    )


def prediction_table(stable: pd.DataFrame, series: dict[str, Any]) -> pd.DataFrame:
    """Return every size of every series, beside what the paper's law predicts for it."""
    return pd.concat(_predictions(along(stable, sizes), label) for label, sizes in series.items())


def _goes_on(claim: str, point: dict[str, Any], column: str) -> Row:
    measured = Estimate.read(point, "log10_p")
    predicted = Estimate.read(point, column, f"{column}_dof")
    ratio = measured.value / predicted.value
    spread = (measured - predicted.times(ratio)).times(1 / predicted.value)
    row = Row(
        claim,
        f"N={point['N']}, k={point['series']}",
        "log P over its extrapolation",
        Estimate(ratio, spread.se, spread.dof),
        low=1 - _TOLERANCE,
        high=1 + _TOLERANCE,
    )
    return with_premises(row, pd.DataFrame([point]))


def verdicts(table: pd.DataFrame, stable: pd.DataFrame, series: dict[str, Any]) -> Iterator[Row]:
    """Judge whether each law predicts the sizes that were held out, and whether it fits all."""
    held_out = table[table.held_out]
    for point in held_out.to_dict("records"):
        yield _goes_on(f"The {point['law']} law goes on", point, "predicted")
    for point in held_out.dropna(subset="alternating").to_dict("records"):
        yield _goes_on("The quadratic law with a term in (−1)^N goes on", point, "alternating")
    yield from claims.laws(stable, series)


def tables(
    stable_fraction: pd.DataFrame, cross_check: pd.DataFrame, series: dict[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the predictions, with each size's second estimate, and the verdicts."""
    checks = cross_check[[*CASE, "method", "check_log10_p", "check_log10_p_err", "z"]]
    table = prediction_table(stable_fraction, series).merge(checks, how="left", on=CASE)
    return table, as_table(verdicts(table, stable_fraction, series))
