"""How a number with an error becomes a verdict."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, replace
from typing import Literal

import pandas as pd

SIGMAS = 3.0
Verdict = Literal["holds", "fails", "undecided"]


@dataclass(frozen=True)
class Row:
    claim: str
    case: str
    statistic: str
    value: float
    error: float
    criterion: str
    verdict: Verdict

    def needs(self, condition: bool, what: str) -> "Row":
        """Undecided unless the data meet a condition."""
        if condition:
            return self
        return replace(self, criterion=f"{self.criterion}; needs {what}", verdict="undecided")


def judged(
    claim: str,
    case: str,
    statistic: str,
    estimate: tuple[float, float],
    low: float = -math.inf,
    high: float = math.inf,
    sigmas: float = SIGMAS,
) -> Row:
    """Holds if value ± 3 errors lies inside (low, high), and fails if it lies wholly outside."""
    value, error = map(float, estimate)
    least, most = value - sigmas * error, value + sigmas * error
    verdict: Verdict = "undecided"
    if low < least and most < high:
        verdict = "holds"
    elif most <= low or least >= high:
        verdict = "fails"
    span = f"above {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
    span = f"below {high:g}" if low == -math.inf else span
    return Row(claim, case, statistic, value, error, f"{span}, by {sigmas:.2g} errors", verdict)


def worst(rows: list[Row]) -> Row:
    """The row that decides a claim that needs them all: by verdict, then the largest value."""
    order = ["holds", "undecided", "fails"]
    return max(rows, key=lambda row: (order.index(row.verdict), row.value))


def as_table(rows: Iterable[Row]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, rows), columns=[field.name for field in fields(Row)])
