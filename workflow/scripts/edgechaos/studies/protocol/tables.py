"""Which conclusions move when the initial state, the horizon or a reading of the paper changes?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from edgechaos.analysis import claims
from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE, each_case, is_converged, rows_of, sampled_rows, title
from edgechaos.analysis.verdict import Row, as_table

RARITY, EDGE, ANNEALING = "log10_p", "small_gamma_edge_share", "annealing_edge_share"
# A shift within these leaves the paper's figures as they are.
TOLERANCE = {RARITY: ("P(λ<0)", 0.15), EDGE: ("the share of small-γ networks at the edge", 0.15)}


def outcome_table(
    stable: pd.DataFrame, small_gamma: pd.DataFrame, runs: pd.DataFrame, small: float
) -> pd.DataFrame:
    """Each quantity of each variant, and its shift from the base."""
    found = [
        (case, quantity, Estimate.read(own.iloc[0], column), is_converged(stable, case))
        for quantity, column, source in (
            (RARITY, "log10_p", stable),
            (EDGE, "edge_share", rows_of(small_gamma, {"small": small})),
        )
        for case, own in each_case(source)
    ]
    for case, own in each_case(runs):
        found += [(case, ANNEALING, row.estimate, True) for row in claims.annealing(own)]
    table = pd.DataFrame(
        {**case, "quantity": quantity, **e.columns("value"), "dof": e.dof, "converged": converged}
        for case, quantity, e, converged in found
    ).astype({"value": float, "value_err": float, "dof": float})
    keys = [name for name in (*CASE, "quantity") if name != "variant"]
    base = table[keys].merge(rows_of(table, {"variant": "base"}), how="left", on=keys)
    shift = Estimate.read(table, "value") - Estimate.read(base, "value")
    shifts = pd.DataFrame({**shift.columns("shift"), "shift_dof": shift.dof})
    table["converged"] &= base.converged.ne(False)  # a variant may anneal a size of its own
    return table.join(shifts[table.variant != "base"]).rename(columns={"value_err": "error"})


def verdicts(
    table: pd.DataFrame, stable: pd.DataFrame, shares: pd.DataFrame, runs: pd.DataFrame
) -> Iterator[Row]:
    for case, own in each_case(shares):
        main = claims.small_gamma_at_edge(title(case), own.iloc[0])
        yield claims.given(main, sampled_rows(stable, case))
    for row in table[(table.quantity != ANNEALING) & (table.variant != "base")].to_dict("records"):
        what, limit = TOLERANCE[row["quantity"]]
        claim, shift = f"The variant does not move {what}", Estimate.read(row, "shift", "shift_dof")
        verdict = Row(claim, title(row), f"shift in {row['quantity']}", shift, -limit, limit)
        yield verdict.needs(row["converged"], claims.CONVERGED)
    yield from claims.annealing(runs)


def tables(
    stable_fraction: pd.DataFrame,
    small_gamma: pd.DataFrame,
    annealing_runs: pd.DataFrame,
    small: float,
) -> Any:
    table = outcome_table(stable_fraction, small_gamma, annealing_runs, small)
    shares = rows_of(small_gamma, {"small": small})
    return table, as_table(verdicts(table, stable_fraction, shares, annealing_runs))
