"""The paper's way to find the bias: lower it wherever the walkers are, until they go everywhere.

Each visit divides its bin's bias by f. It starts from a flat bias and f = e, and halves ln f
whenever the histogram is flat. The bias, which all walkers share, then tends to 1/density.

Wang and Landau, Phys. Rev. Lett. 86, 2050 (2001).
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.sampling.landscape import Bias, Landscape
from edgechaos.sampling.sample import Sample

_CHUNK = 1024  # evaluations between looks at the histogram


@dataclass(frozen=True)
class Schedule:
    """A histogram is flat if its lowest bin has ``flatness`` times the mean."""

    walkers: int
    flatness: float
    final_ln_f: float
    max_evaluations: int


@dataclass
class State:
    walkers: Sample
    log_bias: np.ndarray
    visits: np.ndarray
    ln_f: float = 1.0
    evaluations: int = 0
    converged: bool = False
    done: bool = False


class WangLandau:
    """It walks over the bins that ``edges`` make, of which the first and last are open."""

    def __init__(
        self, landscape: Landscape, edges: np.ndarray, schedule: Schedule, rng: np.random.Generator
    ) -> None:
        self.landscape, self.edges, self.schedule, self.rng = landscape, edges, schedule, rng
        bins = len(edges) + 1
        self.mix = np.ones((bins, 1))  # the plainest moves alone
        walkers = landscape.draw(schedule.walkers, rng)
        self.state = State(walkers, log_bias=np.zeros(bins), visits=np.zeros(bins, int))

    def progress(self) -> float:
        return self.state.evaluations / self.schedule.max_evaluations

    def advance(self) -> None:
        s, schedule = self.state, self.schedule
        sweeps = max(1, min(_CHUNK, schedule.max_evaluations - s.evaluations) // schedule.walkers)
        bias = Bias(self.edges, s.log_bias, self.mix)
        moved = self.landscape.walk(s.walkers, bias, sweeps, self.rng, s.ln_f)
        s.evaluations += sweeps * schedule.walkers
        s.visits += moved.visits.sum(axis=0)
        if s.visits.min() >= schedule.flatness * s.visits.mean():
            s.ln_f, s.visits = s.ln_f / 2, np.zeros_like(s.visits)
            s.converged = s.ln_f < schedule.final_ln_f
        s.done = s.converged or s.evaluations >= schedule.max_evaluations

    def log_mass(self) -> np.ndarray:
        """Return ln of the probability of each bin."""
        return -self.state.log_bias - np.logaddexp.reduce(-self.state.log_bias)
