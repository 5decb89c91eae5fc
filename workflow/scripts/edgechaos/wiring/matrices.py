"""W as an array, from the objects that users hold it in."""

from typing import Any

import numpy as np

from edgechaos.wiring.rules import by_name

_MAX_N = 20_000  # the stepper's scratch space is on the stack


def _is(W: Any, library: str | tuple[str, ...]) -> bool:
    return any(kind.__module__.startswith(library) for kind in type(W).__mro__)


def _is_numbered(labels: Any) -> bool:
    return list(labels) == list(range(len(labels)))


def _of_frame(frame: Any) -> np.ndarray:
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


def names_of(W: Any, N: int) -> list[Any]:
    if _is(W, "networkx"):
        return by_name(W)
    labelled = [axis for axis in getattr(W, "axes", ()) if not _is_numbered(axis)]
    return list(labelled[0] if labelled else range(1, N + 1))


def as_array(W: Any) -> np.ndarray:
    """One network or a stack. A graph's nodes go by name, as those of a file do."""
    if _is(W, "networkx"):
        import networkx as nx

        W = nx.to_numpy_array(W, by_name(W)).T
    elif _is(W, "scipy.sparse"):
        W = W.toarray()
    elif _is(W, "pandas") and W.ndim == 2:
        W = _of_frame(W)
    elif isinstance(W, list | tuple) and any(_is(w, ("networkx", "scipy", "pandas")) for w in W):
        W = [as_array(w) if getattr(w, "ndim", 2) == 2 else w for w in W]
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
