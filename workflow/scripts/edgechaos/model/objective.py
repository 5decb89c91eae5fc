"""A compiled function from networks to numbers: λ in the pipeline, a solvable toy in tests."""

from typing import NamedTuple

import numpy as np
from numba import types

from edgechaos.model.network import Networks
from edgechaos.model.vector.codegen import DOUBLES
from edgechaos.model.vector.jit import kernel
from edgechaos.model.vector.simd import call

_SIZE = types.int64
# parameters, sources, weights, count, N, k, results
SIGNATURE = types.void(DOUBLES, types.CPointer(types.int32), DOUBLES, _SIZE, _SIZE, _SIZE, DOUBLES)


class Objective(NamedTuple):
    """The address of a function with ``SIGNATURE``, and its first argument."""

    address: int
    parameters: np.ndarray
    rewire: bool = True  # whether its domain has other links too, or only other weights


@kernel
def evaluate(objective: Objective, networks: Networks) -> np.ndarray:
    """The objective's value for each network."""
    count, N, k = networks.sources.shape
    out = np.empty(count)
    call(
        objective.address,
        (objective.parameters, networks.sources, networks.weights, count, N, k, out),
    )
    return out
