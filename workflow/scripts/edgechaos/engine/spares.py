"""Spare copies of a finished job's files, for as long as its submission may still fail.

When one member of a group fails, Snakemake deletes the outputs of all. A spare is a hidden second
name for the same bytes, which Snakemake does not know of, so a retry only has to put it back.
"""

import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from edgechaos import store
from edgechaos.atomic import atomic


def _spare_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.spare")


def _duplicate(source: Path, target: Path) -> None:
    with atomic(target) as partial:
        try:
            os.link(source, partial)
        except OSError:  # some file systems have no hard links
            shutil.copyfile(source, partial)


def keep(outputs: Iterable[Path]) -> None:
    for path in outputs:
        _duplicate(path, _spare_of(path))


def restore(outputs: Sequence[Path], provenance: Mapping[str, Any]) -> bool:
    """Put the outputs back, if each has a sound spare that is what this job would write."""
    if not all(_is_current(_spare_of(path), provenance) for path in outputs):
        return False
    for path in outputs:
        _duplicate(_spare_of(path), path)
        path.touch()  # Snakemake rejects an output that is older than its inputs
    return True


def _is_current(spare: Path, provenance: Mapping[str, Any]) -> bool:
    try:
        record = store.read(spare).provenance
    except store.StoreError:
        return False
    return all(record.get(key) == provenance[key] for key in store.LINEAGE)


def discard(outputs: Iterable[Path]) -> None:
    """Those spares whose originals are in place."""
    for path in outputs:
        if _spare_of(path).exists() and path.exists():
            _spare_of(path).unlink()
