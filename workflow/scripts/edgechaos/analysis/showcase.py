"""Chooses the network that Figure 5 shows from those that were found."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.example import SIZE, alternation, choose, distance
from edgechaos.analysis.frames import rows_of
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponents
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.orbit import orbits
from edgechaos.models.maps.sensitivity import sensitivities

_ROUNDS, _CLOSE = 400, 0.1
_STARTS = 8
_TUNED = "weights tuned towards the paper's λ and γ"


def approach(
    starts: Networks,
    measure: Callable[[Networks], Any],
    distance: Callable[[Any], Any],
    rng: np.random.Generator,
) -> tuple[int, Networks]:
    """Nudge the weights of each start while that brings it closer. Returns the best one.

    This greedy search shows that such a network exists, and no more.
    """
    weights = starts.weights.copy()
    far = distance(measure(starts))
    for _ in range(_ROUNDS):
        if far.min() < _CLOSE:
            break
        size = 10 ** rng.uniform(-2, -0.5, (len(far), 1, 1))
        trial = weights * np.exp(size * rng.standard_normal(weights.shape))
        trial /= abs(trial).sum(axis=2, keepdims=True)
        new = distance(measure(starts._replace(weights=trial)))
        closer = new < far
        weights[closer], far = trial[closer], np.fmin(new, far)
    best = int(np.argmin(far))
    return best, starts._replace(weights=weights).take(np.array([best]))


def _networks(rows: pd.DataFrame) -> Networks:
    """Return the networks of rows that have one size."""
    return Networks.from_columns(rows, rows.N.iloc[0], rows.k.iloc[0])


def with_gamma(rows: pd.DataFrame, dynamics: Dynamics, links_only: bool) -> pd.DataFrame:
    """Return the rows of stored networks, each with its γ."""
    gamma = pd.Series(np.nan, rows.index)
    for _, own in rows.groupby(["N", "k"]):
        gamma[own.index] = sensitivities(dynamics, _networks(own), links_only)
    return rows.assign(gamma=gamma)


def _tuned(
    found: pd.DataFrame, dynamics: Dynamics, links_only: bool, rng: np.random.Generator
) -> pd.DataFrame:
    """Return the nearest to the paper's λ and γ, after a greedy search among its weights."""

    def measure(networks: Networks) -> dict[str, np.ndarray]:
        gamma = sensitivities(dynamics, networks, links_only)
        return {"lambda": exponents(dynamics, networks), "gamma": gamma}

    starts = rows_of(found, SIZE).assign(far=distance).nsmallest(_STARTS, "far")
    best, network = approach(_networks(starts), measure, distance, rng)
    return starts.iloc[[best]].assign(**measure(network), weights=[network.weights.ravel()])


def showcase(
    found: pd.DataFrame, dynamics: Dynamics, links_only: bool, rng: np.random.Generator
) -> pd.DataFrame:
    """Return the row of the chosen network, with the phase of each node."""
    papers_case = dynamics == Dynamics() and len(rows_of(found, SIZE)) > 0
    chosen = choose(found, papers_case)
    if papers_case:
        columns = chosen.columns.drop("chosen_as")
        chosen = _tuned(found, dynamics, links_only, rng)[columns].assign(chosen_as=_TUNED)
    (states,) = orbits(dynamics, _networks(chosen))
    return chosen.assign(phase=[alternation(states)])
