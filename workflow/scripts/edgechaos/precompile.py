"""Compiles kernels into the cache: python -m edgechaos.precompile NAME"""

import sys
from contextlib import suppress

import numpy as np

from edgechaos.kernels.jit import precompiled
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.metropolis import RandomNetworks, change, walk_ahead
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.prior.mixes import SINGLE_MOVES
from edgechaos.models.maps.response import Perturbation, make_probe
from edgechaos.models.maps.sensitivity import sensitivities
from edgechaos.sampling.landscape import Bias
from edgechaos.sampling.multicanonical import count_crossings
from edgechaos.storage.atomic import atomic


def warm(name: str) -> None:
    rng, dynamics, prior = np.random.default_rng(0), Dynamics(), Prior.regular(4, 2)
    if name == "gamma":
        sensitivities(dynamics, prior.draw(1, rng))
        return
    if name == "moves":
        RandomNetworks(prior).propose(prior.draw(1, rng), np.zeros(1, np.int64), rng)
        return
    if name == "stable_gamma":
        from edgechaos.models.maps.sparse.orbits import Orbits
        from edgechaos.models.maps.sparse.sensitivity import stable_sensitivities
        from edgechaos.network import Links

        orbits = Orbits.start(dynamics, Links.of([[1], [0]]), np.ones((1, 2)), np.zeros((1, 2)))
        stable_sensitivities(orbits, np.zeros(1))
        return
    # Importing these compiles λ, which another process may be doing while this one does γ.
    from edgechaos.models.maps.annealing import annealing_of_response
    from edgechaos.stability.landscape import of_lambda
    from edgechaos.stability.screened import ShortExponents

    landscape = of_lambda(dynamics, prior)
    sample = landscape.draw(1, rng)
    if name == "annealing":
        probe = make_probe(dynamics, 4, 2, Perturbation())
        annealing_of_response(dynamics, prior, probe, 1, 1, 1, rng).advance()
    elif name == "screens":
        ShortExponents(dynamics, prior).early(sample.members)
    elif name == "walk":
        networks, moves = sample.members, prior.moves
        change(networks, SINGLE_MOVES, moves, rng)
        landscape.walk(sample, Bias.below(0.0, SINGLE_MOVES), 1, rng)
        walk_ahead(landscape.observable, moves, 0.0, networks, sample.values, 0, SINGLE_MOVES, rng)
        count_crossings(np.zeros((1, 1)), 0.0, 0.0, np.zeros(1, np.int64))


if __name__ == "__main__":
    warm(sys.argv[1])
    with suppress(OSError), atomic(precompiled(sys.argv[1])) as partial:
        partial.touch()
