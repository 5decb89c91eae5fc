"""The public function."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from edgechaos.comparison.request import Request, prepare_folder

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


def compare(
    network: "str | os.PathLike[str] | nx.Graph",
    *,
    keep: Literal["degrees", "in_degrees"] = "degrees",
    rewirings: int = 199,
    draws: int | None = None,
    seed: int = 1205,
    model: Literal["genes", "paper"] = "genes",
    map: str | None = None,
    a: float | None = None,
    epsilon: float | None = None,
    inhibition: float | None = None,
    parameters: Mapping[str, float] | None = None,
    domain: Sequence[float] | None = None,
    format: str | None = None,
    columns: Any = None,
    undirected: bool | None = None,
    transpose: bool = False,
    ignore_case: bool = False,
    min_weight: float | None = None,
    no_input: Literal["alone", "drop"] = "alone",
    cores: int | None = None,
    out: "str | os.PathLike[str] | None" = None,
    return_links: bool = False,
) -> "pd.DataFrame | tuple[pd.DataFrame, pd.DataFrame]":
    """Rank a network among its rewirings: is it more stable or robust than chance?

    The network and each rewiring are measured over random weights and initial states. At most 5 %
    of the networks that are themselves chance get any verdict of "higher" or "lower".

    Parameters
    ----------
    network : path or networkx graph
        A file that `read_network` reads, or a graph whose edges may have a ``sign`` and a
        ``weight``. It may have up to 10,000 nodes and 30,000 links.
    keep : {"degrees", "in_degrees"}
        What a rewiring keeps of each node: its numbers of inputs and outputs, or of inputs alone.
        Signs and self-loops are kept in either case.
    rewirings : int
        How many are drawn: 199 or more.
    draws : int, optional
        Of weights and initial states, for each wiring. By default from 32 to 512, by the size.
    seed : int
        The same seed gives the same table, on any number of cores.
    model : {"genes", "paper"}
        The gene model is tanh(a*x) with a = 3, ε = 1 and signs. The paper's is 1 − a·x² with
        a = 1.8, ε = 0.1 and no signs.
    map, a, epsilon, inhibition, parameters, domain : optional
        Changes to that model, as in `lyapunov`.
    format, columns, undirected, transpose, ignore_case, min_weight : optional
        How to read the file, as in `read_network`.
    no_input : {"alone", "drop"}
        Whether a node with no input follows the lone map, or is removed.
    cores : int, optional
        By default, all.
    out : path, optional
        A folder in which to write the tables and the figure.
    return_links : bool
        Whether to return the table of links too.

    Returns
    -------
    table : pandas.DataFrame
        A row for each ``quantity``: log10_p, gamma_median, lambda_mean and knockout. It has the
        network's ``value``, the rewirings' median ``null`` and their central 95 % from
        ``null_low`` to ``null_high``, the ``rank``, the ``p_value``, the ``verdict``, and the
        ``answer`` in words. ``table.attrs["notes"]`` says how the network was read and measured.
    links : pandas.DataFrame
        Only with ``return_links``. Each link's ``source``, ``target`` and ``knockout``, which is
        how far its loss moves the orbit. The most critical link comes first.

    Examples
    --------
    Two teams of five genes, each of which activates its own team and inhibits the other:

    >>> import edgechaos
    >>> import networkx as nx
    >>> graph = nx.DiGraph()
    >>> for gene in range(10):
    ...     graph.add_edge(gene, (gene + 2) % 10, sign=1)
    ...     graph.add_edge(gene, (gene + 4) % 10, sign=1)
    ...     graph.add_edge(gene, (gene + 1) % 10, sign=-1)
    >>> table = edgechaos.compare(graph, draws=16).set_index("quantity")
    >>> table.verdict["lambda_mean"], float(table.p_value["lambda_mean"])
    ('lower', 0.01)
    """
    options = {
        "keep": keep,
        "rewirings": rewirings,
        "draws": draws,
        "seed": seed,
        "model": model,
        "map": map,
        "a": a,
        "epsilon": epsilon,
        "inhibition": inhibition,
        "parameters": parameters,
        "domain": domain,
        "format": format,
        "columns": columns,
        "undirected": undirected,
        "transpose": transpose,
        "ignore_case": ignore_case,
        "min_weight": min_weight,
        "no_input": no_input,
        "cores": cores,
    }
    request = Request.of(network, options)
    if out is not None:
        prepare_folder(Path(out))
    tables = request.answer()
    if out is not None:
        request.save(tables, Path(out))
    tables.wirings.attrs["notes"] = [*request.preamble(), *tables.cautions]
    return (tables.wirings, tables.links) if return_links else tables.wirings
