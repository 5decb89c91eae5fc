"""The records that earlier releases stored must still match. This module keeps what they need."""

import json
from functools import cache
from pathlib import Path
from typing import Any

# What a user is told in place of "formula_revision was not set, and is 2"
CORRECTIONS = {
    "formula_revision": "since the upgrade, this map's value or slope is corrected",
    "constants_revision": "since the upgrade, a constant has its value from the start",
}


def retired_settings(stage: str, config: Any) -> dict[str, Any]:
    """Return the settings that no longer affect a stage, but that its stored records hold."""
    if stage == "gamma":
        return {"horizons": config.study == "none"}
    if stage == "tail":
        return {"bin_width": config.width_of_bins}
    if stage == "weights":
        keys = ("refinement", "walkers", "flatness")
        return {"flat": config.flat} | {key: getattr(config.weights, key) for key in keys}
    return {}


def retired_keys(config: Any) -> list[str]:
    """Return a warning for each key of the config that is still accepted, but does nothing."""
    warning = "weights.refinement has no effect, since it made no walk better"
    return [warning] if config.weights.refinement else []


@cache
def first_code_hashes() -> dict[str, str]:
    """Return the first release's hash of each stage's text, which stands for its revision 1."""
    return dict(json.loads(Path(__file__).with_name("first_code_hashes.json").read_bytes()))
