"""Starts Snakemake for `edgechaos run`."""

import argparse
import json
import os
import re
import sys
from pathlib import Path
from typing import Any, NoReturn

from edgechaos.config.load import read_options
from edgechaos.pipeline.plan import HOME, Plan

# With one of these, the user has chosen what Snakemake is to print.
_CHOOSES_OUTPUT = re.compile(r"--(quiet|verbose|printshellcmds|logger|debug-dag)\b|-[nkfF]*[pq]")


def config_parser() -> argparse.ArgumentParser:
    """Return a parser of --configfile and --config."""
    parser = argparse.ArgumentParser(allow_abbrev=False, add_help=False)
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    parser.add_argument("--configfile", "--configfiles", type=Path, metavar="FILE", **several)
    parser.add_argument("--config", "-C", metavar="KEY=VALUE", **several)
    return parser


def main(arguments: list[str]) -> NoReturn:
    """Check the config, and replace this process by Snakemake. Raises ConfigError."""
    options, rest = config_parser().parse_known_args(arguments)
    overrides = read_options(options.config)
    # Snakemake reads these before the workflow can, and meets a fault with a traceback.
    Plan(options.configfile, overrides)
    entries = [f"{key}={json.dumps(value)}" for key, value in overrides.items()]
    command = [sys.executable, "-m", "snakemake"]
    for flag, values in (("--configfile", options.configfile), ("--config", entries)):
        command += [flag, *values] if values else []
    if not any(map(_CHOOSES_OUTPUT.match, rest)):
        command += ["--logger", "edgechaos"]
    # As in profiles/default, of which a folder may have an older copy.
    command += ["--rerun-triggers", "mtime", "--max-jobs-per-timespan", "100000/60s"]
    command += ["--snakefile", str(HOME / "Snakefile")]
    if not Path("profiles/default").is_dir():
        command += ["--workflow-profile", str(HOME / "profiles/default")]
    # The SLURM plugin starts `snakemake` and `python` by name.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    os.execv(sys.executable, [*command, *rest])
