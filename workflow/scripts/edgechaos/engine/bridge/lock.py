"""Signs Snakemake's lock, so that profiles/one_node.sbatch can tell whose it is."""

import os
from collections.abc import Callable, Iterable
from typing import Any

from edgechaos.engine.bridge.hooks import wrap


def sign(persistence: Any) -> None:
    """A lock is a list of paths. The owner goes first in it, and so the two appear together."""
    owner = os.environ.get("EDGECHAOS_LOCK_OWNER")
    if not owner:
        return

    def signed(list_paths: Callable[[], Iterable[str]]) -> list[str]:
        return [owner, *list_paths()]

    wrap(persistence, "all_inputfiles", signed)
    wrap(persistence, "all_outputfiles", signed)
