"""Simulated annealing of Γ with the paper's two moves: β = slope·n, then ∞ from ``quench_at``.

The current network keeps the Γ that it was accepted with. The acceptance threshold is drawn
before a proposal is measured, so the measurement can stop once it is certain to be rejected.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.model.network import Networks
from edgechaos.model.objective import Objective, evaluate
from edgechaos.model.prior import draw_networks
from edgechaos.model.prior.moves import SINGLE, copy_network, propose
from edgechaos.model.response import Probe, allocate, response, responses
from edgechaos.model.vector.jit import kernel

_CHUNK = 250


@kernel
def _anneal(
    probe: Probe, network: Networks, current: float, betas: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, Networks]:
    """Returns Γ after each step, whether the step was accepted, and the accepted networks."""
    (_, N, k), steps = network.sources.shape, len(betas)
    work, values, accepted = allocate(probe, N, k), np.empty(steps), np.zeros(steps, np.bool_)
    found = Networks(np.empty((steps, N, k), np.int32), np.empty((steps, N, k)))
    n = first = np.int64(0)
    for step in range(steps):
        copy_network(network, first, found, n)
        propose(found, n, np.int64(SINGLE), np.bool_(True), rng)
        limit = current - np.log(1 - rng.random()) / betas[step] if betas[step] > 0 else np.inf
        value = response(probe, work, found, n, limit, rng)
        if value <= limit:
            copy_network(found, n, network, first)
            current, accepted[step] = value, True
            n += 1
        values[step] = current
    return values, accepted, Networks(found.sources[:n], found.weights[:n])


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
        objective: Objective,
        probe: Probe,
        N: int,
        k: int,
        steps: int,
        slope: float,
        quench_at: int,
        rng: np.random.Generator,
    ) -> None:
        self.objective, self.probe, self.rng = objective, probe, rng
        self.betas = np.where(np.arange(steps) < quench_at, slope * np.arange(steps), np.inf)
        network = draw_networks(1, N, k, rng)
        first_response = np.full(steps + 1, responses(probe, network, rng)[0])
        first_exponent = np.full(steps + 1, evaluate(objective, network)[0])
        self.state = State(network, first_response, first_exponent, np.zeros(steps + 1, bool))

    def progress(self) -> float:
        return self.state.step / len(self.betas)

    def advance(self) -> None:
        s = self.state
        betas = self.betas[s.step : s.step + _CHUNK]
        values, accepted, found = _anneal(
            self.probe, s.network, s.responses[s.step], betas, self.rng
        )
        exponents = np.concatenate([[s.exponents[s.step]], evaluate(self.objective, found)])
        new = slice(s.step + 1, s.step + 1 + len(betas))
        s.responses[new], s.accepted[new], s.exponents[new] = (
            values,
            accepted,
            exponents[np.cumsum(accepted)],
        )
        s.step += len(betas)
        s.done = s.step == len(self.betas)
