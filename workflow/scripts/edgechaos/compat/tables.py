"""Earlier releases wrote fewer columns. This module fills them in."""

from typing import Any


def add_wiring(table: Any) -> None:
    """Add the column `wiring` to a data frame from the time when all networks were random."""
    table.insert(table.columns.get_loc("variant") + 1, "wiring", "random")
