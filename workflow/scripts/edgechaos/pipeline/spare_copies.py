"""Keeps spare copies of sampled files, from which a job takes its outputs instead of sampling.

Snakemake deletes a job's outputs before it runs the job, and those of a whole group when one member
fails. A spare is a second name for the same bytes, which Snakemake does not know of. It is named
after its record, so it can only ever stand in for the very file that a job would write.
"""

import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from edgechaos.fingerprint import digest
from edgechaos.pipeline.job import kind_of
from edgechaos.storage import store
from edgechaos.storage.atomic import atomic


def _duplicate(source: Path, target: Path) -> None:
    with atomic(target) as partial:
        try:
            os.link(source, partial)
        except OSError:  # some file systems have no hard links
            shutil.copyfile(source, partial)


@dataclass(frozen=True)
class SpareCopies:
    folder: Path

    def _spare_of(self, path: Path, record: Mapping[str, Any]) -> Path:
        return self.folder / f"{kind_of(path)}.{digest(store.lineage_of(record))}.parquet"

    def keep(self, path: Path) -> None:
        """Make a spare of a file, unless it is missing or damaged."""
        with suppress(store.StoreError):
            spare = self._spare_of(path, store.checked_record(path))
            if not (spare.exists() and spare.samefile(path)):
                _duplicate(path, spare)

    def restore(self, outputs: Sequence[Path], record: Mapping[str, Any]) -> bool:
        """Put the outputs in place, if each has a sound spare with this record."""
        spares = [self._spare_of(path, record) for path in outputs]
        try:
            found = [store.lineage_of(store.checked_record(spare)) for spare in spares]
        except store.StoreError:
            return False
        if any(lineage != store.lineage_of(record) for lineage in found):
            return False
        for spare, path in zip(spares, outputs, strict=True):
            _duplicate(spare, path)
            path.touch()  # Snakemake rejects an output that is older than its inputs
        return True

    def discard(self, paths: Iterable[Path]) -> None:
        """Delete the spares of those files that are in place."""
        for path in paths:
            with suppress(store.StoreError):
                self._spare_of(path, store.record(path)).unlink(missing_ok=True)
        with suppress(OSError):
            self.folder.rmdir()  # if none is left
