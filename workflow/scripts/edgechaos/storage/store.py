"""The file format: Parquet, with its record in the metadata."""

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

from edgechaos.fingerprint import digest
from edgechaos.models.maps.prior import RANDOM
from edgechaos.storage import parquet_pages
from edgechaos.storage.atomic import atomic

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_KEY = b"edgechaos"  # of the record, in a table's metadata
_STAMP = "edgechaos-record:"  # what stands before the record in a figure or a page
_ENDINGS = {".png": b"IEND\xaeB`\x82", ".pdf": b"%%EOF\n", ".html": b"</table>\n"}
LINEAGE = ("settings", "code_hash", "inputs")  # the parts of a record that decide a file's values


class StoreError(Exception):
    """A file that cannot be used, and why."""


class LaterFormatError(StoreError):
    """A sound file from a later release."""


@cache
def _versions() -> dict[str, str]:
    names = ("numpy", "numba", "llvmlite", "scipy", "pandas", "pyarrow")
    return {"python": platform.python_version(), **{name: version(name) for name in names}}


def _column(values: Any) -> pa.Array:
    """An array of more than one dimension becomes a column of flat lists."""
    array = values if isinstance(values, list) else np.asarray(values)
    if isinstance(array, list) or array.ndim == 1:
        return pa.array(array)
    offsets = np.arange(len(array) + 1, dtype=np.int32) * int(np.prod(array.shape[1:]))
    return pa.ListArray.from_arrays(offsets, array.ravel())


def labels_of(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The first columns of a case's tables. Settings name the wiring only if it is not random."""
    case = settings.get("case", {})
    return {**case, "wiring": case.get("wiring", RANDOM)} if case else {}


@dataclass(frozen=True)
class Stored:
    """A table, with the record of how it was made."""

    table: pa.Table
    provenance: dict[str, Any]

    @classmethod
    def of(cls, columns: Any, provenance: Mapping[str, Any]) -> "Stored":
        """A data frame, or a mapping from names to arrays, as it would come back from a file."""
        table = pa.table({name: _column(values) for name, values in columns.items()})
        record = {"format_version": FORMAT_VERSION, **provenance, "versions": _versions()}
        return cls(table, json.loads(json.dumps(record)))

    def __getitem__(self, name: str) -> np.ndarray:
        """A column. One of lists comes as a two-dimensional array."""
        column = self.table[name].combine_chunks()
        if pa.types.is_list(column.type):
            # As flatten(), which would import pyarrow.compute: a twentieth of a job's start.
            values = np.array(column.values)[column.offsets[0].as_py() : column.offsets[-1].as_py()]
            return values.reshape(len(column), -1 if len(column) else 0)
        return np.array(column)

    def frame(self) -> "pd.DataFrame":
        table = self.table.to_pandas()
        if "variant" in table and "wiring" not in table:  # from before there were other wirings
            table.insert(table.columns.get_loc("variant") + 1, "wiring", RANDOM)
        return table

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.provenance["settings"])

    @property
    def summary(self) -> dict[str, Any]:
        return dict(self.provenance["summary"])


def _opened(path: Path, mode: str = "r") -> Any:
    """Given a path, pyarrow would take `run-10:30` for an address, and refuse a Latin-1 name."""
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
    """The parts of a record that decide a file's values. Records of later files hash these."""
    return [record[key] for key in LINEAGE]


def inputs_hash(records: Iterable[Mapping[str, Any]]) -> str:
    """What a record holds of its inputs' records, be they stored or only planned."""
    return digest([lineage_of(record) for record in records])


def stamp(provenance: Mapping[str, Any]) -> str:
    """A record as plain letters, for the metadata of a figure or a page."""
    return f"{_STAMP}{base64.b64encode(json.dumps(provenance).encode()).decode()}."


def record(path: Path) -> dict[str, Any]:
    """How a table, figure or page was made."""
    with _reading(path):
        if path.suffix in _ENDINGS:
            stamps = re.findall(_STAMP.encode() + rb"([\w+/=]+)\.", path.read_bytes())
            return dict(json.loads(base64.b64decode(stamps[0])))
        with _opened(path) as file:
            found = dict(json.loads((pq.read_metadata(file).metadata or {})[_KEY]))
    if found["format_version"] > FORMAT_VERSION:
        raise LaterFormatError(
            f"{path} has format {found['format_version']}, and this version of edgechaos "
            f"reads up to {FORMAT_VERSION}; upgrade it"
        )
    return found


def read(path: Path, only: Sequence[str] | None = None) -> Stored:
    """A table, or ``only`` those of some columns that it has. Each page must match its checksum."""
    provenance = record(path)
    with _reading(path), _opened(path) as opened:
        file = pq.ParquetFile(opened, page_checksum_verification=True)
        table = file.read(only, use_threads=False)
        # A page whose header is damaged can be skipped without an error.
        if table.num_rows != file.metadata.num_rows:
            raise ValueError(f"{table.num_rows} of its {file.metadata.num_rows} rows are left")
    return Stored(table, provenance)


def _check_png(content: bytes) -> None:
    """After eight bytes come chunks: a length, a name with the data, and their CRC-32."""
    at = 8
    while at < len(content):
        end = at + 8 + int.from_bytes(content[at : at + 4])
        if zlib.crc32(content[at + 4 : end]).to_bytes(4) != content[end : end + 4]:
            raise ValueError("a chunk does not match its checksum")
        at = end + 4


def _check_pdf(content: bytes) -> None:
    """What is drawn lies in compressed streams, each of which ends in a checksum."""
    for stream in re.finditer(rb"/FlateDecode.*?>>\nstream\n(.*?)\nendstream", content, re.DOTALL):
        zlib.decompress(stream[1])


def checked_record(path: Path) -> dict[str, Any]:
    """The record of a file, whose data must be sound too."""
    found = record(path)
    with _reading(path):
        content = path.read_bytes()
        if not content.endswith(_ENDINGS.get(path.suffix, b"")):
            raise ValueError("its end is missing")
        if path.suffix == ".png":
            _check_png(content)
        elif path.suffix == ".pdf":
            _check_pdf(content)
    if path.suffix == ".parquet" and not parquet_pages.are_sound(content):
        read(path)  # slower, and has the last word
    return found
