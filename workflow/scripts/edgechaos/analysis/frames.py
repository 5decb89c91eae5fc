"""Takes apart the tables that hold several cases."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from edgechaos.models.maps.prior import RANDOM

CASE = ["N", "k", "a", "epsilon", "variant", "wiring"]


def each_case(table: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Yield the labels and rows of each case, in the table's order."""
    for key, rows in table.groupby(CASE, sort=False):
        yield dict(zip(CASE, key, strict=True)), rows


def rows_of(table: pd.DataFrame, labels: Mapping[str, Any]) -> pd.DataFrame:
    """Return the rows that have all these labels."""
    for name, value in labels.items():
        table = table[table[name] == value]
    return table


def title(case: Mapping[str, Any]) -> str:
    """Return a case's name in a table of claims."""
    name = f"N={case['N']}, k={case['k']}" if case["wiring"] == RANDOM else str(case["wiring"])
    return name if case["variant"] == "base" else f"{name}, {case['variant']}"


def along(table: pd.DataFrame, sizes: list[list[int]]) -> pd.DataFrame:
    """Return the rows of random networks of these (N, k), by N."""
    random = rows_of(table, {"wiring": RANDOM})
    return random.merge(pd.DataFrame(sizes, columns=["N", "k"])).sort_values("N")


def is_converged(stable: pd.DataFrame, case: Mapping[str, Any]) -> bool:
    """Tell whether the sampling of this case converged, by the table stable_fraction."""
    return bool(sampled_rows(stable, case).converged.all())


def sampled_rows(table: pd.DataFrame, case: Mapping[str, Any]) -> pd.DataFrame:
    """Return a case's rows in a table about sampling. A variant of γ has those of the base."""
    rows = rows_of(table, case)
    return rows_of(table, {**case, "variant": "base"}) if rows.empty else rows
