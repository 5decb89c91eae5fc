"""Reads and writes the file format, which is Parquet with a record in its metadata."""

import base64
import json
import os
import platform
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from edgechaos.compat.tables import add_wiring
from edgechaos.fingerprint import digest
from edgechaos.storage import damage
from edgechaos.storage.atomic import atomic

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_KEY = b"edgechaos"  # of the record, in a table's metadata
_MARK = "edgechaos-record:"  # what stands before the record in a figure or a page
LINEAGE = ("settings", "code_hash", "inputs")  # the parts of a record that decide a file's values


class StoreError(Exception):
    """Says why a file cannot be used."""


class LaterFormatError(StoreError):
    """Says that a sound file comes from a later release."""


@cache
def _versions() -> dict[str, str]:
    names = ("numpy", "numba", "llvmlite", "scipy", "pandas", "pyarrow")
    return {"python": platform.python_version(), **{name: version(name) for name in names}}


def _column(values: Any) -> pa.Array:
    """Make a column, which has flat lists if the array has more than one dimension."""
    array = values if isinstance(values, list) else np.asarray(values)
    if isinstance(array, list) or array.ndim == 1:
        return pa.array(array)
    offsets = np.arange(len(array) + 1, dtype=np.int32) * int(np.prod(array.shape[1:]))
    return pa.ListArray.from_arrays(offsets, array.ravel())


def labels_of(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the first columns of a case's tables. Settings name no wiring that is random."""
    case = settings.get("case", {})
    return {**case, "wiring": case.get("wiring", "random")} if case else {}


@dataclass(frozen=True)
class Stored:
    """Holds a table, with the record of how it was made."""

    table: pa.Table
    provenance: dict[str, Any]

    @classmethod
    def of(cls, columns: Any, provenance: Mapping[str, Any]) -> "Stored":
        """Take a data frame, or a mapping from names to arrays, as it would come from a file."""
        table = pa.table({name: _column(values) for name, values in columns.items()})
        record = {"format_version": FORMAT_VERSION, **provenance, "versions": _versions()}
        return cls(table, json.loads(json.dumps(record)))

    def __getitem__(self, name: str) -> np.ndarray:
        """Return a column. One of lists comes as a two-dimensional array."""
        column = self.table[name].combine_chunks()
        if pa.types.is_list(column.type):
            # As flatten(), which would import pyarrow.compute: a twentieth of a job's start.
            values = np.array(column.values)[column.offsets[0].as_py() : column.offsets[-1].as_py()]
            return values.reshape(len(column), -1 if len(column) else 0)
        return np.array(column)

    def frame(self) -> "pd.DataFrame":
        table = self.table.to_pandas()
        if "variant" in table and "wiring" not in table:
            add_wiring(table)
        return table

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.provenance["settings"])

    @property
    def summary(self) -> dict[str, Any]:
        return dict(self.provenance["summary"])


def _opened(path: Path, mode: str = "r") -> Any:
    """Open a file. pyarrow would take `run-10:30` for an address, and refuse a Latin-1 name."""
    return pa.OSFile(os.fsencode(path), mode)


def write(path: Path, columns: Any, provenance: Mapping[str, Any]) -> None:
    """Store a data frame, or a mapping from names to arrays."""
    stored = Stored.of(columns, provenance)
    metadata = {_KEY: json.dumps(stored.provenance), b"format_version": str(FORMAT_VERSION)}
    with atomic(path) as partial, _opened(partial, "w") as file:
        pq.write_table(
            stored.table.replace_schema_metadata(metadata),
            file,
            compression="zstd",
            write_page_checksum=True,
        )


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise StoreError(f"{path} does not exist") from None
    except (KeyError, IndexError):
        raise StoreError(f"{path} has no record of how it was made") from None
    except (OSError, ValueError, zlib.error, pa.ArrowException) as error:
        raise StoreError(
            f"{path} is truncated or damaged ({error}); delete it and run again"
        ) from None


def lineage_of(record: Mapping[str, Any]) -> list[Any]:
    """Return the parts of a record that decide a file's values, which later records hash."""
    return [record[key] for key in LINEAGE]


def inputs_hash(records: Iterable[Mapping[str, Any]]) -> str:
    """Return what a record holds of its inputs' records, be they stored or only planned."""
    return digest([lineage_of(record) for record in records])


def record_as_text(provenance: Mapping[str, Any]) -> str:
    """Return a record as plain letters, for the metadata of a figure or a page."""
    return f"{_MARK}{base64.b64encode(json.dumps(provenance).encode()).decode()}."


def record(path: Path) -> dict[str, Any]:
    """Return how a table, figure or page was made."""
    with _reading(path):
        if path.suffix in damage.ENDINGS:
            texts = re.findall(_MARK.encode() + rb"([\w+/=]+)\.", path.read_bytes())
            return dict(json.loads(base64.b64decode(texts[0])))
        with _opened(path) as file:
            found = dict(json.loads((pq.read_metadata(file).metadata or {})[_KEY]))
    if found["format_version"] > FORMAT_VERSION:
        raise LaterFormatError(
            f"{path} has format {found['format_version']}, and this version of edgechaos "
            f"reads up to {FORMAT_VERSION}; upgrade it"
        )
    return found


def read(path: Path, only: Sequence[str] | None = None) -> Stored:
    """Read a table, or ``only`` some columns of it. Each page must match its checksum."""
    provenance = record(path)
    with _reading(path), _opened(path) as opened:
        file = pq.ParquetFile(opened, page_checksum_verification=True)
        table = file.read(only, use_threads=False)
        # A page whose header is damaged can be skipped without an error.
        if table.num_rows != file.metadata.num_rows:
            raise ValueError(f"{table.num_rows} of its {file.metadata.num_rows} rows are left")
    return Stored(table, provenance)


def checked_record(path: Path) -> dict[str, Any]:
    """Return the record of a file, whose data must be sound too."""
    found = record(path)
    with _reading(path):
        if path.suffix != ".parquet":
            damage.check_picture_or_page(path.suffix, path.read_bytes())
        elif not damage.pages_are_sound(path.read_bytes()):
            read(path)  # slower, and has the last word
    return found
