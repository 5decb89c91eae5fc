"""Tails of an observable: the time to a given error, and how much of it is the sampler's own."""

import math
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.timing import show
from edgechaos import lyapunov, sample


class _Timed:
    """A function that adds up the CPU time of its calls."""

    def __init__(self, function: Callable[[np.ndarray], Any]) -> None:
        self.function, self.seconds = function, 0.0

    def __call__(self, W: np.ndarray) -> Any:
        began = time.process_time()
        values = self.function(W)
        self.seconds += time.process_time() - began
        return values


def _larger_weight(W: np.ndarray) -> Any:
    return W.max(axis=-1).mean(axis=-1)


def _in_mutual_pairs(W: np.ndarray) -> Any:
    return np.einsum("...ij,...ji->...", W, W)


def _row(name: str, truth: float, **keywords: Any) -> list[Any]:
    small: dict[str, Any] = {
        "replicas": 2,
        "progress": False,
        "config": {"rare": {"max_evaluations": 2000}},
    }
    with warnings.catch_warnings(action="ignore"):  # that so short a run has not converged
        sample(**keywords, **small)  # so that nothing is compiled on the clock
    if callable(keywords["observable"]):
        keywords["observable"] = _Timed(keywords["observable"])
    began = time.process_time()
    (row,) = sample(**keywords, progress=False).rarity.itertuples()
    seconds = time.process_time() - began
    # Direct draws give a relative error of 1/√hits.
    draws = 10**-row.log10_p / (math.log(10) * row.log10_p_err) ** 2
    own = seconds - getattr(keywords["observable"], "seconds", math.nan)
    found = f"{row.log10_p:.2f} ± {row.log10_p_err:.2f}"
    gain = f"{draws / row.evaluations:.0e}"
    return [name, found, f"{truth}", seconds, gain, 1e6 * own / row.evaluations, 1 - own / seconds]


def tails() -> None:
    stack: dict[str, Any] = {"vectorise": True}
    rows = [
        _row("even weights", -18.386, N=20, k=2, observable=_larger_weight, below=0.525, **stack),
        _row("mutual pairs", -12.511, N=16, k=1, observable=_in_mutual_pairs, above=16, **stack),
        _row("λ ≤ 0, as a function", -2.99, N=10, k=2, observable=lyapunov, below=0, **stack),
        _row("γ ≤ 0", -7.90, N=10, k=2, observable="gamma", below=0),
    ]
    costs = ["CPU-seconds", "gain over direct draws", "sampler's µs", "function's share"]
    show("Tails, at the default effort", ["tail", "log10 P", "known", *costs], rows)
