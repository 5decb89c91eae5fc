"""Simulated annealing of Γ (Kirkpatrick, Gelatt and Vecchi, Science 220, 671, 1983).

At step n a move is accepted with chance min(1, exp(−β·(Γ′ − Γ))), where β = slope·n, and ∞ from
``quench_at`` on. The current network keeps the Γ that it was accepted with. The threshold of
acceptance is drawn before a proposal is measured, so the measurement can stop once it is certain
to be rejected. A random initial state is drawn once, since it is no part of what evolves.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.objective import evaluate
from edgechaos.models.maps.prior import Moves
from edgechaos.models.maps.prior.moves import SINGLE, copy_network, first_of, propose, room_for
from edgechaos.models.maps.response import Probe, allocate, response, responses
from edgechaos.stability.landscape import Landscape

_CHUNK = 250


@kernel
def _anneal(
    probe: Probe,
    moves: Moves,
    network: Networks,
    current: float,
    betas: np.ndarray,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray, Networks]:
    """Returns Γ after each step, whether the step was accepted, and the accepted networks."""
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


@dataclass
class State:
    network: Networks
    responses: np.ndarray  # Γ at the start and after each step
    exponents: np.ndarray
    accepted: np.ndarray
    step: int = 0
    done: bool = False


class Annealing:
    """One run, from a random network."""

    def __init__(
        self,
        landscape: Landscape,
        probe: Probe,
        steps: int,
        slope: float,
        quench_at: int,
        rng: np.random.Generator,
    ) -> None:
        self.objective, self.probe, self.rng = landscape.objective, probe, rng
        self.moves = landscape.prior.moves._replace(restart=False)
        self.betas = np.where(np.arange(steps) < quench_at, slope * np.arange(steps), np.inf)
        first = landscape.draw(1, rng)
        self.state = State(
            network=first.networks,
            responses=np.full(steps + 1, responses(probe, first.networks, rng)[0]),
            exponents=np.full(steps + 1, first.values[0]),
            accepted=np.zeros(steps + 1, bool),
        )

    def progress(self) -> float:
        return self.state.step / len(self.betas)

    def advance(self) -> None:
        s = self.state
        betas = self.betas[s.step : s.step + _CHUNK]
        values, accepted, found = _anneal(
            self.probe, self.moves, s.network, s.responses[s.step], betas, self.rng
        )
        exponents = np.concatenate([[s.exponents[s.step]], evaluate(self.objective, found)])
        new = slice(s.step + 1, s.step + 1 + len(betas))
        s.responses[new] = values
        s.accepted[new] = accepted
        s.exponents[new] = exponents[np.cumsum(accepted)]
        s.step += len(betas)
        s.done = s.step == len(self.betas)
