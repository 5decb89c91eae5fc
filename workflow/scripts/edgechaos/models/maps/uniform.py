"""The uniform all-to-all network, in which every link has the weight 1/(N − 1)."""

from dataclasses import replace

import numpy as np

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponent
from edgechaos.models.maps.prior.check import from_matrices
from edgechaos.models.maps.vector.layout import layouts

_SIZES, _STRETCHES = (4, 10, 30, 100), 16


def stretches(dynamics: Dynamics, rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Its λ over successive stretches of one orbit at each size. ``rng`` is for a random start."""
    transients = dynamics.transient + dynamics.steps * np.arange(_STRETCHES)
    values = []
    for N in _SIZES:
        network = from_matrices((1 - np.eye(N))[None] / (N - 1))
        if dynamics.random_start:
            network = network.starting_at(rng.uniform(*dynamics.local_map.domain, N))
        layout = layouts(N, N - 1, single=True)[0]
        for transient in transients.tolist():
            later = replace(dynamics, transient=transient)
            values.append(exponent(later, N, N - 1, layout)(network)[0])
    return {
        "N": np.repeat(_SIZES, _STRETCHES),
        "transient": np.tile(transients, len(_SIZES)),
        "lambda": np.array(values),
    }
