"""The criteria behind ``converged``. docs/methods.md states them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from edgechaos.analysis.errors import jackknifed, leave_one_out
from edgechaos.analysis.reweighting import Tallies, stable_fraction

_FALSE_ALARM = 5e-4  # of each test of agreement: a healthy 32-case run trips one 3 % of the time
_TRIPS_EACH = 2
_EXTRAPOLATE = "if two smaller sizes have some, list them too and set weights.extrapolate"


@dataclass(frozen=True)
class Evidence:
    """What the jobs reported beside their histograms."""

    weights_converged: bool
    wang_landau: bool
    pilots_out_of_budget: bool
    tails_out_of_budget: int
    large: bool = False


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
        drift = jackknifed(halves[:, 1] - halves[:, 0]).at_least(1e-9)
    return float(2 * special.stdtr(drift.dof, -abs(drift.value) / drift.se))


def _reached(tallies: Tallies, window: list[float] | None) -> np.ndarray:
    """How many replicas reached each of the stable bins that they should."""
    bins = tallies.window(window)
    reached = (tallies.contributions[:, bins[bins < tallies.zero]] > 0).sum(axis=0)
    # An automatic window ends where D does, and D can have true gaps, as at k = 1.
    return np.asarray(reached[reached > 0][:1] if window is None else reached)


def _about_weights(evidence: Evidence) -> str:
    if evidence.wang_landau:
        return "narrow the window, or write weights.method: splitting without weights.refinement"
    if evidence.pilots_out_of_budget:
        return "raise weights.max_evaluations"
    return "the pilots got stuck, so raise weights.population and weights.max_moves"


def _none_found(tallies: Tallies, evidence: Evidence) -> str:
    if evidence.weights_converged:
        return "only the pilots found stable networks: raise production.max_evaluations"
    if evidence.wang_landau or evidence.pilots_out_of_budget:
        return f"no stable network was found: if there are any, {_about_weights(evidence)}"
    if evidence.large:
        return f"no stable network was found: {_EXTRAPOLATE}"
    if not tallies.per_replica[:, :-1].any():
        return "no stable network was found: every orbit escaped, or has λ above 1"
    lowest = np.append(tallies.edges[0], tallies.edges)[np.argmax(tallies.per_replica.any(axis=0))]
    return f"no stable network was found, and there may be none: λ never fell below {lowest:g}"


def assess(
    tallies: Tallies,
    evidence: Evidence,
    window: list[float] | None,
    round_trips: int,
    max_error: float,
) -> dict[str, Any]:
    """The statistics, and in ``advice`` each criterion that is not met with its mend."""
    error, trips = stable_fraction(tallies)["log10_p_err"], tallies.round_trips
    replicas, halves = replicas_agree(tallies), halves_agree(tallies)
    reached, cut_short = _reached(tallies, window), evidence.tails_out_of_budget > 0
    thin, empty = int((reached == 1).sum()), int((reached == 0).sum())
    longer = "raise production.round_trips and production.max_evaluations"
    deeper = longer if tallies.tail is None else "raise tail.population and tail.max_evaluations"
    narrower = "D may be zero there, so narrow this size's window or remove it"
    enough_trips = sum(trips) >= round_trips and min(trips) >= _TRIPS_EACH
    criteria = [
        (enough_trips, f"{sum(trips)} round trips, and {min(trips)} in one replica: {longer}"),
        (error <= max_error, f"the error of log10 P is {error:.2f}: {longer}"),
        (replicas >= _FALSE_ALARM, f"the replicas disagree: {longer}"),
        (halves >= _FALSE_ALARM, f"the halves of the run disagree: {longer}"),
        (not cut_short, "the tail was cut short: raise tail.max_evaluations"),
        (cut_short or not empty, f"{empty} stable bins of the window are empty: {narrower}"),
        (cut_short or not thin or empty, f"{thin} stable bins rest on one replica: {deeper}"),
    ]
    # A longer walk does not mend what comes before it.
    if not tallies.per_replica[:, : tallies.zero].any():
        criteria = [(False, _none_found(tallies, evidence))]
    elif not evidence.weights_converged:
        criteria = [(False, f"the weights did not converge: {_about_weights(evidence)}")]
    elif not any(trips):
        criteria = criteria[:1]
    inside = np.exp(tallies.log_mass[0, tallies.window(window)]).sum()
    return {
        "converged": all(met for met, _ in criteria),
        "round_trips": sum(trips),
        "fewest_round_trips": min(trips),
        "replicas_p": replicas,
        "halves_p": halves,
        "uncovered_bins": thin + empty,
        "mass_outside_window": max(1 - inside, 0) if any(trips) else np.nan,
        "advice": "; ".join(text for met, text in criteria if not met),
    }
