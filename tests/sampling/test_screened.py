"""The screened walk on the real λ. tests/sampling/test_exact_density.py has it on a stand-in."""

import numpy as np
import pytest
from scipy import stats

from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponents
from edgechaos.models.maps.orbit import orbits
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.prior.mixes import splitting_mix
from edgechaos.stability.landscape import of_lambda
from edgechaos.stability.screened import ShortExponents, walk_screened

RING = Prior((2,) * 5, tuple(tuple(sorted([(i + 1) % 5, (i - 1) % 5])) for i in range(5)))
PRIORS = [Prior.regular(4, 2), Prior.regular(14, 3), Prior.regular(90, 2), Prior((0, 1, 2)), RING]


@pytest.mark.parametrize("prior", PRIORS)
def test_short_exponents_are_those_of_stretches_of_the_one_orbit(prior, rng):
    networks, screens = prior.draw(11, rng), ShortExponents(Dynamics(), prior)
    early, states = screens.early(networks)
    assert early == pytest.approx(exponents(Dynamics(steps=32, alignment=16), networks))
    ends = [x[32] for x in orbits(Dynamics(), networks)]
    assert states / Dynamics().local_map.scale == pytest.approx(np.array(ends))
    later = Dynamics(transient=1032 + 48, alignment=32, steps=48)
    assert screens.onward(networks, states) == pytest.approx(exponents(later, networks))


def test_a_direct_sample_stays_one(rng):
    prior, ceiling = Prior.regular(4, 2), -0.03
    landscape, screens = of_lambda(Dynamics(), prior), ShortExponents(Dynamics(), prior)
    drawn = (landscape.draw(150_000, rng) for _ in range(2))
    walkers, fresh = (each.take(each.values < ceiling) for each in drawn)
    mix, steps = splitting_mix(tuned=True, stable=True), 100
    moved, _ = walk_screened(landscape, screens, ceiling, walkers, steps, mix, rng)
    assert np.median(moved) > 10
    assert stats.ks_2samp(walkers.values, fresh.values).pvalue > 1e-3
