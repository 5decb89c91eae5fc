"""Earlier releases wrote fewer tables and columns. This module says which are missing."""

from typing import Any

# For each figure, the tables that it reads, and can do without in a folder that predates them
LATER_TABLES = {"draw_wirings": ("genes", "ladder")}


def add_wiring(table: Any) -> None:
    """Add the column `wiring` to a data frame from the time when all networks were random."""
    table.insert(table.columns.get_loc("variant") + 1, "wiring", "random")
