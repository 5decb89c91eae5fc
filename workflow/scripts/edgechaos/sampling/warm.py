"""Compiles kernels into the cache: python -m edgechaos.sampling.warm NAME"""

import sys

import numpy as np

from edgechaos.model.dynamics import Dynamics
from edgechaos.model.prior import Prior, draw_networks
from edgechaos.model.response import Perturbation, make_probe
from edgechaos.model.sensitivity import sensitivities
from edgechaos.sampling.annealing import Annealing
from edgechaos.sampling.design import SINGLE_MOVES
from edgechaos.sampling.metropolis import Ensemble, change, count_crossings, walk_ahead
from edgechaos.sampling.sample import Sample


def warm(name: str) -> None:
    rng, dynamics = np.random.default_rng(0), Dynamics()
    if name == "gamma":
        sensitivities(dynamics, draw_networks(1, 4, 2, rng))
        return
    from edgechaos.model.lyapunov import exponent  # importing it compiles it

    objective = exponent(dynamics, 4, 2)
    sample = Sample.from_prior(objective, 1, Prior.regular(4, 2), rng)
    if name == "annealing":
        probe = make_probe(dynamics, 4, 2, Perturbation())
        Annealing(objective, probe, 4, 2, 1, 1, 1, rng).advance()
    elif name == "glance":
        from edgechaos.model.glance import Glances

        Glances(dynamics, Prior.regular(4, 2)).early(sample.networks)
    elif name == "walk":
        change(sample.networks, SINGLE_MOVES, True, rng)
        sample.walk(objective, Ensemble(np.zeros(0), np.zeros(1), SINGLE_MOVES[None]), 1, rng)
        walk_ahead(objective, 0.0, sample.networks, sample.values, 0, SINGLE_MOVES, rng)
        count_crossings(np.zeros((1, 1)), 0.0, 0.0, np.zeros(1, np.int64))


if __name__ == "__main__":
    warm(sys.argv[1])
