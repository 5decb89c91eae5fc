"""A network has one orbit, whatever the code path, the batch or the CPU."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from edgechaos import lyapunov
from edgechaos.kernels.jit import cpu_features
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponent
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.vector.layout import SHARED, layouts

HASWELL = "+64bit,+avx,+avx2,+fma,+bmi,+bmi2,+sse4.2,+popcnt,+cmov,+cx16,+f16c,+lzcnt,+movbe"
SCRIPT = """
import sys, tempfile, numpy as np
from pathlib import Path
import chain
from edgechaos import lyapunov
from edgechaos.models.maps.prior import Prior
rng = np.random.default_rng(1)
for N, k in [(10, 2), (10, 5), (20, 5), (30, 2)]:
    print(lyapunov(Prior.regular(N, k).draw(11, rng).matrices()).tolist())
shared = Prior.regular(20, 3).draw(1, rng).matrices() * rng.random((9, 20, 20))
print(lyapunov(shared, normalise=True).tolist())
text = "tanh(a*sin(pi*x)) * exp(-x^2) - log(3 + x)/9 * abs(x)^1.5"
W = Prior.regular(10, 2).draw(11, rng).matrices()
print(lyapunov(W, map=text, a=3, domain=[-2, 2]).tolist())
small = {"replicas": 2, "production": {"min_evaluations": 3000, "round_trips": 3}}
with tempfile.TemporaryDirectory() as folder:
    print(chain.sample(Path(folder), 9, 2, tail={"method": "none"}, **small)[1].density.tolist())
"""


@pytest.mark.parametrize(("N", "k"), [(3, 1), (10, 2), (17, 3), (33, 2)])
def test_every_path_gives_the_same_bits(N, k, rng):
    networks = Prior.regular(N, k).draw(19, rng)
    paths = {*layouts(N, k), *layouts(N, k, single=True)}
    results = [exponent(Dynamics(), N, k, layout)(networks).tobytes() for layout in paths]
    assert len(results) >= 2
    assert len(set(results)) == 1


@pytest.mark.parametrize(("N", "k"), [(3, 1), (10, 2), (20, 5), (40, 19)])
def test_shared_links_give_the_same_bits(N, k, rng):
    networks = Prior.regular(N, k).draw(19, rng)
    networks.sources[:] = networks.sources[np.arange(19) // 8 * 8]
    paths = layouts(N, k, shared=True)
    assert SHARED in [layout.path for layout in paths]
    assert len({exponent(Dynamics(), N, k, p)(networks).tobytes() for p in paths}) == 1
    for W in (networks.matrices(), networks.matrices()[:8]):
        assert lyapunov(W).tolist() == [lyapunov(w) for w in W]


def test_the_batch_does_not_matter(rng):
    W = np.concatenate([Prior.regular(10, k).draw(6, rng).matrices() for k in (2, 5)])
    assert lyapunov(W).tolist() == [lyapunov(w) for w in W] == lyapunov(W[::-1])[::-1].tolist()


@pytest.mark.skipif(
    platform.machine() != "x86_64" or "avx2" not in cpu_features(), reason="needs AVX2"
)
def test_haswell_gives_the_same_exponents_and_histograms():
    def output(**variables):
        paths = os.pathsep.join(
            str(Path(__file__).parents[2] / p) for p in ("tests", "workflow/scripts")
        )
        environment = {**os.environ, "PYTHONPATH": paths, **variables}
        return subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment, text=True)

    native = output()
    assert len(native.splitlines()) == 7
    assert output(NUMBA_CPU_NAME="haswell", NUMBA_CPU_FEATURES=HASWELL) == native
