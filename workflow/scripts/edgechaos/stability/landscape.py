"""What every sampler explores: the networks of a prior, and the λ of each."""

from dataclasses import dataclass

import numpy as np

from edgechaos.models.maps import lyapunov
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.objective import Objective, evaluate
from edgechaos.models.maps.prior import Prior
from edgechaos.sampling.metropolis import KEEP_NONE, Ensemble, Walk, walk
from edgechaos.sampling.sample import Sample

_FIRST_DRAWS = 400


@dataclass(frozen=True)
class Landscape:
    prior: Prior
    objective: Objective

    @classmethod
    def of(cls, dynamics: Dynamics, prior: Prior) -> "Landscape":
        objective = lyapunov.exponent(dynamics, *prior.size, loops=prior.loops, shared=prior.fixed)
        return cls(prior.under(dynamics), objective)

    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        """Independent networks, whose masses sum to 1."""
        networks = self.prior.draw(count, rng)
        values = evaluate(self.objective, networks)
        return Sample.of(networks, values, np.full(count, -np.log(count)))

    def first_draws(self) -> np.ndarray:
        """λ of a few hundred networks: the same ones for whoever asks, so they enter no result."""
        return self.draw(_FIRST_DRAWS, np.random.default_rng(0)).values

    def walk(
        self,
        walkers: Sample,
        ensemble: Ensemble,
        sweeps: int,
        rng: np.random.Generator,
        ln_f: float = 0.0,
        keep: np.ndarray = KEEP_NONE,
    ) -> Walk:
        """Move every walker, in place."""
        networks, values, moves = walkers.networks, walkers.values, self.prior.moves
        return walk(self.objective, moves, ensemble, networks, values, sweeps, ln_f, keep, rng)
