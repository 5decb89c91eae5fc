"""Wang-Landau estimation of the weights, with any number of walkers that share them.

The paper's schedule starts from flat weights and f = e, and halves ln f whenever the histogram
is flat. The 1/t schedule (Belardinelli and Pereyra, 2007) refines weights that are nearly right.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.model.objective import Objective
from edgechaos.sampling.metropolis import Ensemble
from edgechaos.sampling.sample import Sample


@dataclass(frozen=True)
class Schedule:
    """A histogram is flat if its lowest bin has ``flatness`` times the mean."""

    max_evaluations: int
    flatness: float
    final_ln_f: float | None  # None for the 1/t schedule


@dataclass
class State:
    walkers: Sample
    log_weights: np.ndarray
    visits: np.ndarray
    ln_f: float = 1.0
    evaluations: int = 0
    converged: bool = False
    done: bool = False


class WangLandau:
    """Adjust the weights of ``ensemble`` until every bin is visited equally often."""

    def __init__(
        self,
        objective: Objective,
        ensemble: Ensemble,
        walkers: Sample,
        schedule: Schedule,
        rng: np.random.Generator,
    ) -> None:
        self.objective, self.ensemble, self.schedule, self.rng = objective, ensemble, schedule, rng
        self.state = State(walkers, ensemble.log_weights.copy(), np.zeros(len(ensemble.mix), int))

    def progress(self) -> float:
        return self.state.evaluations / self.schedule.max_evaluations

    def advance(self) -> None:
        s, schedule = self.state, self.schedule
        count = len(s.walkers.values)
        if schedule.final_ln_f is None:
            # The clock starts late, so that the first steps do not wipe out the first guess.
            s.ln_f = len(s.visits) / (s.evaluations + schedule.max_evaluations / 10)
        sweeps = max(1, min(1024, schedule.max_evaluations - s.evaluations) // count)
        ensemble = self.ensemble._replace(log_weights=s.log_weights)
        moved = s.walkers.walk(self.objective, ensemble, sweeps, self.rng, s.ln_f)
        s.evaluations += sweeps * count
        s.visits += moved.visits.sum(axis=0)
        flat = bool(s.visits.min() >= schedule.flatness * s.visits.mean())
        if schedule.final_ln_f is None:
            s.converged = flat
        elif flat:
            s.ln_f, s.visits = s.ln_f / 2, np.zeros_like(s.visits)
            s.converged = s.done = s.ln_f < schedule.final_ln_f
        s.done |= s.evaluations >= schedule.max_evaluations

    def log_mass(self) -> np.ndarray:
        """ln of the prior probability of each bin."""
        return -self.state.log_weights - np.logaddexp.reduce(-self.state.log_weights)
