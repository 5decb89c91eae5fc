"""The attractors of a model, as a search under either kind of update reports them."""

from dataclasses import dataclass

import numpy as np

MOST_STATES = 1_000_000  # attractors times nodes, for which the activity is kept
NOTHING = 1e-9  # a share that counts as none


@dataclass(frozen=True)
class Attractors:
    """The arrays have a row for each attractor, the largest basin first."""

    periods: np.ndarray  # 0 for a complex attractor, which has none
    basins: np.ndarray  # the share of starts that end in each. The rest have not settled
    proved: np.ndarray  # False for a group of runs that may be a transient, or several attractors
    # These two are (attractors, nodes), and have only the rows that fit into ``MOST_STATES``.
    members: np.ndarray  # one state of each
    activity: np.ndarray  # the share of the time that a node is on: 0 or 1 only if it never moves
    mean: np.ndarray  # each node's activity, over all starts that have settled
    mean_err: np.ndarray
    starts: int | None  # None if the basins are exact
    is_complete: bool  # whether there is no other attractor
    has_all_fixed_points: bool
    late: float = 0.0  # the share of runs that have not settled when disturbances are measured


def ranked(periods: np.ndarray, basins: np.ndarray, nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the order of the attractors, and the first part of it, whose states are kept."""
    order = np.lexsort((periods, -basins))
    return order, order[: MOST_STATES // nodes]


def mean_and_error(
    total: np.ndarray, squares: np.ndarray, count: int, is_certain: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean of so many runs' activities and its error, from their sums and squares.

    Half a run more counts in the scatter, so that a rare outcome which no run had is not called
    impossible, unless the node ``is_certain``.
    """
    if count == 0:
        return np.full(len(total), np.nan), np.full(len(total), np.nan)
    scatter = np.maximum(squares - total**2 / count, 0) + 0.5
    return total / count, np.where(is_certain, 0, np.sqrt(scatter) / count)


def digits_of(states: np.ndarray, nodes: int) -> np.ndarray:
    """Turn the numbers of states into an array (count, nodes). Node n is binary digit n."""
    return np.asarray(states[:, None] >> np.arange(nodes) & 1, bool)


def keys_of(rows: np.ndarray) -> np.ndarray:
    """Pack each row of bits into one value that can be sorted and compared."""
    packed = np.ascontiguousarray(np.packbits(rows, axis=1))
    return packed.view(f"V{packed.shape[1]}").ravel()


def rows_of(keys: np.ndarray, width: int) -> np.ndarray:
    """Unpack what ``keys_of`` has packed."""
    packed = keys.view(np.uint8).reshape(len(keys), keys.itemsize)
    return np.unpackbits(packed, axis=1, count=width).view(bool)
