"""A multicanonical walk: a walk under a frozen bias, until it has made enough round trips.

The bias b makes rare values about as common as typical ones. With H the histogram of the visits,
the density is in proportion to H/b, whatever b is. Stopping on round trips gives a hard case the
time that it needs. Histograms are pooled over replicas before any ratio is taken, so a length that
depends on the walk does not bias them.

Berg and Neuhaus, Phys. Rev. Lett. 68, 9 (1992).
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.kernels.jit import kernel
from edgechaos.sampling.budgets import WalkBudget
from edgechaos.sampling.landscape import KEEP_NONE, Bias, Landscape, Walk
from edgechaos.sampling.sample import Sample

_CHUNK = 1024  # evaluations between looks at the stopping rule
_BLOCKS = 16  # histograms in time; neighbours merge when there are twice as many
_BURN_IN = 0.05  # share of the run that is not recorded
_TRACE = 1024  # points of one walker's path, thinned in the same way
_THINNING = 0.8  # the share of the stored members that stay when there are too many
_NEITHER, _BOTTOM, _TOP = 0, -1, 1  # the end of a round trip that a walker was last at


@kernel
def count_crossings(values: np.ndarray, bottom: float, top: float, ends: np.ndarray) -> int:
    """Count the passages from below ``bottom`` to ``top`` or back, and update ``ends``."""
    crossings = 0
    for sweep in range(values.shape[0]):
        for n in range(values.shape[1]):
            if ends[n] != _BOTTOM and values[sweep, n] < bottom:
                end = _BOTTOM
            elif ends[n] != _TOP and not values[sweep, n] < top:
                end = _TOP
            else:
                continue
            if ends[n] != _NEITHER:
                crossings += 1
            ends[n] = end
    return crossings


@dataclass
class State:
    walkers: Sample
    ends: np.ndarray  # of a round trip: the one that each walker was last at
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
    """Walkers start from the weighted sample ``pilot``, in proportion to its mass times b.

    ``keep`` is each bin's relative chance that a visit is stored, and ``trip`` has the two values
    that a round trip joins.
    """

    def __init__(
        self,
        landscape: Landscape,
        bias: Bias,
        keep: np.ndarray,
        trip: tuple[float, float],
        pilot: Sample,
        budget: WalkBudget,
        rng: np.random.Generator,
    ) -> None:
        self.landscape, self.bias, self.budget, self.rng = landscape, bias, budget, rng
        self.keep, self.trip = keep, trip
        self.sweeps = max(1, _CHUNK // budget.walkers)
        biased = pilot.scaled(bias.log_bias[bias.bins_of(pilot.values)])
        shape = 2 * _BLOCKS, budget.walkers, len(bias.log_bias)
        self.state = State(
            walkers=biased.resampled(budget.walkers, rng),
            ends=np.zeros(budget.walkers, np.int64),
            kept=pilot.emptied(),
            visits=np.zeros(shape, np.int64),
            accepted=np.zeros(shape, np.int64),
            trace=np.zeros(0),
        )

    def progress(self) -> float:
        s, budget = self.state, self.budget
        enough = min(s.crossings / (2 * budget.round_trips), s.evaluations / budget.min_evaluations)
        return max(enough, s.evaluations / budget.max_evaluations)

    def advance(self) -> None:
        s = self.state
        if not s.recording:
            self._walk(KEEP_NONE)
            if self.progress() >= _BURN_IN:
                s.recording, s.crossings = True, 0
            return
        keep = s.keep_scale * self.keep
        moved = self._walk(keep)
        self._tally(moved.visits, moved.accepted)
        self._extend_trace(moved.values[:, 0])
        bins = self.bias.bins_of(moved.kept_values)
        log_mass = -self.bias.log_bias[bins] - np.log(keep[bins])
        s.kept = s.kept.joined(Sample(moved.kept, moved.kept_values, log_mass))
        s.chunks += 1
        s.done = self.progress() >= 1 and s.chunks >= 2  # each half of the run needs a chunk
        while s.kept.size > self.budget.samples:
            self._thin()

    def _walk(self, keep: np.ndarray) -> Walk:
        s = self.state
        moved = self.landscape.walk(s.walkers, self.bias, self.sweeps, self.rng, keep=keep)
        s.evaluations += moved.values.size
        s.crossings += count_crossings(moved.values, *self.trip, s.ends)
        return moved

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
        first_due = -s.chunks * self.sweeps % s.trace_stride
        s.trace = np.concatenate([s.trace, path[first_due :: s.trace_stride]])
        if len(s.trace) >= 2 * _TRACE:
            s.trace, s.trace_stride = s.trace[::2], 2 * s.trace_stride

    def _thin(self) -> None:
        """Lower the chance of being kept, for past and future visits alike."""
        s = self.state
        stay = self.rng.random(s.kept.size) < _THINNING
        s.kept = s.kept.take(stay).scaled(-np.log(_THINNING))
        s.keep_scale *= _THINNING
