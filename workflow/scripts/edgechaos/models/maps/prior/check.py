"""Which matrices are networks, and their links."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.maps.networks import Networks, blank_networks

_ROUNDING = 1e-6  # of a row's sum, as in float32


class _Fault(IntEnum):
    NONE = 0
    NOT_FINITE = 1
    NEGATIVE = 2
    DIAGONAL = 3
    ROW_SUM = 4


_MESSAGES = {
    _Fault.NOT_FINITE: "W[{i}, {j}] = {value} is not a finite weight",
    _Fault.NEGATIVE: "W[{i}, {j}] = {value}, but weights are non-negative without `inhibition`",
    _Fault.DIAGONAL: (
        "W[{i}, {j}] = {value} is on the diagonal, which must be zero in a row with other links; "
        "pass `inhibition` for a model with signs and self-loops"
    ),
    _Fault.ROW_SUM: (
        "row {i} sums to {total} in size, not to 1 (W[i, j] is the link from j to i); pass "
        "normalise=True to divide each row by that, and to let a node with no input follow the "
        "lone map"
    ),
}


class _Reading(NamedTuple):
    most_inputs: int
    fault: _Fault  # the first, and its place
    matrix: int
    row: int
    column: int


@kernel
def _read_links(W: np.ndarray, networks: Networks, tolerance: float, signed: bool) -> _Reading:
    """Fill in what links fit."""
    room, most = networks.sources.shape[2], 0
    for n in range(len(W)):
        for i in range(W.shape[1]):
            links, total = 0, 0.0
            for j in range(W.shape[1]):
                value = W[n, i, j]
                if links < room:  # written always and kept if non-zero: no branch to mispredict
                    networks.sources[n, i, links] = j
                    networks.weights[n, i, links] = value
                links += 1 if value != 0 else 0
                total += abs(value)
                if not abs(value) < np.inf:
                    return _Reading(most, _Fault.NOT_FINITE, n, i, j)
                if value < 0 and not signed:
                    return _Reading(most, _Fault.NEGATIVE, n, i, j)
            if W[n, i, i] != 0 and links > 1 and not signed:
                return _Reading(most, _Fault.DIAGONAL, n, i, i)
            if abs(total - 1) > tolerance:
                return _Reading(most, _Fault.ROW_SUM, n, i, i)
            if links == 0:
                networks.sources[n, i, 0], networks.weights[n, i, 0] = i, 1
            elif abs(total - 1) > 1e-12:  # as in float32, where it would push x out of its domain
                for slot in range(room):
                    networks.weights[n, i, slot] /= total
            most = max(most, links)
    return _Reading(most, _Fault.NONE, 0, 0, 0)


def _refusal(W: np.ndarray, reading: _Reading) -> ValueError:
    n, i, j = reading.matrix, reading.row, reading.column
    why = _MESSAGES[reading.fault].format(i=i, j=j, value=W[n, i, j], total=abs(W[n, i]).sum())
    where = f", in matrix {n}" if len(W) > 1 else ""
    return ValueError(f"not a network: {why}{where}")


def from_matrices(W: np.ndarray, normalise: bool = False, signed: bool = False) -> Networks:
    """The links of a (count, N, N) stack. With ``signed``, they may be negative or self-loops."""
    W = np.ascontiguousarray(W, dtype=np.float64).view()
    W.flags.writeable = False  # one argument type for the kernel, whatever the caller passed
    k = max(1, int(np.count_nonzero(W[:1, :1])))  # a guess, from the first row
    while True:
        networks = blank_networks(len(W), W.shape[1], k)
        reading = _read_links(W, networks, np.inf if normalise else _ROUNDING, bool(signed))
        if reading.fault != _Fault.NONE:
            raise _refusal(W, reading)
        if not signed and any(W[n].diagonal().all() for n in np.flatnonzero(W[:, :1, :1])):
            raise ValueError("not a network: its only links are on the diagonal")
        if reading.most_inputs <= k:
            return networks
        k = reading.most_inputs
