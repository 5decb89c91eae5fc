"""States what must be true of a case before a claim about it can hold or fail.

The chief premise is the paper's chaotic phase, in which P(λ<0) goes to 0 as N grows.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE, rows_of, sampled_rows
from edgechaos.analysis.verdict import Row, Verdict

CONVERGED = "converged sampling"
CHAOS = "the chaotic phase, but most networks are stable"
DECAY = -0.01  # decades for each node: slower than tenfold in 100 nodes is no decay
SYSTEM = [name for name in CASE if name != "N"]
# By the verdict on "P(λ<0) falls with N".
PHASES: dict[Verdict, str] = {"holds": "chaotic", "fails": "ordered", "undecided": "unknown"}


def _lacking(point: Mapping[str, Any]) -> list[str]:
    """Say what a row of stable_fraction lacks, for a claim about its stable networks."""
    lacks = []
    if np.isnan(point["p_stable"]):
        lacks.append("stable networks, and none was measured")
    if not point["converged"]:
        lacks.append(CONVERGED)
    if point["p_stable"] > 0.5:
        lacks.append(CHAOS)
    if point.get("marginal_share", 0) > 0.5:
        lacks.append("stable networks, but most with λ < 0 have an exponent of zero")
    return lacks


def with_premises(row: Row, points: pd.DataFrame) -> Row:
    """Return the row, undecided unless these rows of stable_fraction meet all premises."""
    lacks = [what for point in points.to_dict("records") for what in _lacking(point)]
    return replace(row, unmet=(*lacks, *row.unmet))


def is_mostly_stable(stable: pd.DataFrame, case: Mapping[str, Any]) -> bool:
    """Tell whether the table stable_fraction shows that most networks of a case are stable.

    A size may be annealed without being sampled. Stability gets rarer with N, so the nearest
    larger size then speaks for it, or without one all sizes together.
    """
    system = {name: case[name] for name in CASE if name != "N"}
    sizes = sampled_rows(stable, system).sort_values("N")
    witnesses = sizes[sizes.N >= case["N"]].head(1)
    if witnesses.empty:
        witnesses = rows_of(stable, {"a": case["a"], "epsilon": case["epsilon"]})
    return not witnesses.empty and bool((witnesses.p_stable > 0.5).all())


def with_phases(stable: pd.DataFrame) -> pd.DataFrame:
    """Add ``phase`` and the ``slope`` of log10 P, from each system's two largest converged N."""
    systems, parts = stable.groupby(SYSTEM, sort=False), []
    for _, own in systems:
        slope, known = Estimate(np.nan, np.nan), own[own.converged].sort_values("N")
        if len(known) >= 2:
            one, other = known.tail(2).to_dict("records")
            step = Estimate.read(other, "log10_p") - Estimate.read(one, "log10_p")
            slope = step.times(1 / (other["N"] - one["N"]))
        falls = Row("P(λ<0) falls", "", "slope", slope, high=DECAY, family=len(systems))
        parts.append(own.assign(**slope.columns("slope"), phase=PHASES[falls.verdict]))
    return pd.concat(parts).loc[stable.index]
