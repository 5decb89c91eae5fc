"""Runs the real workflow on a miniature config, in a folder of its own."""

import re
import sys
from pathlib import Path

import forked
import pandas as pd
import yaml

from edgechaos.config.load import merged

ROOT = Path(__file__).parents[1]
MINIATURE = yaml.safe_load((ROOT / "tests/data/miniature.yaml").read_text())
STABLE = "results/mini/tables/stable_fraction.parquet"
NO_TAIL = {"tail": {"method": "none"}}
STUDIES = {
    "calibration": {"calibration": {"seeds": 3, "direct": [{"N": 4, "k": 2, "draws": 20_000}]}},
    "parameters": {
        "study": "parameters",
        "sizes": [{"k": 2, "N": [4, 6]}],
        "grid": {"a": [0.6, 1.8], "epsilon": [0.1]},
        **NO_TAIL,
    },
    "models": {
        "study": "models",
        "sizes": [{"k": 2, "N": [4, 6]}],
        "variants": [{"label": "tent", "model": {"map": "1 - a*abs(x)", "a": 1.2, "epsilon": 0.2}}],
        "direct_variants": [
            {
                "label": "genes",
                "model": {"map": "tanh(a*x)", "a": 12, "epsilon": 1, "inhibition": 0.5},
                "sizes": [{"k": 6, "N": [12, 16], "draws": 800}],
            }
        ],
        **NO_TAIL,
    },
    "topology": {"study": "topology", **NO_TAIL},
    "protocol": {
        "study": "protocol",
        "variants": [
            {"label": "links", "gamma": {"entries": "links"}, "annealing": {"entries": "links"}}
        ],
        **NO_TAIL,
    },
    "survey": {
        "study": "survey",
        "sizes": [],
        "wirings": [str(ROOT / "tests/data/models")],
        "comparison": {"model": "rules"},
        "survey": {"sweeps": 4, "chain_sweeps": 4, "rarity_minutes": 0.005},
    },
    "large": {
        "study": "large",
        "sizes": [{"k": 2, "N": [4, 5, 10]}],
        "weights": {"extrapolate": True},
        **NO_TAIL,
    },
}


def options(folder, home=ROOT, cores=2, **changes):
    (folder / "mini.yaml").write_text(yaml.safe_dump(merged(MINIATURE, changes)))
    return ["--snakefile", home / "Snakefile", "--configfile", "mini.yaml", "--cores", cores]


def command(folder, *arguments, **changes):
    """For a test that starts Snakemake itself, in order to send it a signal."""
    return [sys.executable, "-m", "snakemake", *map(str, [*options(folder, **changes), *arguments])]


def snakemake(folder, *arguments, fails=False, **changes):
    """Returns all that it printed."""
    status, said = forked.snakemake(folder, *options(folder, **changes), *arguments)
    assert (status != 0) == fails, said
    return said


def planned(folder, *arguments, **changes):
    """How many jobs of each rule a dry run would start."""
    return jobs_in(snakemake(folder, "--dry-run", *arguments, **changes))


def jobs_in(text):
    counts = {rule: int(n) for rule, n in re.findall(r"^(\w+) +(\d+)$", text, re.MULTILINE)}
    assert counts or "Nothing to be done" in text
    return {rule: n for rule, n in counts.items() if rule not in ("all", "total")}


def table(folder, name, run="mini"):
    return pd.read_parquet(folder / f"results/{run}/tables/{name}.parquet")


def assert_same_tables(
    one, other, names=("stable_fraction", "density", "convergence", "jackknife"), N=None
):
    for name in names:
        left, right = table(one, name), table(other, name)
        if N:
            left, right = (each[each.N == N].reset_index(drop=True) for each in (left, right))
            assert len(left)
        pd.testing.assert_frame_equal(left, right, check_exact=True)
