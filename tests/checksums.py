"""Checksums of what each stage writes for small configs. `make checksums` runs this file."""

import json
import sys
import tempfile
import zlib
from pathlib import Path

import chain
import numpy as np
import pandas as pd
from miniature import MINIATURE, ROOT, STUDIES

from edgechaos import fingerprint
from edgechaos.config.load import merged
from edgechaos.fingerprint import digest
from edgechaos.pipeline.plan import MAKERS, STAGES, target_stages, upstream
from edgechaos.pipeline.stage import run_jobs

_TOLERANCE = 1e-6
PATH = Path(__file__).parent / "data/checksums.json"
MODULES = [module for stage in STAGES.values() for module in stage.modules()]
CONFIGS = {
    "default": {},
    "wang_landau": {
        "moves": "paper",
        "weights": {"method": "wang_landau", "walkers": 1, "max_evaluations": 20_000},
        "production": {"histogram": "flat", "max_evaluations": 20_000},
    },
    "sloped": {"production": {"histogram": "sloped"}},
    "own": {
        "model": {"map": "a*sin(pi*x) + b*tanh(x)", "a": 0.9, "parameters": {"b": 0.05}},
        "sizes": [],
        "wirings": [{"name": "circuit", "file": str(ROOT / "config/circuit.csv")}],
        "comparison": {"draws": 16},
    },
    # So few proposals are accepted that splitting takes its shortcuts.
    "rare": {
        "sizes": [{"N": 12, "k": 5}],
        "windows": [{"N": 12, "k": 5, "window": [-0.1, 0.37]}],
        "weights": {"population": 64, "accepted_moves": 3, "max_moves": 30},
        "production": {"round_trips": 3},
        "descents": {"count": 3, "population": 32, "max_moves": 40},
    },
    **{study: {**keys, "study": study} for study, keys in STUDIES.items()},
}


def checksum(table):
    """A number, and not a hash: numpy's last bit depends on the CPU."""
    total = 0.0
    for name, column in table.drop(columns="wiring", errors="ignore").items():
        if len(column) and isinstance(column.iloc[0], str):
            column = [zlib.crc32(text.encode()) % 1000 for text in column]
        elif column.dtype == object:  # each cell is a list
            column = np.hstack([[], *column])
        values = np.asarray(column, float)
        values = np.arcsinh(np.nan_to_num(values, nan=7, posinf=99, neginf=-99))
        total += values @ np.cos(np.arange(len(values)) + zlib.crc32(name.encode()) % 100)
    return total


def of_jobs(folder, jobs):
    found = {}
    for job in jobs:
        for kind, path in job.outputs.items():
            own = checksum(pd.read_parquet(folder / path)) * (1 + (job.replica or 0) / 7)
            found[kind] = found.get(kind, 0) + own
    return {name: round(float(value), 8) for name, value in found.items()}


def jobs_under(name):
    keys = merged(MINIATURE, CONFIGS[name])
    stages = target_stages(keys.get("study", "none"))
    kinds = [
        kind
        for kind, stage in MAKERS.items()
        if stage in stages and keys.get(stage.about or "name")
    ]
    kinds = ["tail", "descents"] if name == "rare" else kinds
    return chain.needed(kinds, **keys)


def measure(name, folder):
    jobs = jobs_under(name)
    run_jobs(job.here(folder) for job in jobs)
    return of_jobs(folder, jobs)


def assert_declared(name, found):
    known = json.loads(PATH.read_text())["checksums"][name]
    changed = {
        kind
        for kind in known | found
        if not abs(found.get(kind, np.nan) - known.get(kind, np.nan)) <= _TOLERANCE
    }
    assert not changed, f"{changed} changed: say why in `changes`, then `make checksums`"


def undeclared(known, name, found):
    """The kinds of table that changed, with no new revision of their stage or an earlier one."""
    revised = {s for s in STAGES.values() if len(s.changes) != known["changes"].get(s.name)}
    return [
        kind
        for kind, value in found.items()
        if abs(value - known["checksums"].get(name, {}).get(kind, value)) > _TOLERANCE
        and not upstream([MAKERS[kind]]) & revised
    ]


def changes():
    return {name: len(stage.changes) for name, stage in STAGES.items()}


def seal():
    """Declare that the code as it stands gives the numbers of the declared revisions."""
    texts = fingerprint.sources(MODULES).items()
    hashes = {name: f"{digest(text)} {fingerprint.syntax_hash(text)}" for name, text in texts}
    content = json.dumps({"modules": hashes}, indent=1, sort_keys=True)
    fingerprint.RELEASED.write_text(content + "\n", "utf-8")


def renew():
    known, found = json.loads(PATH.read_text()), {}
    for name in CONFIGS:
        with tempfile.TemporaryDirectory() as folder:
            found[name] = measure(name, Path(folder))
        if kinds := undeclared(known, name, found[name]):
            sys.exit(f"{kinds} changed under `{name}`. Say why in the `changes` of their stage.")
    known = {"changes": changes(), "checksums": found}
    PATH.write_text(json.dumps(known, indent=1, sort_keys=True) + "\n")
    seal()


if __name__ == "__main__":
    renew()
