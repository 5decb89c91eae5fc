"""Do the laws of Figure 2 go on? They are fitted without the largest sizes of each series."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import claims, scaling
from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE, along
from edgechaos.analysis.verdict import Row, as_table

_TOLERANCE = 0.1  # of log10 P


def _held_out(sizes: int, degree: int) -> np.ndarray:
    """The two largest, or only one if the fit would otherwise have no point to spare."""
    count = 2 if sizes - 2 > degree + 1 else 1
    return np.arange(sizes) >= sizes - count


def prediction_table(stable: pd.DataFrame, series: dict[str, Any]) -> pd.DataFrame:
    parts = []
    for label, sizes in series.items():
        points, law = along(stable, sizes), "quadratic" if label == "N-1" else "linear"
        held_out = _held_out(len(points), scaling.LAWS[law])
        known, predicted = scaling.usable(points[~held_out]), np.full((len(points), 3), np.nan)
        if len(known) > scaling.LAWS[law]:
            fit = scaling.polynomial(known, scaling.LAWS[law])
            predicted = np.array([(e.value, e.error, e.dof) for e in map(fit.predict, points.N)])
        parts.append(
            points.assign(
                series=label,
                law=law,
                held_out=held_out,
                predicted=predicted[:, 0],
                predicted_err=predicted[:, 1],
                predicted_dof=predicted[:, 2],
            )
        )
    return pd.concat(parts)


def verdicts(table: pd.DataFrame, stable: pd.DataFrame, series: dict[str, Any]) -> Iterator[Row]:
    for row in table[table.held_out].to_dict("records"):
        predicted = Estimate.read(row, "predicted", "predicted_dof")
        ratio = row["log10_p"] / predicted.value
        gap = (Estimate.read(row, "log10_p") - predicted.times(ratio)).times(1 / predicted.value)
        claim, case = f"The {row['law']} law goes on", f"N={row['N']}, k={row['series']}"
        estimate, span = Estimate(ratio, gap.se, gap.dof), (1 - _TOLERANCE, 1 + _TOLERANCE)
        verdict = Row(claim, case, "log P over its extrapolation", estimate, *span)
        yield claims.given(verdict, pd.DataFrame([row]))
    yield from claims.laws(stable, series)


def tables(stable_fraction: pd.DataFrame, cross_check: pd.DataFrame, series: dict[str, Any]) -> Any:
    checks = cross_check[[*CASE, "method", "check_log10_p", "check_log10_p_err", "z"]]
    table = prediction_table(stable_fraction, series).merge(checks, how="left", on=CASE)
    return table, as_table(verdicts(table, stable_fraction, series))
