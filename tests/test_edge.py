"""The distance from the edge, through the real stages."""

import chain
import numpy as np
from miniature import MINIATURE

from edgechaos.config.load import merged
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponents
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.sensitivity import sensitivities


def test_the_walks_find_the_distances_that_direct_draws_do(tmp_path, rng):
    keys = {"replicas": 4, "production": {"samples": 1500}, "long_run": {"networks": 250}}
    (walked,) = chain.tables(tmp_path, "edge_distance", **merged(MINIATURE, keys))

    dynamics, drawn = Dynamics(), Prior.regular(4, 2).draw(30_000, rng)
    stable = drawn.take(exponents(dynamics, drawn) < 0)
    distances = -exponents(dynamics.over(MINIATURE["long_run"]["steps"]), stable)
    lasts = distances > 1e-4
    gamma = sensitivities(dynamics, stable.take(lasts))
    is_small = gamma <= np.quantile(gamma, 0.2)
    groups = {"distance": distances[lasts], "small_distance": distances[lasts][is_small]}
    for column, direct in groups.items():
        error = np.hypot(walked[f"{column}_err"].item(), direct.std() / np.sqrt(len(direct)))
        assert abs(walked[column].item() - direct.mean()) < 3 * error < 0.5 * direct.mean()
