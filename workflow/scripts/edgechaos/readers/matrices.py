"""W as an array, from the objects that users hold it in."""

from typing import Any

import numpy as np

from edgechaos.readers.to_network import by_name

_MAX_N = 20_000  # the stepper's scratch space is on the stack


def _comes_from(value: Any, *libraries: str) -> bool:
    """Is it an object of one of these libraries? Asking so imports none of them."""
    return any(kind.__module__.startswith(libraries) for kind in type(value).__mro__)


def is_graph(W: Any) -> bool:
    return _comes_from(W, "networkx")


def _is_numbered(labels: Any) -> bool:
    return list(labels) == list(range(len(labels)))


def _of_frame(frame: Any) -> np.ndarray:
    """Convert a data frame, whose columns are matched to its rows by their labels."""
    rows, columns = ([str(label) for label in labels] for labels in frame.axes)
    if sorted(rows) == sorted(set(columns)):
        frame = frame.iloc[:, [columns.index(label) for label in rows]]
    elif len(rows) == len(columns) and not any(map(_is_numbered, frame.axes)):
        raise ValueError(
            "not a network: the frame's rows and columns must have the same labels, once each; "
            f"they differ in {sorted(set(rows) ^ set(columns))[:6] or 'repeats'}"
        )
    if any(kind.kind not in "biuf" for kind in frame.dtypes):
        raise ValueError("not a network: W must hold real numbers; make the names its index")
    return np.asarray(frame.to_numpy(dtype=float, na_value=np.nan))


def _of_graph(graph: Any) -> np.ndarray:
    import networkx as nx

    return np.asarray(nx.to_numpy_array(graph, by_name(graph)).T)


def _given_names(W: Any) -> list[Any] | None:
    if is_graph(W):
        return by_name(W)
    labelled = [axis for axis in getattr(W, "axes", ()) if not _is_numbered(axis)]
    return list(labelled[0]) if labelled else None


def names_of(W: Any, N: int) -> list[Any]:
    """List the nodes in the order of the array's rows. Nodes without names count from 1."""
    return _given_names(W) or list(range(1, N + 1))


def in_order_of_nodes(states: Any, W: Any) -> Any:
    """Put a dict, series or frame that is labelled by node in the order of W's rows."""
    labels, names = list(states.keys()), _given_names(W)
    is_pandas = _comes_from(states, "pandas")
    if is_pandas and names and set(labels) == set(names):
        return states[names]
    if is_pandas and (names is None or _is_numbered(labels)):
        return states
    if names is None:
        raise ValueError("x0 names its nodes, but W does not; pass x0 as a list")
    if strangers := set(labels) ^ set(names):
        raise ValueError(f"x0 and W must name the same nodes; they differ in {by_name(strangers)}")
    return [states[name] for name in names]


def as_array(W: Any) -> np.ndarray:
    """Convert one network or a stack. A graph's nodes go by name, as those of a file do."""
    if is_graph(W):
        W = _of_graph(W)
    elif _comes_from(W, "scipy.sparse"):
        W = W.toarray()
    elif _comes_from(W, "pandas") and W.ndim == 2:
        W = _of_frame(W)
    elif isinstance(W, list | tuple) and any(map(_is_whole_network, W)):
        W = [as_array(each) if _is_whole_network(each) else each for each in W]
    try:
        array = np.asarray(W)
    except ValueError:
        raise ValueError("not a network: the rows or the matrices differ in size") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"not a network: W must hold real numbers, not {array.dtype}")
    if array.ndim < 2 or array.shape[-1] != array.shape[-2] or not 2 <= array.shape[-1] <= _MAX_N:
        raise ValueError(
            f"not a network: W must be square, N×N with 2 ≤ N ≤ {_MAX_N}, or a stack of such "
            f"matrices; got shape {array.shape}"
        )
    return array


def _is_whole_network(item: Any) -> bool:
    """Is this item of a list a graph, frame or sparse matrix, and not a row or an array?"""
    return _comes_from(item, "networkx", "scipy", "pandas") and getattr(item, "ndim", 2) == 2
