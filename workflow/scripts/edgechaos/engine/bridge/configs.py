"""Where a start of Snakemake gets its configs.

A submission starts Snakemake again on its node, perhaps hours later. By then the user may have
edited the config or a network file, so the submission reads frozen copies of both.
"""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from snakemake.settings.types import ConfigSettings

from edgechaos.atomic import atomic
from edgechaos.config.load import validate
from edgechaos.engine.plan import HOME, Plan, make_run

_FROZEN = Path(".snakemake", "edgechaos")


class FrozenPlan(Plan):
    """The runs that ``freeze`` stored. It reads no config file."""

    def __init__(self, path: Path) -> None:
        configs = json.loads(path.read_text(encoding="utf-8"))
        self.runs = {config["name"]: make_run(validate(config)) for config in configs}
        self.active = self.runs[configs[0]["name"]]
        self.files, self.overrides, self.folder = [], {}, HOME


def variable_of(workflow: Any) -> str:
    """The environment variable that holds the path of the frozen plan: one for each module."""
    return f"EDGECHAOS_RUNS_{workflow.modifier.namespace}"


def read_plan(workflow: Any) -> Plan:
    frozen = os.environ.get(variable_of(workflow))
    if frozen and not workflow.is_main_process:
        return FrozenPlan(Path(frozen))
    if not workflow.modifier.is_main_snakefile():  # config/ here belongs to the other workflow
        return Plan([], workflow.config, HOME)
    # The files are read again: Snakemake's own reading loses duplicate keys and `1e6`.
    given = workflow.config_settings
    return Plan(given.configfiles, given.config)


def freeze(plan: Plan) -> Path:
    """Store the configs of all its runs, pointing to copies of their network files."""
    configs = [run.config.model_dump(exclude_unset=True) for run in plan.runs.values()]
    for config in configs:
        for wiring in config.get("wirings", []):
            original = Path(wiring["file"])
            wiring["file"] = str(stored(original.name, original.read_bytes()))
    return stored("runs.json", json.dumps(configs).encode())


def stored(name: str, content: bytes) -> Path:
    """A file with this content. Its folder is named after that, so nothing is overwritten."""
    path = (_FROZEN / hashlib.sha256(content).hexdigest()[:16] / name).resolve()
    if not path.exists():
        with atomic(path) as partial:
            partial.write_bytes(content)
    return path


def withhold_config_files(workflow: Any) -> None:
    """Keep --configfile and --config off the submissions' command lines."""
    workflow.config_settings = ConfigSettings()
