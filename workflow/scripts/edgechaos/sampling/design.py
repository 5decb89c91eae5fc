"""From a first estimate of D(λ) to the design of a production run.

Weights are constant within a "cell": a bin between the bottom of the walk and the mode of D,
all that lies below, or all from the mode up. So no proposal is ever out of range.
"""

from dataclasses import dataclass

import numpy as np

from edgechaos.model.grid import bin_of

# Against λ/mode: the share of time, and the chances of a single, triple and tenfold move. Near the
# mode the noise of λ rejects small and large steps alike, so steps are large and time is short.
_TUNED_SHARE = ([0, 0.16, 0.45, 0.65, 1], [0.35, 0.6, 1, 0.8, 0.2])
_MIX_AT = [0.16, 0.5, 0.87]
_TUNED_MIX = [[0.7, 0.3, 0.05], [0.3, 0.6, 0.45], [0.0, 0.1, 0.5], [0.0, 0.0, 0.0]]
_STABLE_TIME = 0.08  # the stable cell's time, against that of the cells between it and the mode
_STABLE_SAMPLES = 0.6  # share of the stored networks that are stable
_TAIL = 0.2  # the share of the stable mass that is left to splitting

SINGLE_MOVES = np.array([1.0, 0, 0, 0])


def splitting_mix(tuned: bool, stable: bool) -> np.ndarray:
    """The chances of each kind of proposal in a descent, above or below λ = 0."""
    if not tuned:
        return SINGLE_MOVES
    return np.array([0.6, 0, 0, 0.4] if stable else [0.5, 0.45, 0.05, 0])


def quantile(values: np.ndarray, log_mass: np.ndarray, share: float) -> float:
    """The value below which that share of the mass lies."""
    order = np.argsort(values)
    ladder = np.logaddexp.accumulate(log_mass[order])
    return float(values[order][np.searchsorted(ladder, ladder[-1] + np.log(share))])


def landmarks(edges: np.ndarray, values: np.ndarray, log_mass: np.ndarray) -> dict[str, float]:
    """The two ends of a round trip, and the bin edge below which splitting takes over."""
    stable = values < 0
    splice = quantile(values[stable], log_mass[stable], _TAIL) if stable.any() else 0.0
    # Where stable networks are common, a trip spans the lower quartile and the median. Where
    # there are none, it goes as far as is known to be possible.
    bottom = np.nextafter(
        quantile(values, log_mass, 0.25) if stable.any() else values.min(), np.inf
    )
    return {
        "bottom": float(np.clip(bottom, edges[0], 0 if stable.any() else edges[-1])),
        "top": min(quantile(values, log_mass, 0.5), float(edges[-1])),
        "splice": float(edges[np.clip(bin_of(edges, splice) - 1, 0, bin_of(edges, 0.0) - 2)]),
    }


@dataclass(frozen=True)
class Cells:
    """Cell 0 is all bins below ``first``, and the last cell all bins from ``mode`` up."""

    first: int
    mode: int

    @classmethod
    def around(cls, first: int, log_mass: np.ndarray) -> "Cells":
        return cls(first, max(first, int(np.argmax(log_mass[:-1]))))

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


def design(
    edges: np.ndarray,
    log_mass: np.ndarray,
    cells: Cells,
    cell_mass: np.ndarray,
    histogram: str,
    tuned_moves: bool,
    extra_time: np.ndarray | None = None,
) -> dict[str, np.ndarray]:
    """For each bin: its log weight, mix of proposals, and chance that a visit is stored."""
    zero, cell = int(bin_of(edges, 0.0)), cells.of_bins(len(log_mass))
    position = (np.arange(len(log_mass)) - zero + 0.5) / max(cells.mode - zero + 0.5, 1)
    share, flat = np.ones(len(cell_mass)), histogram == "flat"
    if not flat:
        share = np.interp(position[cells.first - 1 : cells.mode + 1], *_TUNED_SHARE)
        if histogram == "sloped" and len(share) > 4:
            share[1:-1] *= _steepness(cell_mass[1:-1])
        share[0] = max(share[0], _STABLE_TIME * share[1:].sum())
        if extra_time is not None:
            share *= extra_time[cells.first - 1 : cells.mode + 1]
    log_weight = np.log(share) - cell_mass
    # Above the mode the weight stays at the mode's own, or walkers would stick in the upper tail.
    log_weight[-1] += np.nan_to_num(cell_mass[-1] - log_mass[cells.mode], posinf=0)
    if flat:
        log_weight[0] = min(log_weight[:2])
    # Nothing is made rarer than it is under the prior.
    log_weight = np.maximum(log_weight - log_weight[-1], 0)
    if np.argmax(log_mass) < zero and not flat:
        log_weight[:] = 0

    mix = np.tile(SINGLE_MOVES, (len(log_mass), 1))
    if tuned_moves:
        mix = np.column_stack([np.interp(position, _MIX_AT, kind) for kind in _TUNED_MIX])

    time = np.exp(cell_mass + log_weight - np.logaddexp.reduce(cell_mass + log_weight))
    stable_time = np.clip(time[: cell[zero]].sum(), 0.01, _STABLE_SAMPLES)
    others = (1 - _STABLE_SAMPLES) / (1 - stable_time) * stable_time / _STABLE_SAMPLES
    keep = np.where(np.arange(len(log_mass)) < zero, 1.0, others)
    return {"log_weight": log_weight[cell], "mix": mix, "keep": keep}
