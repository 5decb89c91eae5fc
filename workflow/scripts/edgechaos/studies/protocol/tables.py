"""Finds which conclusions move with the initial state, the horizon or a reading of the paper."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from edgechaos.analysis import claims
from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.frames import CASE, each_case, is_converged, rows_of, sampled_rows, title
from edgechaos.analysis.premises import CONVERGED, with_premises
from edgechaos.analysis.verdict import Row, as_table

RARITY, EDGE, ANNEALING = "log10_p", "small_gamma_edge_share", "annealing_edge_share"
_IN_WORDS = {RARITY: "P(λ<0)", EDGE: "the share of small-γ networks at the edge"}
_TOLERANCE = 0.15  # a shift of either within this leaves the paper's figures as they are


def _outcome(
    case: dict[str, Any], quantity: str, estimate: Estimate, converged: bool
) -> dict[str, Any]:
    numbers = {**estimate.columns("value"), "dof": estimate.dof}
    return {**case, "quantity": quantity, **numbers, "converged": converged}


def outcome_table(
    stable: pd.DataFrame, small_gamma: pd.DataFrame, runs: pd.DataFrame, small: float
) -> pd.DataFrame:
    """Return each quantity of each variant, and its shift from the base."""
    found = []
    for case, own in each_case(stable):
        rarity = Estimate.read(own.iloc[0], "log10_p")
        found.append(_outcome(case, RARITY, rarity, is_converged(stable, case)))
    for case, own in each_case(rows_of(small_gamma, {"small": small})):
        share = Estimate.read(own.iloc[0], "edge_share")
        found.append(_outcome(case, EDGE, share, is_converged(stable, case)))
    for case, own in each_case(runs):
        share = claims.annealed_share(own, "edge_share")
        found.append(_outcome(case, ANNEALING, share, converged=True))
    table = pd.DataFrame(found).astype({"value": float, "value_err": float, "dof": float})
    keys = [name for name in (*CASE, "quantity") if name != "variant"]
    base = table[keys].merge(rows_of(table, {"variant": "base"}), how="left", on=keys)
    shift = Estimate.read(table, "value") - Estimate.read(base, "value")
    shifts = pd.DataFrame({**shift.columns("shift"), "shift_dof": shift.dof})
    table["converged"] &= base.converged.ne(False)  # a variant may anneal a size of its own
    return table.join(shifts[table.variant != "base"]).rename(columns={"value_err": "error"})


def verdicts(
    table: pd.DataFrame, stable: pd.DataFrame, shares: pd.DataFrame, runs: pd.DataFrame
) -> Iterator[Row]:
    """Judge the main claims under each variant, and whether the variant moves the numbers."""
    for case, own in each_case(shares):
        main = claims.small_gamma_at_edge(title(case), own.iloc[0])
        yield with_premises(main, sampled_rows(stable, case))
    shifted = table[(table.quantity != ANNEALING) & (table.variant != "base")]
    for point in shifted.to_dict("records"):
        row = Row(
            f"The variant does not move {_IN_WORDS[point['quantity']]}",
            title(point),
            f"shift in {point['quantity']}",
            Estimate.read(point, "shift", "shift_dof"),
            low=-_TOLERANCE,
            high=_TOLERANCE,
        )
        yield row.needs(point["converged"], CONVERGED)
    yield from claims.annealing(runs, stable)


def tables(
    stable_fraction: pd.DataFrame,
    small_gamma: pd.DataFrame,
    annealing_runs: pd.DataFrame,
    small: float,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the outcomes, and the verdicts."""
    table = outcome_table(stable_fraction, small_gamma, annealing_runs, small)
    shares = rows_of(small_gamma, {"small": small})
    return table, as_table(verdicts(table, stable_fraction, shares, annealing_runs))
