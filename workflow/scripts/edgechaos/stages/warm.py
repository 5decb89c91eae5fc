"""Compiles one group of kernels into the cache: python -m edgechaos.stages.warm GROUP"""

import sys

import numpy as np

from edgechaos.analysis.weights import SINGLE_MOVES
from edgechaos.model.network import draw_networks
from edgechaos.model.orbit import Dynamics
from edgechaos.model.response import Perturbation, make_probe
from edgechaos.model.sensitivity import sensitivities
from edgechaos.sampling.annealing import Annealing
from edgechaos.sampling.metropolis import count_crossings
from edgechaos.sampling.sample import Sample
from edgechaos.sampling.splitting import Effort, Splitting


def warm(group: str) -> None:
    rng, dynamics = np.random.default_rng(0), Dynamics()
    if group == "gamma":
        sensitivities(dynamics, draw_networks(1, 4, 2, rng))
        return
    from edgechaos.model.lyapunov import exponent  # importing it compiles it

    objective = exponent(dynamics, 4, 2)
    if group == "annealing":
        Annealing(
            objective, make_probe(dynamics, 4, 2, Perturbation()), 4, 2, 1, 1, 1, rng
        ).advance()
    else:
        start = Sample.from_prior(objective, 8, 4, 2, rng)
        Splitting(objective, start, np.inf, -1.0, Effort(8, 1, 1, 100), SINGLE_MOVES, rng).advance()
        count_crossings(np.zeros((1, 1)), 0.0, 0.0, np.zeros(1, np.int64))


if __name__ == "__main__":
    warm(sys.argv[1])
