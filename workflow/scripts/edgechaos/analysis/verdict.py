"""Turns a number with an error into a verdict."""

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
    """Holds one claim about one case, as a row of a table of claims.

    It holds if the estimate's interval lies inside (low, high), and fails if wholly outside.
    """

    claim: str
    case: str
    statistic: str
    estimate: Estimate
    low: float = -math.inf
    high: float = math.inf
    rivals: tuple[Estimate, ...] = ()  # other readings of the statistic, which must agree
    comparisons: int = 1  # that the estimate was picked from
    family: int = 1  # rows of the same claim
    unmet: tuple[str, ...] = ()  # premises that the data lack

    def needs(self, condition: object, what: str) -> "Row":
        """Return the row, which is undecided unless the data meet a condition."""
        return self if condition else replace(self, unmet=(*self.unmet, what))

    def margin(self, estimate: Estimate) -> float:
        """Return half the width of its interval, which allows for all comparisons of the claim."""
        return float(estimate.se * student(estimate.dof, RISK / self.comparisons / self.family))

    def judge(self, estimate: Estimate) -> Verdict:
        """Return the verdict by one reading of the statistic."""
        margin = self.margin(estimate)
        least, most = estimate.value - margin, estimate.value + margin
        if self.low < least and most < self.high:
            return "holds"
        return "fails" if most <= self.low or least >= self.high else "undecided"

    def judgements(self) -> set[Verdict]:
        return {self.judge(each) for each in (self.estimate, *self.rivals)}

    def decide(self) -> Verdict:
        """Return the verdict if the premises are met."""
        found = self.judgements()
        return found.pop() if len(found) == 1 else "undecided"

    def span(self) -> str:
        if self.low == -math.inf:
            return f"below {self.high:g}"
        if self.high == math.inf:
            return f"above {self.low:g}"
        return f"between {self.low:g} and {self.high:g}"

    def rule(self) -> str:
        """Say in words how the verdict is reached."""
        text = f"{self.span()}, by its margin"
        if self.decide() != self.judge(self.estimate):
            text += "; depends on the sign of exponents near 0"
        return text

    @property
    def criterion(self) -> str:
        """Return the rule, and each premise that is absent."""
        return "; needs ".join([self.rule(), *dict.fromkeys(self.unmet)])

    @property
    def verdict(self) -> Verdict:
        return "undecided" if self.unmet else self.decide()


@dataclass(frozen=True)
class EachInRange(Row):
    """The estimate and its rivals must all be in range, so one outside it is enough to fail."""

    def decide(self) -> Verdict:
        return "fails" if "fails" in self.judgements() else super().decide()

    def rule(self) -> str:
        return f"each {self.span()}, by its margin"


@dataclass(frozen=True)
class Decided(Row):
    """This row's ``outcome`` was found by another rule than a range, which ``text`` states."""

    text: str = ""
    outcome: Verdict = "undecided"

    def decide(self) -> Verdict:
        return self.outcome

    def rule(self) -> str:
        return self.text


def in_families(rows: Iterable[Row]) -> list[Row]:
    """Apply Bonferroni's allowance for the number of rows that each claim has."""
    rows = list(rows)
    sizes = Counter(row.claim for row in rows)
    return [replace(row, family=max(row.family, sizes[row.claim])) for row in rows]


def as_table(rows: Iterable[Row]) -> pd.DataFrame:
    """Return the table of claims, in which the rows of each claim share one risk."""
    records = [
        {
            "claim": row.claim,
            "case": row.case,
            "statistic": row.statistic,
            "value": float(row.estimate.value),
            "error": float(row.estimate.error),
            "criterion": row.criterion,
            "verdict": row.verdict,
            "dof": float(row.estimate.dof),
            "margin": row.margin(row.estimate),
        }
        for row in in_families(rows)
    ]
    return pd.DataFrame(records, columns=COLUMNS)
