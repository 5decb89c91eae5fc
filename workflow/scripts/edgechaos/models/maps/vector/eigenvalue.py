"""The largest eigenvalue of eight symmetric matrices at once, one in each lane.

Householder reduction and Sturm bisection: unlike a power iteration, their accuracy does not
depend on a spectral gap, and synchronised clusters leave none.
"""

from typing import Any

import numpy as np

from edgechaos.kernels.jit import helper
from edgechaos.kernels.simd import fma, if_less, load, splat, sqrt, store

_BISECTIONS = 34  # the eigenvalue is at least 1/N of the bracket: a relative error of N·3e-11


@helper
def _tridiagonalise(C: np.ndarray, N: int, work: np.ndarray) -> None:
    """In place, on the lower triangle. Entry (m, m−1) ends as the off-diagonal's square."""
    zero, tiny = splat(0.0), splat(1e-200)
    for m in range(N - 1, 0, -1):
        u, square = m * N, zero  # row m becomes the Householder vector
        for i in range(m):
            square = fma(load(C, u + i), load(C, u + i), square)
            store(work, i, zero)
        last, norm = load(C, u + m - 1), sqrt(square)
        norm = if_less(last, zero, zero - norm, norm)
        store(C, u + m - 1, last + norm)
        scale = if_less(square, tiny, zero, splat(1.0) / fma(last, norm, square + tiny))
        for i in range(m):
            u_i, total = load(C, u + i), load(C, i * N + i) * load(C, u + i)
            for j in range(i):
                total = fma(load(C, i * N + j), load(C, u + j), total)
                store(work, j, fma(load(C, i * N + j), u_i, load(work, j)))
            store(work, i, total)
        shift = zero
        for i in range(m):
            shift = fma(load(work, i), load(C, u + i), shift)
        shift = splat(0.5) * scale * shift
        for i in range(m):
            u_i = load(C, u + i)
            w_i = scale * (shift * u_i - load(work, i))
            store(work, i, w_i)
            for j in range(i + 1):
                entry = fma(u_i, load(work, j), load(C, i * N + j))
                store(C, i * N + j, fma(w_i, load(C, u + j), entry))
        store(C, u + m - 1, square)


@helper
def largest_eigenvalue(C: np.ndarray, N: int, work: np.ndarray) -> Any:
    """C is N·N vectors, positive semi-definite, and is destroyed. ``work`` is N vectors."""
    zero, trace = splat(0.0), splat(1e-300)
    for i in range(N):
        trace = trace + load(C, i * N + i)
    scale = splat(1.0) / trace
    for i in range(N):
        for j in range(i + 1):
            store(C, i * N + j, load(C, i * N + j) * scale)
    _tridiagonalise(C, N, work)
    low, width = zero, splat(1.0)
    for _ in range(_BISECTIONS):
        width = width * splat(0.5)
        x = low + width
        # x is above every eigenvalue if and only if all pivots of x − C are positive.
        pivot = smallest = x - load(C, 0)
        for i in range(1, N):
            pivot = x - load(C, i * N + i) - load(C, i * N + i - 1) / pivot
            smallest = if_less(pivot, smallest, pivot, smallest)
        low = if_less(zero, smallest, low, x)
    return if_less(splat(1e-300), trace, fma(width, splat(0.5), low) * trace, zero)
