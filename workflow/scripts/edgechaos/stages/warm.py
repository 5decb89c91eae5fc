"""Compiles the samplers once, so that the first 32 jobs do not each do it."""

import numpy as np

from edgechaos.analysis.weights import SINGLE_MOVES
from edgechaos.model.lyapunov import exponent
from edgechaos.model.orbit import Dynamics
from edgechaos.sampling.metropolis import count_crossings
from edgechaos.sampling.sample import Sample
from edgechaos.sampling.splitting import Effort, Splitting

if __name__ == "__main__":
    rng, objective = np.random.default_rng(0), exponent(Dynamics(), 4, 2)
    start = Sample.from_prior(objective, 8, 4, 2, rng)
    Splitting(objective, start, np.inf, -1.0, Effort(8, 1, 1, 100), SINGLE_MOVES, rng).advance()
    count_crossings(np.zeros((1, 1)), 0.0, 0.0, np.zeros(1, np.int64))
