"""How often two quoted errors cover the truth, over many seeds, with 2, 3 and 8 replicas."""

import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import show
from edgechaos.analysis import long_run
from edgechaos.analysis.tallies import case_tables
from edgechaos.config.load import validate
from edgechaos.pipeline.plan import MAKERS, in_order, jobs_of, make_run
from edgechaos.sampling.budgets import Criteria
from edgechaos.storage import store

# N, k, round trips of a replica, and seeds. With 8 round trips, walkers count as dependent.
CASES = [(4, 2, 32, 100), (10, 2, 32, 60), (10, 2, 8, 60), (6, 5, 32, 60)]
GROUPS = [(2, 0), (2, 2), (2, 4), (2, 6), (3, 0), (3, 3), (8, 0)]  # replicas, and the first


def _one_seed(N: int, k: int, trips: int, seed: int, folder: Path) -> list[dict[str, Any]]:
    keys = {
        "seed": seed,
        "sizes": [{"N": N, "k": k}],
        "weights": {"population": 64, "accepted_moves": 3},
        "production": {"round_trips": trips, "min_evaluations": 1, "samples": 300},
        "tail": {"method": "none"},
        "long_run": {"networks": 32, "steps": 10_000},
    }
    run, paths = make_run(validate(keys)), defaultdict(list)
    for job in in_order(jobs_of(MAKERS["long_orbits"], run), set()):
        job.stage(**job.settings).run(job.here(folder))
        for kind, path in job.outputs.items():
            paths[kind].append(folder / path)
    files = {"direct": [], **{kind: list(map(store.read, own)) for kind, own in paths.items()}}
    followed, rows = files["long_orbits"][0].frame(), []
    for count, first in GROUPS:
        own = {**files, "histogram": files["histogram"][first : first + count], "tail": []}
        tables = case_tables(
            own.__getitem__, [-0.03, 0.3], Criteria(**dict(run.config.convergence))
        )
        stable = pd.DataFrame({**store.labels_of(job.settings), **tables["stable_fraction"]})
        shifted = followed.assign(replica=followed.replica - first)
        shares = long_run.table(stable, shifted[shifted.replica.between(0, count - 1)], 1e-3, count)
        bins = tables["density"]
        found = [
            ("log10 P", 0, stable.log10_p[0], stable.log10_p_err[0]),
            ("stable share", 0, shares.stable_share[0], shares.stable_share_err[0]),
            *zip(
                ["log10 D"] * 33,
                range(33),
                np.log10(bins["density"]),
                bins["log10_density_err"],
                strict=True,
            ),
        ]
        names = ("what", "bin", "value", "error")
        rows += [{"replicas": count, **dict(zip(names, each, strict=True))} for each in found]
    return rows


def coverage() -> None:
    table = []
    for N, k, trips, seeds in CASES:
        with tempfile.TemporaryDirectory() as folder:
            found = [
                row for seed in range(seeds) for row in _one_seed(N, k, trips, seed, Path(folder))
            ]
        rows = pd.DataFrame(found).dropna()
        truth = rows[rows.replicas == 8].groupby(["what", "bin"]).value.mean().rename("truth")
        rows = rows.join(truth, on=["what", "bin"])
        covered = (rows.value - rows.truth).abs() <= 2 * rows.error
        shares = covered.groupby([rows.what, rows.replicas]).mean().unstack()
        cells = [", ".join(f"{100 * share:.0f}" for share in row) for row in shares.to_numpy()]
        table.append((f"{N}, {k}", trips, seeds, f"{truth['log10 P', 0]:.3f}", *cells))
    columns = ["N, k", "round trips", "seeds", "mean log10 P", *shares.index]
    show("Per cent within two errors, with 2, 3 and 8 replicas", columns, table)
