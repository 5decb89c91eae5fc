"""``write_graphml``: a network for other programs."""

import os
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from edgechaos.models.maps.prior.check import from_matrices
from edgechaos.readers.matrices import as_array, is_graph, names_of


def _has_signs(matrix: np.ndarray) -> bool:
    """Tell a network with signs by its negative links, or a self-loop beside other inputs."""
    beside_others = (matrix.diagonal() != 0) & (np.count_nonzero(matrix, axis=1) > 1)
    return bool((matrix < 0).any() or beside_others.any())


def _links_of_matrix(matrix: np.ndarray, names: list[str]) -> nx.DiGraph:
    signed, graph = _has_signs(matrix), nx.DiGraph()
    for i, j in np.argwhere(matrix):
        weight = float(matrix[i, j])
        if signed:
            graph.add_edge(names[j], names[i], weight=weight, sign=1 if weight > 0 else -1)
        elif i != j:  # without signs, an entry on the diagonal stands for a node with no input
            graph.add_edge(names[j], names[i], weight=weight)
    return graph


def _links_of_graph(given: nx.Graph, matrix: np.ndarray, names: list[str]) -> nx.DiGraph:
    """Copy a graph's links, each with its ``sign`` as it is. Its self-loops are all real."""
    nodes, graph = names_of(given, len(matrix)), nx.DiGraph()
    links = given.to_directed(as_view=True).edges(data="sign")
    signs = {(source, target): sign for source, target, sign in links}
    for i, j in np.argwhere(matrix):
        link: dict[str, Any] = {"weight": float(matrix[i, j])}
        sign = signs[nodes[j], nodes[i]]
        if sign is not None:
            link["sign"] = sign
        graph.add_edge(names[j], names[i], **link)
    return graph


def write_graphml(W: Any, path: str | os.PathLike[str], names: Sequence[Any] | None = None) -> None:
    """Write one network as GraphML, for Cytoscape or Gephi. ``read_network`` reads it back.

    Each link has its ``weight``. In a network with signs it also has a ``sign``, 1 or −1, and the
    self-loops are written too.

    Parameters
    ----------
    W : array, data frame, sparse matrix or networkx graph
        The network. W[i, j] is the link from j to i, and a negative entry inhibits.
    path : str or path
        The file to write.
    names : list, optional
        A name for each node. Without it, a frame or a graph keeps its own names, and the nodes of
        an array are numbered from 1.

    Returns
    -------
    None

    Examples
    --------
    >>> import edgechaos, networkx
    >>> edgechaos.write_graphml([[0, -1], [1, 0]], "pair.graphml", names=["p53", "Mdm2"])
    >>> networkx.read_graphml("pair.graphml").edges["Mdm2", "p53"]
    {'weight': -1.0, 'sign': -1}
    """
    matrix = as_array(W)
    names = [str(name) for name in (names_of(W, len(matrix)) if names is None else names)]
    if matrix.ndim != 2 or not len(names) == len(set(names)) == len(matrix):
        raise ValueError("write one network at a time, with a name of its own for each node")
    from_matrices(matrix[None], normalise=True, signed=True)  # refuses what is no network
    if is_graph(W) and any(sign is not None for *_, sign in W.edges(data="sign")):
        links = _links_of_graph(W, matrix, names)
    else:
        links = _links_of_matrix(matrix, names)
    graph = nx.DiGraph()
    graph.add_nodes_from((name, {"name": name, "label": name}) for name in names)
    graph.add_edges_from(links.edges(data=True))
    nx.write_graphml(graph, path, named_key_ids=True)
