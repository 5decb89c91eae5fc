"""Which conclusions move when the initial state, the horizon or a reading of the paper changes?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis import claims
from edgechaos.analysis.frames import CASE, each_case, is_converged, rows_of, title
from edgechaos.analysis.verdict import Row, as_table, judged

RARITY, EDGE, ANNEALING = "log10_p", "small_gamma_edge_share", "annealing_edge_share"
# A shift within these leaves the paper's figures as they are.
TOLERANCE = {RARITY: ("P(λ<0)", 0.15), EDGE: ("the share of small-γ networks at the edge", 0.15)}


def outcome_table(
    stable: pd.DataFrame, small_gamma: pd.DataFrame, runs: pd.DataFrame, small: float
) -> pd.DataFrame:
    """Each quantity of each variant, and its shift from the base."""
    rows: list[tuple[Any, ...]] = [
        (case, RARITY, *own.iloc[0][["log10_p", "log10_p_err"]], is_converged(stable, case))
        for case, own in each_case(stable)
    ]
    rows += [
        (case, EDGE, *own.iloc[0][["edge_share", "edge_share_err"]], is_converged(stable, case))
        for case, own in each_case(small_gamma[small_gamma.small == small])
    ]
    for case, own in each_case(runs):
        (row,) = claims.annealing(own)
        rows.append((case, ANNEALING, row.value, row.error, True))
    table = pd.DataFrame(
        [[*case.values(), *rest] for case, *rest in rows],
        columns=[*CASE, "quantity", "value", "error", "converged"],
    )
    keys = ["N", "k", "a", "epsilon", "quantity"]
    base = table[keys].merge(rows_of(table, {"variant": "base"}), how="left", on=keys)
    varied = table.variant != "base"
    table["shift"] = (table.value - base.value).where(varied)
    table["shift_err"] = np.hypot(table.error, base.error).where(varied)
    table["converged"] &= base.converged.ne(False)  # a variant may anneal a size of its own
    return table


def verdicts(table: pd.DataFrame, runs: pd.DataFrame, small: float) -> Iterator[Row]:
    for row in table[table.quantity != ANNEALING].to_dict("records"):
        found = []
        if row["quantity"] == EDGE:
            found.append(
                claims.small_gamma_at_edge(title(row), small, (row["value"], row["error"]))
            )
        if row["variant"] != "base":
            what, limit = TOLERANCE[row["quantity"]]
            claim, estimate = f"The variant does not move {what}", (row["shift"], row["shift_err"])
            found.append(
                judged(claim, title(row), f"shift in {row['quantity']}", estimate, -limit, limit)
            )
        yield from (each.needs(row["converged"], claims.CONVERGED) for each in found)
    yield from claims.annealing(runs)


def tables(
    stable_fraction: pd.DataFrame,
    small_gamma: pd.DataFrame,
    annealing_runs: pd.DataFrame,
    small: float,
) -> Any:
    table = outcome_table(stable_fraction, small_gamma, annealing_runs, small)
    return table, as_table(verdicts(table, annealing_runs, small))
