"""The criteria behind ``converged``. docs/methods.md states them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from edgechaos.analysis.errors import leave_one_out, with_error
from edgechaos.analysis.reweighting import Tallies, stable_fraction

_FALSE_ALARM = 5e-4  # of each test of agreement: a healthy 32-case run trips one 3 % of the time
_TRIPS_EACH = 2


@dataclass(frozen=True)
class Evidence:
    """What the jobs reported beside their histograms."""

    round_trips: list[int]
    weights_converged: bool
    tails_out_of_budget: int


def replicas_agree(tallies: Tallies) -> float:
    """The p-value of an F test: do replicas scatter more than the walkers inside them imply?"""
    by_walker = tallies.visits.sum(axis=1)
    replicas, walkers, _ = by_walker.shape
    pooled = by_walker.sum(axis=(0, 1))
    mass = np.exp(tallies.reweighted(pooled))
    stable = np.where(np.arange(len(mass)) < tallies.zero, mass, 0)
    if stable.sum() == 0:
        return np.nan
    # Each walker's first-order effect on ln P(λ<0).
    effect = by_walker @ ((stable / stable.sum() - mass) / np.maximum(pooled, 1))
    between, within = walkers * effect.mean(axis=1).var(ddof=1), effect.var(axis=1, ddof=1).mean()
    if between < 1e-24:
        return 1.0
    return float(
        special.fdtrc(replicas - 1, replicas * (walkers - 1), between / max(within, 1e-30))
    )


def halves_agree(tallies: Tallies) -> float:
    """The p-value of a t test: does log P(λ<0) drift between the halves of the run?"""
    halves = tallies.log10_stable(leave_one_out(tallies.visits.sum(axis=2)))
    with np.errstate(invalid="ignore"):
        drift, error = with_error(halves[:, 1] - halves[:, 0])
    return float(2 * special.stdtr(len(halves) - 2, -abs(drift) / np.maximum(error, 1e-9)))


def _uncovered(tallies: Tallies, window: list[float] | None) -> int:
    """Stable bins of the window that fewer than two replicas reached."""
    bins = tallies.window(window)
    reached = (tallies.contributions[:, bins[bins < tallies.zero]] > 0).sum(axis=0)
    if window is None:  # it ends where D does, and D can have true gaps, as at k = 1
        reached = reached[reached > 0][:1]
    return int((reached < 2).sum())


def assess(
    tallies: Tallies,
    evidence: Evidence,
    window: list[float] | None,
    round_trips: int,
    max_error: float,
) -> dict[str, Any]:
    """The statistics, and in ``advice`` each criterion that is not met with the key to raise."""
    estimate, trips = stable_fraction(tallies), evidence.round_trips
    replicas, halves, uncovered = (
        replicas_agree(tallies),
        halves_agree(tallies),
        _uncovered(tallies, window),
    )
    longer = "raise production.round_trips and production.max_evaluations"
    deeper = longer if tallies.tail is None else "raise tail.population and tail.max_evaluations"
    error, budget = estimate["log10_p_err"], "raise weights.max_evaluations"
    reweigh = f"{budget} (or .refinement), or set weights.extrapolate"
    enough_trips = sum(trips) >= round_trips and min(trips) >= _TRIPS_EACH
    criteria = [
        (evidence.weights_converged, f"the weights did not converge: {reweigh}"),
        (enough_trips, f"{sum(trips)} round trips, and {min(trips)} in one replica: {longer}"),
        (error <= max_error, f"the error of log10 P is {error:.2f}: {longer}"),
        (replicas >= _FALSE_ALARM, f"the replicas disagree: {longer}"),
        (halves >= _FALSE_ALARM, f"the halves of the run disagree: {longer}"),
        (uncovered == 0, f"{uncovered} stable bins of the window are not covered: {deeper}"),
        (evidence.tails_out_of_budget == 0, "the tail was cut short: raise tail.max_evaluations"),
    ]
    if np.isnan(estimate["log10_p"]):
        criteria = [(False, f"no stable network was found: if there are any, {budget}")]
    return {
        "converged": all(met for met, _ in criteria),
        "round_trips": sum(trips),
        "fewest_round_trips": min(trips),
        "replicas_p": replicas,
        "halves_p": halves,
        "uncovered_bins": uncovered,
        "advice": "; ".join(text for met, text in criteria if not met),
    }
