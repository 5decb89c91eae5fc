"""The paper's landscape, which is λ over the networks of a prior, and where its descents end."""

from dataclasses import dataclass

import numpy as np

from edgechaos.models.maps import lyapunov
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.metropolis import CompiledLandscape, RandomNetworks
from edgechaos.models.maps.prior import Prior
from edgechaos.sampling.levels import Dropped, Goal
from edgechaos.sampling.sample import Sample

_FIRST_DRAWS = 400
# The paper's automatic window ends at D(λ)/D(0) = 1e-2. This much of the stable mass is past it.
_PAST_THE_WINDOW = 2e-3


def of_lambda(dynamics: Dynamics, prior: Prior) -> CompiledLandscape:
    ensemble = RandomNetworks(prior.under(dynamics))
    return CompiledLandscape(ensemble, lyapunov.of_prior(dynamics, prior))


def first_draws(dynamics: Dynamics, prior: Prior) -> np.ndarray:
    """Return λ of a few hundred networks, which are the same ones for whoever asks."""
    return of_lambda(dynamics, prior).draw(_FIRST_DRAWS, np.random.default_rng(0)).values


@dataclass(frozen=True)
class PastTheWindow(Goal):
    """A descent ends past the end of the automatic window. Its value only gauges the progress."""

    value: float = -0.1

    def is_reached(self, dropped: Dropped, level: Sample, survivors: np.ndarray) -> bool:
        stable = np.concatenate([each.log_mass[each.values < 0] for each in (dropped, level)])
        left = np.logaddexp.reduce(level.log_mass[survivors])
        return bool(left < np.logaddexp.reduce(stable) + np.log(_PAST_THE_WINDOW))


def goal_at(value: float | None) -> Goal:
    return PastTheWindow() if value is None else Goal(value)
