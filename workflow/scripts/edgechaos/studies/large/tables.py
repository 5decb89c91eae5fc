"""Do the laws of Figure 2 go on? They are fitted without the largest sizes of each series."""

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
    """The two largest, or only one if the fit would otherwise have no point to spare."""
    count = 2 if sizes - 2 > degree + 1 else 1
    return np.arange(sizes) >= sizes - count


def _predictions(points: pd.DataFrame, law: str) -> pd.DataFrame:
    """One series, with the value of the law that was fitted without its largest sizes."""
    degree = scaling.LAWS[law]
    held_out = _held_out(len(points), degree)
    known = scaling.usable(points[~held_out])
    predicted = [Estimate(np.nan, np.nan, np.nan)] * len(points)
    if len(known) > degree:
        fit = scaling.polynomial(known, degree)
        predicted = [fit.predict(N) for N in points.N]
    return points.assign(
        law=law,
        held_out=held_out,
        predicted=[each.value for each in predicted],
        predicted_err=[each.error for each in predicted],
        predicted_dof=[each.dof for each in predicted],
    )


def prediction_table(stable: pd.DataFrame, series: dict[str, Any]) -> pd.DataFrame:
    """Every size of every series, beside what the paper's law predicts for it."""
    parts = []
    for label, sizes in series.items():
        law = "quadratic" if label == "N-1" else "linear"
        parts.append(_predictions(along(stable, sizes).assign(series=label), law))
    return pd.concat(parts)


def verdicts(table: pd.DataFrame, stable: pd.DataFrame, series: dict[str, Any]) -> Iterator[Row]:
    """Does each law predict the sizes that were held out, and does it fit all sizes?"""
    for point in table[table.held_out].to_dict("records"):
        measured = Estimate.read(point, "log10_p")
        predicted = Estimate.read(point, "predicted", "predicted_dof")
        ratio = measured.value / predicted.value
        spread = (measured - predicted.times(ratio)).times(1 / predicted.value)
        row = Row(
            f"The {point['law']} law goes on",
            f"N={point['N']}, k={point['series']}",
            "log P over its extrapolation",
            Estimate(ratio, spread.se, spread.dof),
            low=1 - _TOLERANCE,
            high=1 + _TOLERANCE,
        )
        yield with_premises(row, pd.DataFrame([point]))
    yield from claims.laws(stable, series)


def tables(
    stable_fraction: pd.DataFrame, cross_check: pd.DataFrame, series: dict[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The predictions, with each size's second estimate, and the verdicts."""
    checks = cross_check[[*CASE, "method", "check_log10_p", "check_log10_p_err", "z"]]
    table = prediction_table(stable_fraction, series).merge(checks, how="left", on=CASE)
    return table, as_table(verdicts(table, stable_fraction, series))
