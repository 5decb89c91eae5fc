"""From a first estimate of D(λ) to the bias of a multicanonical walk.

A bias of t/D makes walkers spend the time t at each λ. It is constant within a "cell": a bin
between the bottom of the walk and the mode of D, all that lies below, or all from the mode up. So
no proposal is ever out of range. Stored tables call the bias `weights` and `log_weight`.
"""

from dataclasses import dataclass, replace

import numpy as np

from edgechaos.models.maps.prior.mixes import walk_mix
from edgechaos.sampling.landscape import Bias
from edgechaos.stability.grid import bin_of, centres, log_histogram, window_bins

# The tuned time against λ/mode. It is short near the mode, where the steps are large.
# Flattening the bias below λ = 0.1 would help at N = 10, but hurt at N = 20.
_TUNED_POSITIONS = [0, 0.16, 0.45, 0.65, 1]
_TUNED_TIMES = [0.35, 0.6, 1, 0.8, 0.2]
_STABLE_TIME = 0.08  # the stable cell's time, against that of the cells between it and the mode
_STABLE_SAMPLES = 0.6  # share of the stored networks that are stable
_TAIL = 0.2  # the share of the stable mass that is left to splitting


@dataclass(frozen=True)
class FirstEstimate:
    """It has values of λ that each stand for a mass, and what they give each bin."""

    edges: np.ndarray
    values: np.ndarray
    log_masses: np.ndarray
    binned: np.ndarray
    extra_time: np.ndarray | None = None  # a factor for each bin

    @classmethod
    def pooled(
        cls, edges: np.ndarray, values: list[np.ndarray], log_masses: list[np.ndarray]
    ) -> "FirstEstimate":
        """The mean of several pilots."""
        pooled = np.concatenate(values)
        pooled[np.isnan(pooled)] = np.inf
        masses = np.concatenate(log_masses) - np.log(len(log_masses))
        return cls(edges, pooled, masses, log_histogram(edges, pooled, masses))

    @classmethod
    def of_bins(
        cls, edges: np.ndarray, log_mass: np.ndarray, extra_time: np.ndarray
    ) -> "FirstEstimate":
        seen = np.isfinite(log_mass)
        return cls(edges, centres(edges)[seen], log_mass[seen], log_mass, extra_time)

    def quantile(self, share: float, among: np.ndarray | slice = slice(None)) -> float:
        """The value below which that share of the mass lies."""
        # Not numpy's: these masses span more than a double does, so they are summed as logarithms.
        values, log_masses = self.values[among], self.log_masses[among]
        order = np.argsort(values)
        ladder = np.logaddexp.accumulate(log_masses[order])
        return float(values[order][np.searchsorted(ladder, ladder[-1] + np.log(share))])


@dataclass(frozen=True)
class Design:
    """How a multicanonical walk is to go. The arrays have a row for each bin."""

    log_bias: np.ndarray
    mix: np.ndarray  # the chance of each kind of proposal
    keep: np.ndarray  # the relative chance that a visit is stored
    bottom: float  # a round trip joins λ < bottom and λ ≥ top
    top: float
    splice: float  # the bin edge below which splitting takes over

    def bias(self, edges: np.ndarray) -> Bias:
        return Bias(edges, self.log_bias, self.mix)


@dataclass(frozen=True)
class _Cells:
    """Cell 0 is all bins below ``first``, and the last cell all bins from ``mode`` up."""

    first: int
    mode: int

    @property
    def bins(self) -> slice:
        """One bin of each cell."""
        return slice(self.first - 1, self.mode + 1)

    def of_bins(self, count: int) -> np.ndarray:
        return np.clip(np.arange(count), self.first - 1, self.mode) - (self.first - 1)

    def gather(self, log_mass: np.ndarray) -> np.ndarray:
        """ln of each cell's mass. One that the estimate missed is interpolated."""
        mass = np.logaddexp.reduceat(log_mass, [0, *range(self.first, self.mode + 1)])
        seen = np.flatnonzero(np.isfinite(mass))
        return np.asarray(np.interp(np.arange(len(mass)), seen, mass[seen]))


