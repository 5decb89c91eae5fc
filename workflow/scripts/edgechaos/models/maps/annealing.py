"""The paper's selection for robustness: the annealing of Γ, with its steps compiled."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.maps import lyapunov
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.metropolis import RandomNetworks
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.prior import Moves, Prior
from edgechaos.models.maps.prior.moves import SINGLE, copy_network, first_of, propose, room_for
from edgechaos.models.maps.response import Probe, allocate, response, responses
from edgechaos.sampling.annealing import Annealing
from edgechaos.sampling.landscape import Landscape
from edgechaos.sampling.sample import Sample


def annealing_of_response(
    dynamics: Dynamics,
    prior: Prior,
    probe: Probe,
    steps: int,
    slope: float,
    quench_at: int,
    rng: np.random.Generator,
) -> Annealing:
    """Start at a random network, and watch λ. At step n, β is slope·n until the quench, then ∞."""
    ensemble = RandomNetworks(prior.under(dynamics))
    landscape = _ResponseLandscape(ensemble, partial(responses, probe, rng=rng), probe)
    betas = np.where(np.arange(steps) < quench_at, slope * np.arange(steps), np.inf)
    exponent = lyapunov.of_prior(dynamics, prior)
    return Annealing(landscape, landscape.draw(1, rng), betas, rng, watch=exponent)


@dataclass(frozen=True)
class _ResponseLandscape(Landscape):
    """Its measurement of Γ stops as soon as a proposal is certain to be rejected."""

    ensemble: RandomNetworks
    probe: Probe

    def anneal(
        self, walker: Sample, betas: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray, Networks]:
        # A random initial state is no part of what evolves.
        moves = self.ensemble.prior.moves._replace(restart=False)
        path = _anneal(self.probe, moves, walker.members, walker.values[0], betas, rng)
        walker.values[0] = path[0][-1]
        return path


@kernel
def _anneal(
    probe: Probe,
    moves: Moves,
    network: Networks,
    current: float,
    betas: np.ndarray,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray, Networks]:
    _, N, k = network.sources.shape
    steps, work = len(betas), allocate(probe, N, k)
    values, accepted = np.empty(steps), np.zeros(steps, np.bool_)
    found = room_for(steps, network)
    n = only = np.int64(0)
    for step in range(steps):
        copy_network(network, only, found, n)
        propose(found, n, np.int64(SINGLE), moves, rng)
        limit = current - np.log(1 - rng.random()) / betas[step] if betas[step] > 0 else np.inf
        value = response(probe, work, found, n, limit, rng)
        if value <= limit:
            copy_network(found, n, network, only)
            current, accepted[step] = value, True
            n += 1
        values[step] = current
    return values, accepted, first_of(found, n)
