"""The only code that knows the file format: Parquet, with provenance in the metadata."""

import json
import os
import platform
import socket
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_KEY = b"edgechaos"


class StoreError(Exception):
    """A file that cannot be used, and why."""


@cache
def _versions() -> dict[str, str]:
    names = ("numpy", "numba", "llvmlite", "scipy", "pandas", "pyarrow")
    return {"python": platform.python_version(), **{name: version(name) for name in names}}


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yields a path to write to. It replaces ``path`` only once it is whole and on disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{socket.gethostname()}.{os.getpid()}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def remove_partials(path: Path) -> None:
    for partial in path.parent.glob(f".{path.name}.*.partial"):
        partial.unlink(missing_ok=True)


def _column(values: Any) -> pa.Array:
    """An array of more than one dimension becomes a column of flat lists."""
    array = values if isinstance(values, list) else np.asarray(values)
    if isinstance(array, list) or array.ndim == 1:
        return pa.array(array)
    offsets = np.arange(len(array) + 1, dtype=np.int32) * int(np.prod(array.shape[1:]))
    return pa.ListArray.from_arrays(offsets, array.ravel())


def write(path: Path, columns: Any, provenance: Mapping[str, Any]) -> None:
    """Store a data frame, or a mapping from names to arrays."""
    table = pa.table({name: _column(values) for name, values in columns.items()})
    record = {"format_version": FORMAT_VERSION, **provenance, "versions": _versions()}
    metadata = {_KEY: json.dumps(record), b"format_version": str(FORMAT_VERSION)}
    with atomic(path) as partial:
        pq.write_table(
            table.replace_schema_metadata(metadata),
            partial,
            compression="zstd",
            write_page_checksum=True,
        )


@dataclass(frozen=True)
class Stored:
    table: pa.Table
    provenance: dict[str, Any]

    def __getitem__(self, name: str) -> np.ndarray:
        """A column. One of lists comes as a two-dimensional array."""
        column = self.table[name].combine_chunks()
        if pa.types.is_list(column.type):
            return np.array(column.flatten()).reshape(len(column), -1 if len(column) else 0)
        return np.array(column)

    def frame(self) -> "pd.DataFrame":
        return self.table.to_pandas()

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.provenance["settings"])

    @property
    def summary(self) -> dict[str, Any]:
        return dict(self.provenance["summary"])


def lineage(path: Path) -> list[Any]:
    """What decides a file's values: its settings, its code, and the same of its inputs."""
    provenance = read(path, columns=[]).provenance
    return [provenance[key] for key in ("settings", "code_hash", "inputs")]


def read(path: Path, columns: list[str] | None = None) -> Stored:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            table = file.read(columns, use_threads=False)
            provenance = json.loads((file.schema_arrow.metadata or {})[_KEY])
    except FileNotFoundError:
        raise StoreError(f"{path} does not exist") from None
    except KeyError:
        raise StoreError(f"{path} was not written by edgechaos") from None
    except (OSError, ValueError, pa.ArrowException) as error:
        raise StoreError(
            f"{path} is truncated or damaged ({error}); delete it and run again"
        ) from None
    if provenance["format_version"] > FORMAT_VERSION:
        raise StoreError(
            f"{path} has format {provenance['format_version']}, and this version of edgechaos "
            f"reads up to {FORMAT_VERSION}; upgrade it"
        )
    return Stored(table, provenance)
