"""``load_networks``: the networks in a stored table."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.prior import RANDOM, REWIRED
from edgechaos.storage import store

_WANTED = (
    "load_networks takes a table that a run stored, such as results/paper/tables/networks.parquet"
)


def networks_in(rows: pd.DataFrame) -> Networks:
    """From rows of one size."""
    if "x0" in rows and rows["x0"].isna().any():  # in a study, only other cases have their own
        rows = rows.drop(columns="x0")
    return Networks.from_columns(rows, int(rows["N"].iloc[0]), int(rows["k"].iloc[0]))


def _require_a_table(path: Path) -> None:
    if path.is_dir():
        raise ValueError(f"{path} is a folder, which load_run opens; {_WANTED}")
    if path.is_file() and path.suffix != ".parquet":
        with path.open("rb") as file:
            if file.read(4) != b"PAR1":
                raise ValueError(
                    f"{path} is not a Parquet file; {_WANTED}. For a network of your own, use "
                    "read_network"
                )


def _names_of_nodes(path: Path, wiring: str) -> list[str]:
    nodes = store.read(path).frame()
    own = wiring if wiring in set(nodes.wiring) else wiring.removesuffix(REWIRED)
    return list(nodes.name[nodes.wiring == own])


def load_networks(
    path: str | os.PathLike[str],
    N: int | None = None,
    k: int | None = None,
    *,
    wiring: str = RANDOM,
) -> tuple[Any, np.ndarray]:
    """The stored networks of one size or one wiring, from a single file.

    The file does not say which map they were sampled under. ``load_run`` knows that, so prefer it
    for computing with them.

    Parameters
    ----------
    path : str or path
        A Parquet table with networks, such as "results/paper/tables/networks.parquet".
    N, k : int, optional
        The size to take, if the table has several.
    wiring : str
        The name of one of the config's wirings, in place of the random networks.

    Returns
    -------
    rows : data frame
        The table's other columns, such as lambda, gamma and mass. For a wiring,
        ``rows.attrs["names"]`` has the names of the nodes.
    matrices : array
        W of each row, (count, N, N).

    Examples
    --------
    After ``make quick``:

    >>> import edgechaos
    >>> rows, W = edgechaos.load_networks("results/quick/tables/networks.parquet", N=10, k=2)
    >>> W[rows.gamma.argmin()].shape
    (10, 10)
    """
    path = Path(path)
    _require_a_table(path)
    table = store.read(path).frame()
    if "sources" not in table:
        raise ValueError(f"{path} holds no networks; tables/networks.parquet does")
    choices = {"N": N, "k": k, "wiring": wiring}
    asked = {name: value for name, value in choices.items() if value is not None}
    rows = table[(table[list(asked)] == list(asked.values())).all(axis=1)].reset_index(drop=True)
    if len(rows.groupby(["N", "k"])) != 1:
        cases = sorted({*table[["N", "k", "wiring"]].itertuples(index=False, name=None)})
        raise ValueError(f"{path} has no single case with {asked}; it has (N, k, wiring) = {cases}")
    matrices = networks_in(rows).matrices()
    rows = rows.drop(columns=["sources", "weights"])
    nodes = path.with_name("nodes.parquet")
    if wiring != RANDOM and nodes.exists():
        rows.attrs["names"] = _names_of_nodes(nodes, wiring)
    return rows, matrices