def _steepness(log_mass: np.ndarray) -> np.ndarray:
    """Large where ln D is steep, which is where walkers stall in large sparse networks."""
    reach, bins = max(1, len(log_mass) // 12), np.arange(len(log_mass))
    left, right = np.maximum(bins - reach, 0), np.minimum(bins + reach, len(bins) - 1)
    slope = np.abs(log_mass[right] - log_mass[left]) / (right - left) + 1e-9
    return np.asarray(np.clip(slope / slope.mean(), 0.4, 3) ** 1.5)


def _tuned_time(positions: np.ndarray, cell_mass: np.ndarray, sloped: bool) -> np.ndarray:
    time = np.interp(positions, _TUNED_POSITIONS, _TUNED_TIMES)
    if sloped and len(time) > 4:
        time[1:-1] *= _steepness(cell_mass[1:-1])
    time[0] = max(time[0], _STABLE_TIME * time[1:].sum())
    return np.asarray(time)


def _chance_of_storing(log_time: np.ndarray, stable_cells: int) -> float:
    """Of a visit to a network that is not stable, against 1 for one that is."""
    time = np.exp(log_time - np.logaddexp.reduce(log_time))
    stable_time = np.clip(time[:stable_cells].sum(), 0.01, _STABLE_SAMPLES)
    return float((1 - _STABLE_SAMPLES) / (1 - stable_time) * stable_time / _STABLE_SAMPLES)


def _landmarks(estimate: FirstEstimate) -> dict[str, float]:
    edges, stable = estimate.edges, estimate.values < 0
    if stable.any():  # where they are common, a trip spans the lower quartile and the median
        bottom, highest = estimate.quantile(0.25), 0.0
        splice = estimate.quantile(_TAIL, stable)
    else:  # it goes as far as is known to be possible
        bottom, highest = estimate.values.min(), edges[-1]
        splice = 0.0
    return {
        "bottom": float(np.clip(np.nextafter(bottom, np.inf), edges[0], highest)),
        "top": min(estimate.quantile(0.5), float(edges[-1])),
        "splice": float(edges[np.clip(bin_of(edges, splice) - 1, 0, bin_of(edges, 0.0) - 2)]),
    }


def design(
    estimate: FirstEstimate,
    histogram: str,
    tuned_moves: bool,
    window: list[float] | None = None,
    stable_first: bool = False,
) -> Design:
    """``histogram`` is tuned or sloped, from the mode down to 0, or flat over the window.

    With ``stable_first`` no bin has more bias than the stable ones. That suits a D with a wide
    stable side and a dip above 0, as the gene model's is, in which the dip would take all the time.
    """
    edges, log_mass, flat = estimate.edges, estimate.binned, histogram == "flat"
    bins, zero = np.arange(len(log_mass)), int(bin_of(edges, 0.0))
    first = window_bins(edges, log_mass, window).start if flat else zero
    cells = _Cells(first, mode=max(first, int(np.argmax(log_mass[:-1]))))
    cell_mass, cell = cells.gather(log_mass), cells.of_bins(len(bins))
    positions = (bins - zero + 0.5) / max(cells.mode - zero + 0.5, 1)  # λ/mode

    time = np.ones(len(cell_mass))
    if not flat:
        time = _tuned_time(positions[cells.bins], cell_mass, sloped=histogram == "sloped")
        if estimate.extra_time is not None:
            time *= estimate.extra_time[cells.bins]
    log_bias = np.log(time) - cell_mass
    # Above the mode the bias stays at the mode's own, or walkers would stick in the upper tail.
    log_bias[-1] += np.nan_to_num(cell_mass[-1] - log_mass[cells.mode], posinf=0)
    if flat:
        log_bias[0] = min(log_bias[:2])
    log_bias = np.maximum(log_bias - log_bias[-1], 0)  # nothing is made rarer than in the prior
    if not flat and np.argmax(log_mass) < zero:  # stable networks need no help
        log_bias[:] = 0
    if not flat and stable_first:
        log_bias = np.minimum(log_bias, log_bias[0])

    keep = np.where(bins < zero, 1.0, _chance_of_storing(cell_mass + log_bias, cell[zero]))
    return Design(log_bias[cell], walk_mix(tuned_moves, positions), keep, **_landmarks(estimate))


def unbiased(walk: Design, estimate: FirstEstimate) -> Design:
    """Where there is nothing to walk down to: the prior as it is, and trips within its bulk."""
    bulk = replace(estimate, values=np.maximum(estimate.values, estimate.quantile(0.25)))
    return Design(np.zeros_like(walk.log_bias), walk.mix, walk.keep, **_landmarks(bulk))
