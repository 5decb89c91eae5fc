"""λ against scalar C and pynamicalsys, and its growth with N."""

import ctypes
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numba
import numpy as np
from scipy import stats

from benchmarks.timing import race, show
from edgechaos import lyapunov
from edgechaos.kernels.jit import cpu_features
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponent
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.vector.layout import layouts

CASES = [(10, 2), (10, 5), (14, 3), (20, 2), (20, 5), (30, 2)]
# GCC's own vectorising helps at some sizes and hurts at others. The baseline is the best of these.
FLAGS = [[], ["-fno-tree-vectorize"], ["-fno-tree-vectorize", "-funroll-loops"]]
HASWELL = "+64bit,+avx,+avx2,+fma,+bmi,+bmi2,+sse4.2,+popcnt,+cmov,+cx16,+f16c,+lzcnt,+movbe"
RNG = np.random.default_rng(0)


def _compile(source: str, *flags: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        library, path = Path(folder, "baseline.so"), Path(__file__).parent / source
        options = [
            "-O3",
            f"-march={os.environ.get('NUMBA_CPU_NAME', 'native')}",
            "-shared",
            "-fPIC",
            *flags,
        ]
        subprocess.run(["cc", *options, path, "-o", library, "-lm"], check=True)
        return ctypes.CDLL(str(library))


def _scalar(networks: Networks, flags: list[str], a: float = 1.8) -> Callable[[], np.ndarray]:
    count, N, k = networks.sources.shape
    function, out = _compile("scalar.c", f"-DN={N}", f"-DK={k}", *flags).lyapunov, np.zeros(count)
    function.argtypes = [
        ctypes.c_long,
        *[ctypes.c_void_p] * 2,
        *[ctypes.c_double] * 2,
        ctypes.c_void_p,
    ]

    def run() -> np.ndarray:
        function(count, *(array.ctypes.data for array in networks), a, 0.1, out.ctypes.data)
        return out

    return run


def _race_c(networks: Networks) -> tuple[float, float]:
    """Our µs for each network, and how many times as long C takes."""
    W, baselines = networks.matrices(), [_scalar(networks, flags) for flags in FLAGS]
    gap = baselines[0]() - lyapunov(W)
    assert abs(gap.mean()) < 5 * gap.std() / np.sqrt(len(W)), "the baseline computes something else"
    ours, *theirs = race(partial(lyapunov, W), *baselines, rounds=40)
    return 1e6 * ours / len(W), min(theirs) / ours


def against_c() -> None:
    rows: list[Any] = []
    for N, k in CASES:
        networks = Prior.regular(N, k).draw(256, RNG)
        shared = networks._replace(sources=networks.sources[[0] * 256])
        rows.append((f"{N}, {k}", *_race_c(networks), *_race_c(shared)))
    means = [float(stats.gmean([row[column] for row in rows])) for column in (2, 4)]
    wide = "avx512f" in cpu_features()
    show(
        f"λ against scalar C, {'with' if wide else 'without'} AVX-512",
        ["N, k", "µs", "faster than C", "with shared links, µs", "faster than C"],
        [*rows, ("geometric mean", "", means[0], "", means[1])],
    )
    if wide:  # again, with both sides held to AVX2
        held = {**os.environ, "NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": HASWELL}
        subprocess.run([sys.executable, "-m", "benchmarks", "c"], env=held, check=True)


# A formula, a, its domain, and G and its slope in C.
MAPS = [
    ("a*x*(1 - x**2)", 2.45, (-1, 1), "a*X*(1-X*X)", "a*(1-3*X*X)"),
    ("1 - a*abs(x)", 1.2, (-1, 1), "1-a*fabs(X)", "-copysign(a,X)"),
    ("a*sin(pi*x)", 0.95, (0, 1), "a*sin(M_PI*X)", "a*M_PI*cos(M_PI*X)"),
    ("x*exp(a*(1 - x))", 2.9, (0, 2.5), "X*exp(a*(1-X))", "(1-a*X)*exp(a*(1-X))"),
    (
        "a/(1 + x**4) + 0.2*x",
        10,
        (0, 12.5),
        "a/(1+X*X*X*X)+.2*X",
        ".2-4*a*X*X*X/((1+X*X*X*X)*(1+X*X*X*X))",
    ),
]


def maps() -> None:
    rows = []
    for (text, a, domain, value, slope), (N, k) in product(MAPS, [(10, 2), (20, 5)]):
        networks = Prior.regular(N, k).draw(256, RNG)
        names = {"MAP": value, "SLOPE": slope, "LOW": domain[0], "HIGH": domain[1]}
        macros = ["-fno-math-errno", *(f"-D{name}=({each})" for name, each in names.items())]
        W, baselines = networks.matrices(), [_scalar(networks, macros + f, a) for f in FLAGS]
        own = partial(lyapunov, W, map=text, a=a, domain=domain)
        gap = baselines[0]() - own()
        assert abs(gap.mean()) < 5 * gap.std() / 16, "the baseline computes something else"
        ours, logistic, *theirs = race(own, partial(lyapunov, W), *baselines, rounds=25)
        rows.append(
            (f"`{text}`", f"{N}, {k}", 1e6 * ours / 256, ours / logistic, min(theirs) / ours)
        )
    show("Other maps", ["G", "N, k", "µs", "over the logistic map", "faster than C"], rows)


@numba.njit
def _map(x: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    return parameters.reshape(len(x), len(x)) @ (1 - 1.8 * x * x)


@numba.njit
def _jacobian(x: np.ndarray, parameters: np.ndarray, *_: Any) -> np.ndarray:
    return parameters.reshape(len(x), len(x)) * (-3.6 * x)


def against_pynamicalsys() -> None:
    try:
        from pynamicalsys import DiscreteDynamicalSystem
    except ImportError:
        print("\nTo compare with pynamicalsys (GPL): .venv/bin/pip install pynamicalsys")
        return
    rows = []
    for N, k in [(10, 2), (20, 5)]:
        W = Prior.regular(N, k).draw(256, RNG).matrices()
        system = DiscreteDynamicalSystem(
            mapping=_map, jacobian=_jacobian, system_dimension=N, number_of_parameters=N * N
        )
        A, start = (0.9 * np.eye(N) + 0.1 * W[0]).ravel(), np.sin(np.arange(1.0, N + 1))
        largest = partial(
            system.lyapunov, start, 1500, parameters=A, transient_time=1000, num_exponents=1
        )
        ours, theirs = race(partial(lyapunov, W), largest)
        rows.append((f"{N}, {k}", 1e6 * ours / len(W), 1e6 * theirs, theirs * len(W) / ours))
    show("λ against pynamicalsys", ["N, k", "µs", "pynamicalsys, µs", "ratio"], rows)


def growth() -> None:
    peak = _compile("peak.c").peak
    peak.restype, rows = ctypes.c_long, []
    sizes = [*CASES, (50, 2), (100, 2), (200, 2), (300, 2), (100, 5), (300, 5)]
    batches = [(exponent(Dynamics(), *size), Prior.regular(*size).draw(16, RNG)) for size in sizes]
    runs = [partial(objective.__call__, networks) for objective, networks in batches]
    best, *times = race(peak, *runs, rounds=60)
    for (N, k), seconds in zip(sizes, np.array(times) / 16, strict=True):
        # A step needs k + 2 operations a node, and 600 of the 1500 steps need as many again.
        share = f"{2100 * N * (k + 2) / seconds / (peak() / best):.0%}"
        path = ("dense", "blend", "shared", "permute", "gather")[layouts(N, k)[0].path]
        rows.append((f"{N}, {k}", path, 1e6 * seconds, 1e9 * seconds / (N * k), share))
    show("λ against size", ["N, k", "path", "µs", "ns for each link", "share of FMA peak"], rows)
