"""Compares the networks that were found with the one of the paper's Figure 5."""

from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.frames import CASE, each_case, rows_of
from edgechaos.models.maps.prior import RANDOM

FIGURE_5 = {"lambda": -0.068, "gamma": -0.008}
NEAR = {"lambda": 0.02, "gamma": 0.15}  # leaving out W's diagonal alone would move γ by 0.12
SIZE = {"N": 10, "k": 2}
_REGULAR = 0.9  # steps that keep a node's phase less those that break it, as a share of all


def all_found(sampled: pd.DataFrame, annealed: Any, robust: Any, drawn: Any = ()) -> pd.DataFrame:
    """Return the random networks of all these tables, each with its ``origin``."""
    tables = {
        "sampling": sampled,
        "sampling by γ": robust,
        "annealing": annealed,
        "direct draws": drawn,
    }
    parts = [table.assign(origin=origin) for origin, table in tables.items() if len(table)]
    return rows_of(pd.concat(parts, ignore_index=True), {"wiring": RANDOM})


def distance(networks: Any) -> Any:
    """Measure how far each is from Figure 5's network in λ or γ. At most 1 is near."""
    return np.maximum(*(abs(networks[name] - FIGURE_5[name]) / NEAR[name] for name in NEAR))


def choose(found: pd.DataFrame, papers_model: bool) -> pd.DataFrame:
    """Choose the nearest to the paper's if its case was run, or else the stable one of least γ."""
    rows = rows_of(found, SIZE)
    if (is_sampled := rows.origin != "annealing").any():  # only those have a probability
        rows = rows[is_sampled]
    if papers_model and len(rows):
        rows = rows.assign(rank=distance(rows), chosen_as="nearest to the paper's")
    else:
        if rows.empty:
            _, rows = next(each_case(found))
        if (rows["lambda"] < 0).any():
            rows = rows[rows["lambda"] < 0]
        rows = rows.assign(rank=rows.gamma, chosen_as="least γ")
    columns = [*CASE, "replica", "origin", "chosen_as", "lambda", "gamma", "sources", "weights"]
    if "x0" in rows:
        columns.append("x0")
    return rows.sort_values("rank", kind="stable")[columns].head(1)


def alternation(states: np.ndarray) -> np.ndarray:
    """Give each node 1 or −1 if it is high on all the even or all the odd steps, or else 0."""
    states = np.where(np.abs(states) < 1e100, states, np.nan)
    falls = np.sign(-np.diff(states, axis=0).round(6))  # (steps, N): 1 for a fall, −1 for a rise
    falls[1::2] *= -1
    regularity = falls.mean(axis=0)
    return np.select([regularity >= _REGULAR, regularity <= -_REGULAR], [1, -1], 0)
