"""The sampler's overhead, γ, annealing, and the start of a job."""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np

from benchmarks.plain_annealing import anneal
from benchmarks.timing import race, show
from edgechaos import sensitivity
from edgechaos.config.load import validate
from edgechaos.models.maps.annealing import annealing_of_response
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.orbit import orbits
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.response import Perturbation, make_probe
from edgechaos.pipeline.plan import MAKERS, jobs_of, make_run
from edgechaos.sampling.budgets import SplittingBudget, WalkBudget
from edgechaos.sampling.multicanonical import Multicanonical
from edgechaos.sampling.sampler import to_the_end
from edgechaos.stability.bias import FirstEstimate, design
from edgechaos.stability.grid import make_edges
from edgechaos.stability.landscape import of_lambda
from edgechaos.stability.pilots import by_splitting

RNG = np.random.default_rng(0)


def overhead() -> None:
    rows, edges = [], make_edges(0.01)
    for N, k in [(10, 2), (10, 5), (20, 5)]:
        landscape = of_lambda(Dynamics(), Prior.regular(N, k))
        objective, budget = landscape.observable, SplittingBudget(128, 3, 20, 10**7)
        pilot = by_splitting(landscape, 0.0, budget, True, RNG)
        walk = design(FirstEstimate.pooled(edges, [pilot.values], [pilot.log_mass]), "tuned", True)
        length, trip = WalkBudget(8, 32, 10**5, 10**7, 1500), (walk.bottom, walk.top)
        run = Multicanonical(
            landscape, walk.bias(edges), walk.keep, trip, pilot.starts, length, RNG
        )
        for _ in range(30):
            run.advance()
        bare_kernel = partial(objective.__call__, Prior.regular(N, k).draw(1024, RNG))
        step, bare = race(run.advance, bare_kernel, rounds=50)
        rows.append((f"{N}, {k}", 1e6 * step / 1024, 1e6 * bare / 1024, step / bare))
    show("A multicanonical step", ["N, k", "step, µs", "bare kernel, µs", "ratio"], rows)


def _numpy_gamma(W: np.ndarray, states: np.ndarray) -> float:
    """On a given orbit, which spares it the transient."""
    N, total = len(W), 0.0
    A, delta, diagonal = 0.9 * np.eye(N) + 0.1 * W, np.zeros((N, N * N)), np.arange(N)
    for x in states[:499]:
        delta = (A * (-3.6 * x)) @ delta
        delta.reshape(N, N, N)[diagonal, diagonal] += 0.1 * (1 - 1.8 * x * x)
        total += np.sqrt(np.linalg.eigvalsh(delta @ delta.T)[-1])
    return float(np.log(total / 500))


def gamma() -> None:
    networks = Prior.regular(20, 5).draw(1, RNG)
    (W,), (states,) = networks.matrices(), orbits(Dynamics(), networks)
    ours, theirs = race(partial(sensitivity, W), partial(_numpy_gamma, W, states), rounds=60)
    error = abs(sensitivity(W) - _numpy_gamma(W, states))
    show(
        "γ at N = 20, k = 5",
        ["ms", "numpy, ms", "ratio", "relative error"],
        [(1e3 * ours, 1e3 * theirs, theirs / ours, error)],
    )


def annealing() -> None:
    rows = []
    for k in (2, 5):
        prior, probe = Prior.regular(10, k), make_probe(Dynamics(), 10, k, Perturbation())
        begin = partial(annealing_of_response, Dynamics(), prior, probe)
        begin(2, 10 / 3, 1, RNG).advance()
        anneal(prior.draw(1, RNG), prior.moves, np.zeros(1), RNG)
        run, began = begin(60_000, 10 / 3, 30_000, RNG), time.process_time()
        to_the_end(run)
        ours, began = time.process_time() - began, time.process_time()
        anneal(prior.draw(1, RNG), prior.moves, run.betas, RNG)
        theirs = time.process_time() - began
        rows.append((k, ours, theirs, theirs / ours))
    show("60,000 steps of annealing at N = 10", ["k", "s", "plain numba, s", "ratio"], rows)


def start() -> None:
    config = validate({"sizes": [{"N": 20, "k": 5}], "weights": {"max_evaluations": 1}})
    settings = jobs_of(MAKERS["pilot"], make_run(config))[0].settings
    job = json.dumps({"module": "edgechaos.stages.pilot", "stage": "pilot", "settings": settings})
    with tempfile.TemporaryDirectory() as folder:
        outputs = [f"{folder}/{name}.parquet" for name in ("pilot", "pilot_samples")]
        command = [
            sys.executable,
            "-m",
            "edgechaos.pipeline",
            job,
            "--output",
            *outputs,
            "--log",
            os.devnull,
        ]
        (seconds,) = race(
            partial(subprocess.run, command, check=True, capture_output=True), rounds=5
        )
    show("A job with next to no work", ["s"], [(seconds,)])
