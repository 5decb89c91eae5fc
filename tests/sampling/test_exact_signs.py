"""The real stages, on a stand-in for λ that depends on the signs, the sizes and the start.

Let m be the number of inhibitory links, which is binomial, and u the start of each node as a share
of the domain. With w the first size of each row, G = −(k−1)·Σ ln(1−w) − Σ ln u is Gamma(2N). The
stand-in is 0.1·ln(G/4) + 0.02·(m − 4), so stability takes rare signs, sizes and starts together.
"""

import chain
import numba
import numpy as np
import pytest
from scipy import stats

from edgechaos.models.maps import lyapunov
from edgechaos.models.maps.objective import SIGNATURE, Objective

N, K, INHIBITION = 5, 3, 0.7
MODEL = {"model": {"inhibition": INHIBITION}, "orbit": {"initial_state": "random"}}


@numba.cfunc(SIGNATURE)
def stand_in(parameters, sources, weights, starts, count, N, k, start_length, out):
    for n in range(count):
        total, inhibitory = 0.0, 0
        for row in range(n * N, (n + 1) * N):
            total -= (k - 1) * np.log(1 - abs(weights[row * k])) + np.log((starts[row] + 1) / 2)
            for slot in range(k):
                inhibitory += weights[row * k + slot] < 0
        out[n] = 0.1 * np.log(total / 4) + 0.02 * (inhibitory - 4)


def cumulative(values):
    m = np.arange(N * K + 1)
    limits = 4 * np.exp(10 * np.asarray(values)[..., None] - 0.2 * (m - 4))
    return stats.gamma(2 * N).cdf(limits) @ stats.binom(N * K, INHIBITION).pmf(m)


@pytest.fixture(autouse=True)
def _solvable(monkeypatch):
    monkeypatch.setattr(
        lyapunov, "exponent", lambda *_, **__: Objective(stand_in.address, np.zeros(1))
    )


FLAT = {"histogram": "flat", "min_evaluations": 200_000}
SAMPLERS = {
    "default": {"tail": {"population": 256}},
    "Wang-Landau": {"moves": "paper", "production": FLAT, "weights": {"method": "wang_landau"}},
}


@pytest.mark.parametrize("name", SAMPLERS)
def test_density_far_into_the_tail(name, tmp_path):
    row, bins = chain.sample(tmp_path, N, K, [-0.1, 0.3], **MODEL, **SAMPLERS[name])
    assert row.converged
    assert abs(row.log10_p - np.log10(cumulative(0))) < 4 * row.log10_p_err < 0.16
    masses = cumulative(bins.lambda_hi) - cumulative(bins.lambda_lo)
    exact = masses / (bins.lambda_hi - bins.lambda_lo)
    assert masses[0] < 1e-7
    assert (bins.density_err < 0.25 * bins.density).all()
    assert (abs(bins.density - exact) < 4.5 * bins.density_err).all()
