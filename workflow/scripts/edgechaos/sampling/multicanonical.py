"""The production run: frozen weights, until the walkers have made enough round trips.

Stopping on round trips gives a hard case the time that it needs. Histograms are pooled over
replicas before any ratio is taken, so a length that depends on the walk does not bias them.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.config.schema import Budget
from edgechaos.model.grid import bin_of
from edgechaos.model.objective import Objective
from edgechaos.sampling.metropolis import Ensemble, count_crossings
from edgechaos.sampling.sample import Sample

_CHUNK = 1024  # evaluations between looks at the stopping rule
_BLOCKS = 16  # histograms in time; neighbours merge when there are twice as many
_BURN_IN = 0.05  # share of the run that is not recorded
_TRACE = 1024  # points of one walker's path, thinned in the same way


@dataclass(frozen=True)
class Course:
    """A round trip joins λ < ``bottom`` and λ ≥ ``top``."""

    bottom: float
    top: float
    keep: np.ndarray  # (bins,): the chance that a visit is stored, until there are too many


@dataclass
class State:
    walkers: Sample
    ends: np.ndarray
    kept: Sample
    visits: np.ndarray  # (blocks, walkers, bins)
    accepted: np.ndarray
    trace: np.ndarray
    trace_stride: int = 1
    chunks: int = 0  # since the burn-in
    block_length: int = 1
    keep_scale: float = 1.0
    crossings: int = 0
    evaluations: int = 0
    recording: bool = False
    done: bool = False


class Multicanonical:
    """Walkers start from the weighted sample ``pilot``, in proportion to the ensemble's measure."""

    def __init__(
        self,
        objective: Objective,
        ensemble: Ensemble,
        course: Course,
        pilot: Sample,
        budget: Budget,
        rng: np.random.Generator,
    ) -> None:
        self.objective, self.ensemble, self.course = objective, ensemble, course
        self.budget, self.rng = budget, rng
        self.sweeps = max(1, _CHUNK // budget.walkers)
        log_weights = ensemble.log_weights[bin_of(ensemble.edges, pilot.values)]
        walkers = pilot.scaled(log_weights).resampled(budget.walkers, rng)
        counts = np.zeros((2 * _BLOCKS, budget.walkers, len(ensemble.mix)), np.int64)
        nothing = Sample.empty(*pilot.sources.shape[1:])
        ends = np.zeros(budget.walkers, np.int64)
        self.state = State(walkers, ends, nothing, counts, counts.copy(), np.zeros(0))

    def progress(self) -> float:
        s, budget = self.state, self.budget
        enough = min(s.crossings / (2 * budget.round_trips), s.evaluations / budget.min_evaluations)
        return max(enough, s.evaluations / budget.max_evaluations)

    def advance(self) -> None:
        s, course = self.state, self.course
        keep = s.keep_scale * course.keep * s.recording
        moved = s.walkers.walk(self.objective, self.ensemble, self.sweeps, self.rng, keep=keep)
        s.evaluations += moved.values.size
        s.crossings += count_crossings(moved.values, course.bottom, course.top, s.ends)
        if not s.recording:
            s.recording = self.progress() >= _BURN_IN
            s.crossings *= not s.recording
            return
        self._tally(moved.visits, moved.accepted)
        self._extend_trace(moved.values[:, 0])
        if len(moved.kept_values):
            bins = bin_of(self.ensemble.edges, moved.kept_values)
            log_mass = -self.ensemble.log_weights[bins] - np.log(keep[bins])
            s.kept = s.kept.joined(
                Sample(moved.kept.sources, moved.kept.weights, moved.kept_values, log_mass)
            )
        s.chunks += 1
        s.done = self.progress() >= 1 and s.chunks >= 2
        while len(s.kept.values) > self.budget.samples:
            self._thin()

    def _tally(self, visits: np.ndarray, accepted: np.ndarray) -> None:
        s = self.state
        if s.chunks == 2 * _BLOCKS * s.block_length:
            for counts in (s.visits, s.accepted):
                counts[:_BLOCKS] = counts[::2] + counts[1::2]
                counts[_BLOCKS:] = 0
            s.block_length *= 2
        s.visits[s.chunks // s.block_length] += visits
        s.accepted[s.chunks // s.block_length] += accepted

    def _extend_trace(self, path: np.ndarray) -> None:
        s = self.state
        s.trace = np.concatenate(
            [s.trace, path[-s.chunks * self.sweeps % s.trace_stride :: s.trace_stride]]
        )
        if len(s.trace) >= 2 * _TRACE:
            s.trace, s.trace_stride = s.trace[::2], 2 * s.trace_stride

    def _thin(self) -> None:
        """Lower the chance of being kept, for past and future visits alike."""
        s, factor = self.state, 0.8
        s.kept = s.kept.take(self.rng.random(len(s.kept.values)) < factor).scaled(-np.log(factor))
        s.keep_scale *= factor
