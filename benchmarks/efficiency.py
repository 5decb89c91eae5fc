"""Variance of log10 P(λ<0) × CPU time, pilots included, through the real stages."""

import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import show
from edgechaos.config.load import validate
from edgechaos.pipeline.job import Job
from edgechaos.pipeline.plan import MAKERS, jobs_of, make_run
from edgechaos.storage import store

# The untuned sampler: the paper's two moves, a flat histogram over the window, and 64 walkers,
# after a pilot of 400 networks and 20 moves a level.
UNTUNED = {
    "moves": "paper",
    "weights": {"population": 400, "accepted_moves": 20, "max_moves": 20},
    "production": {
        "histogram": "flat",
        "walkers": 64,
        "round_trips": 1,
        "min_evaluations": 400_000,
    },
}
DEFAULT = {"tail": {"method": "none"}}  # P(λ<0) does not use the tail
CASES: dict[tuple[int, int], Any] = {
    (10, 5): (-0.28, 24, {"untuned": UNTUNED, "default": DEFAULT}),
    (20, 5): (-0.10, 12, {"untuned": UNTUNED, "default": DEFAULT}),
}
_evaluations: Counter[str] = Counter()


class _Counted(Job):
    def drive(self, sampler: Any, part: str = "main") -> Any:
        state = super().drive(sampler, part)
        _evaluations[self.stage] += state.evaluations
        return state

    def say(self, message: str) -> None:
        pass


def _measure(
    N: int, k: int, low: float, replicas: int, keys: dict[str, Any]
) -> tuple[float, float, float]:
    size = {"N": N, "k": k}
    config = validate(
        {
            "sizes": [size],
            "windows": [{**size, "window": [low, 0.37]}],
            "replicas": replicas,
            **keys,
        }
    )
    planned = jobs_of(MAKERS["repeat"], make_run(config))[0]
    _evaluations.clear()
    with tempfile.TemporaryDirectory() as folder:
        job = _Counted(**vars(planned.here(Path(folder))))
        began = time.process_time()
        planned.stage(**planned.settings).run(job)
        row = store.read(job.outputs[0])
        return float(row["log10_p"][0]), float(row["log10_p_err"][0]), time.process_time() - began


def samplers() -> None:
    for (N, k), (low, replicas, contenders) in CASES.items():
        _measure(
            N,
            k,
            low,
            2,
            {**DEFAULT, "weights": {"max_evaluations": 500}, "production": {"max_evaluations": 1}},
        )
        rows, costs = [], []
        for name, keys in contenders.items():
            value, error, seconds = _measure(N, k, low, replicas, keys)
            costs.append(
                error**2 * np.array([seconds, _evaluations.total(), _evaluations["production"]])
            )
            rows.append(
                (name, f"{value:.3f} ± {error:.3f}", seconds, *map(float, costs[0] / costs[-1]))
            )
        columns = [
            "sampler",
            "log10 P",
            "CPU, s",
            "gain",
            "gain by evaluations",
            "the same, production alone",
        ]
        factor = np.exp(2 / np.sqrt(replicas - 1))
        show(
            f"N = {N}, k = {k}: {replicas} replicas give gains to a factor of {factor:.1f}",
            columns,
            rows,
        )
