"""How a number with an error becomes a verdict."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from edgechaos.analysis.errors import Estimate, student

RISK = 0.01  # that any interval behind one claim, over all its rows, misses the truth
COLUMNS = ["claim", "case", "statistic", "value", "error", "criterion", "verdict", "dof", "margin"]
Verdict = Literal["holds", "fails", "undecided"]


@dataclass(frozen=True)
class Row:
    """Holds if the estimate's interval lies inside (low, high), and fails if wholly outside."""

    claim: str
    case: str
    statistic: str
    estimate: Estimate
    low: float = -math.inf
    high: float = math.inf
    rivals: tuple[Estimate, ...] = ()  # other readings of the statistic, which must agree
    comparisons: int = 1  # that the estimate was picked from
    family: int = 1  # rows of the same claim
    unmet: tuple[str, ...] = ()

    def needs(self, condition: object, what: str) -> "Row":
        """Undecided unless the data meet a condition."""
        return self if condition else replace(self, unmet=(*self.unmet, what))

    def margin(self, estimate: Estimate) -> float:
        return float(estimate.se * student(estimate.dof, RISK / self.comparisons / self.family))

    def judge(self, estimate: Estimate) -> Verdict:
        least, most = (estimate.value + side * self.margin(estimate) for side in (-1, 1))
        if self.low < least and most < self.high:
            return "holds"
        return "fails" if most <= self.low or least >= self.high else "undecided"

    def decide(self) -> Verdict:
        found = {self.judge(each) for each in (self.estimate, *self.rivals)}
        return found.pop() if len(found) == 1 else "undecided"

    def rule(self) -> str:
        span = f"between {self.low:g} and {self.high:g}"
        span = f"above {self.low:g}" if self.high == math.inf else span
        span = f"below {self.high:g}" if self.low == -math.inf else span
        swayed = self.decide() != self.judge(self.estimate)
        return f"{span}, by its margin" + "; depends on the sign of exponents near 0" * swayed

    @property
    def criterion(self) -> str:
        return "; needs ".join([self.rule(), *dict.fromkeys(self.unmet)])

    @property
    def verdict(self) -> Verdict:
        return "undecided" if self.unmet else self.decide()


@dataclass(frozen=True)
class Each(Row):
    """The estimate and its rivals must all be in range, so one outside it is enough to fail."""

    def decide(self) -> Verdict:
        found = {self.judge(each) for each in (self.estimate, *self.rivals)}
        return "fails" if "fails" in found else super().decide()

    def rule(self) -> str:
        return "each " + super().rule().partition(";")[0]


@dataclass(frozen=True)
class Ruled(Row):
    """A verdict by a rule of its own."""

    text: str = ""
    outcome: Verdict = "undecided"

    def decide(self) -> Verdict:
        return self.outcome

    def rule(self) -> str:
        return self.text


def in_families(rows: Iterable[Row]) -> list[Row]:
    """Bonferroni's allowance for the number of rows that each claim has."""
    rows = list(rows)
    sizes = Counter(row.claim for row in rows)
    return [replace(row, family=max(row.family, sizes[row.claim])) for row in rows]


def as_table(rows: Iterable[Row]) -> pd.DataFrame:
    cells = []
    for row in in_families(rows):
        e, words = row.estimate, (row.claim, row.case, row.statistic)
        numbers = float(e.value), float(e.error)
        cells.append((*words, *numbers, row.criterion, row.verdict, float(e.dof), row.margin(e)))
    return pd.DataFrame(cells, columns=COLUMNS)
