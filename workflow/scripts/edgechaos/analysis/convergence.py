"""Decides whether a case has converged, by the criteria that docs/methods.md states."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from edgechaos.analysis.errors import jackknifed, leave_one_out
from edgechaos.analysis.reweighting import Tallies, stable_fraction

_FALSE_ALARM = 5e-4  # of each test of agreement: a healthy 32-case run trips one 3 % of the time
_TRIPS_EACH = 2  # round trips that every replica must make
_SLOW = 200  # steps of a round trip for each link. The paper's small cases take about 20
_BLIND = 0.25  # stable networks that direct draws would find in the steps of one round trip
_CHANCE_HITS = 3  # that such a walk must be long enough to meet without the help of its bias
_LONGER = "raise production.round_trips and production.max_evaluations"
_DEEPER = "raise tail.population and tail.max_evaluations"
_EXTRAPOLATE = "if two smaller sizes have some, list them too and set weights.extrapolate"


@dataclass(frozen=True)
class Evidence:
    """Holds what the jobs reported beside their histograms."""

    bias_converged: bool
    wang_landau: bool  # made the bias, and not splitting
    pilots_out_of_budget: bool
    tails_out_of_budget: int
    could_extrapolate: bool = False  # the networks are random, and so large that it may help


def replicas_agree(tallies: Tallies) -> float:
    """Return the p-value of an F test that replicas scatter as the walkers inside them imply."""
    by_walker = tallies.visits.sum(axis=1)
    replicas, walkers, _ = by_walker.shape
    pooled = by_walker.sum(axis=(0, 1))
    mass = np.exp(tallies.reweighted(pooled))
    stable = np.where(np.arange(len(mass)) < tallies.zero, mass, 0)
    if stable.sum() == 0:
        return np.nan
    # Each walker's first-order effect on ln P(λ<0).
    effect = by_walker @ ((stable / stable.sum() - mass) / np.maximum(pooled, 1))
    between = walkers * effect.mean(axis=1).var(ddof=1)
    within = effect.var(axis=1, ddof=1).mean()
    if between < 1e-24:
        return 1.0
    ratio = between / max(within, 1e-30)
    return float(special.fdtrc(replicas - 1, replicas * (walkers - 1), ratio))


def halves_agree(tallies: Tallies) -> float:
    """Return the p-value of a t test that log P(λ<0) is the same in both halves of the run."""
    halves = tallies.log10_stable(leave_one_out(tallies.visits.sum(axis=2)))
    with np.errstate(invalid="ignore"):
        drift = jackknifed(halves[:, 1] - halves[:, 0]).at_least(1e-9)
    return float(2 * special.stdtr(drift.dof, -abs(drift.value) / drift.se))


def too_short_by(tallies: Tallies) -> float:
    """Return by what factor a slow walk, hardly better than direct draws, must be lengthened.

    Its bias does not lead it to the stable networks. It stumbles on them, and may seldom enter a
    family that lies apart from the rest. P(λ<0) then comes out low while the walkers all agree.
    """
    visits, mass = tallies.per_replica.sum(axis=0), np.exp(tallies.log_mass[0])
    p_stable = mass[: tallies.zero].sum()
    steps_per_trip = visits.sum() / sum(tallies.round_trips)
    if steps_per_trip < _SLOW * tallies.links or p_stable * steps_per_trip < _BLIND:
        return 0.0
    among_typical = visits[np.argmax(mass[:-1]) :].sum()
    return float(_CHANCE_HITS / (p_stable * among_typical))


def _reached(tallies: Tallies, window: list[float] | None) -> np.ndarray:
    """Count the replicas that reached each of the stable bins that they should."""
    bins = tallies.window(window)
    reached = (tallies.contributions[:, bins[bins < tallies.zero]] > 0).sum(axis=0)
    # An automatic window ends where D does, and D can have true gaps, as at k = 1.
    return np.asarray(reached[reached > 0][:1] if window is None else reached)


def _mend_for_bias(evidence: Evidence) -> str:
    if evidence.wang_landau:
        return "narrow the window, or write weights.method: splitting"
    if evidence.pilots_out_of_budget:
        return "raise weights.max_evaluations"
    return "the pilots got stuck, so raise weights.population and weights.max_moves"


def _none_found(tallies: Tallies, evidence: Evidence) -> str:
    """Return the advice for a walk that met no stable network."""
    if not tallies.per_replica[:, :-1].any():
        top = tallies.edges[-1]
        return f"no stable network was found: every orbit escaped, or has λ above {top:g}"
    if evidence.bias_converged:
        return "only the pilots found stable networks: raise production.max_evaluations"
    if evidence.wang_landau or evidence.pilots_out_of_budget:
        return f"no stable network was found: if there are any, {_mend_for_bias(evidence)}"
    if evidence.could_extrapolate:
        return f"no stable network was found: {_EXTRAPOLATE}"
    first_visited = np.argmax(tallies.per_replica.any(axis=0))
    lowest = tallies.edges[first_visited - 1]
    return f"no stable network was found, and there may be none: λ never fell below {lowest:g}"


def _coverage_faults(tallies: Tallies, evidence: Evidence, reached: np.ndarray) -> list[str]:
    """Say why the stable bins of the window are not covered, if they are not."""
    if evidence.tails_out_of_budget:
        return ["the tail was cut short: raise tail.max_evaluations"]
    if empty := np.count_nonzero(reached == 0):
        narrower = "D may be zero there, so narrow this size's window or remove it"
        return [f"{empty} stable bins of the window are empty: {narrower}"]
    if thin := np.count_nonzero(reached == 1):
        mend = _LONGER if tallies.tail is None else _DEEPER
        return [f"{thin} stable bins rest on one replica: {mend}"]
    return []


def assess(
    tallies: Tallies,
    evidence: Evidence,
    window: list[float] | None,
    round_trips: int,
    max_error: float,
) -> dict[str, Any]:
    """Return the statistics, and in ``advice`` each criterion that is not met with its mend."""
    error, trips = stable_fraction(tallies)["log10_p_err"], tallies.round_trips
    replicas_p, halves_p = replicas_agree(tallies), halves_agree(tallies)
    reached = _reached(tallies, window)
    faults = []
    # A longer walk does not mend what comes before it, so those faults are named alone.
    if not tallies.per_replica[:, : tallies.zero].any():
        faults.append(_none_found(tallies, evidence))
    elif not evidence.bias_converged:
        faults.append(f"the weights did not converge: {_mend_for_bias(evidence)}")
    else:
        if sum(trips) < round_trips or min(trips) < _TRIPS_EACH:
            faults.append(f"{sum(trips)} round trips, and {min(trips)} in one replica: {_LONGER}")
        if any(trips):
            checks = {  # NaN passes none of them
                f"the error of log10 P is {error:.2f}": error <= max_error,
                "the replicas disagree": replicas_p >= _FALSE_ALARM,
                "the halves of the run disagree": halves_p >= _FALSE_ALARM,
            }
            faults += [f"{fault}: {_LONGER}" for fault, passed in checks.items() if not passed]
            if (factor := too_short_by(tallies)) > 1:
                faults.append(
                    "the walk finds stable networks mostly by chance, and may have missed some "
                    f"kinds: {_LONGER}, until it is {np.ceil(1.2 * factor):.0f} times as long"
                )
            faults += _coverage_faults(tallies, evidence, reached)
    inside = np.exp(tallies.log_mass[0, tallies.window(window)]).sum()
    return {
        "converged": not faults,
        "round_trips": sum(trips),
        "fewest_round_trips": min(trips),
        "replicas_p": replicas_p,
        "halves_p": halves_p,
        "uncovered_bins": int(np.count_nonzero(reached < 2)),
        "mass_outside_window": max(1 - inside, 0) if any(trips) else np.nan,
        "advice": "; ".join(faults),
    }
