"""A compiled observable of networks, which other compiled code can call by its address."""

from typing import NamedTuple

import numpy as np
from numba import types

from edgechaos.kernels.codegen import DOUBLES
from edgechaos.kernels.jit import inlined, kernel
from edgechaos.kernels.simd import call
from edgechaos.models.maps.networks import Networks

SIGNATURE = types.void(
    DOUBLES,  # the objective's parameters
    types.CPointer(types.int32),  # sources
    DOUBLES,  # weights
    DOUBLES,  # starts
    types.int64,  # count
    types.int64,  # N
    types.int64,  # k
    types.int64,  # the length of a start: N or 0
    DOUBLES,  # results
)


class Objective(NamedTuple):
    """The address of a function with ``SIGNATURE``, and its first argument."""

    address: int
    parameters: np.ndarray

    def __call__(self, networks: Networks) -> np.ndarray:
        return np.asarray(_evaluate(self, networks))


@inlined
def evaluate_into(objective: Objective, networks: Networks, out: np.ndarray) -> None:
    count, N, k = networks.sources.shape
    sources, weights, starts = networks
    arguments = (objective.parameters, sources, weights, starts, count, N, k, starts.shape[1], out)
    call(objective.address, arguments)


@kernel
def _evaluate(objective: Objective, networks: Networks) -> np.ndarray:
    out = np.empty(len(networks.sources))
    evaluate_into(objective, networks, out)
    return out
