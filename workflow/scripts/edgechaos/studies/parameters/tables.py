"""Does the result need fine tuning of a and ε?"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.claims import CONVERGED, small_gamma_at_edge
from edgechaos.analysis.frames import CASE, each_case, title
from edgechaos.analysis.verdict import Row, as_table

_RARE = 0.1  # of P(λ<0). The paper defines the phases for N → ∞; this stands in for that


def grid_table(stable: pd.DataFrame, small_gamma: pd.DataFrame, small: float) -> pd.DataFrame:
    columns = [*CASE, "edge_share", "edge_share_err", "lambda_mean", "lambda_mean_err"]
    table = stable.merge(small_gamma.loc[small_gamma.small == small, columns], how="left", on=CASE)
    everyone = small_gamma.loc[small_gamma.small == 1, [*CASE, "edge_share", "edge_share_err"]]
    everyone.columns = pd.Index([*CASE, "stable_edge_share", "stable_edge_share_err"])
    table = table.merge(everyone, how="left", on=CASE)
    return table.assign(chaotic=~(table.p_stable >= _RARE))


def verdicts(table: pd.DataFrame, small: float) -> Iterator[Row]:
    chaotic = []
    for case, rows in each_case(table):
        point, name = rows.iloc[0], f"{title(case)}, a={case['a']}, ε={case['epsilon']}"
        row = small_gamma_at_edge(name, small, (point.edge_share, point.edge_share_err))
        row = row.needs(point.converged, CONVERGED)
        if point.chaotic:
            chaotic.append(row.verdict)
        yield (
            row
            if point.chaotic
            else replace(row, claim=f"Control, outside the chaotic phase: {row.claim}")
        )
    held = chaotic.count("holds")
    yield Row(
        "No fine tuning of a and ε is needed",
        f"{len(chaotic)} points in the chaotic phase",
        "points where most small-γ networks have λ just below 0",
        held,
        np.nan,
        "all of them; fails if the claim fails at one",
        "fails" if "fails" in chaotic else "holds" if 1 < held == len(chaotic) else "undecided",
    )


def tables(stable_fraction: pd.DataFrame, small_gamma: pd.DataFrame, small: float) -> Any:
    table = grid_table(stable_fraction, small_gamma, small)
    return table, as_table(verdicts(table, small))
