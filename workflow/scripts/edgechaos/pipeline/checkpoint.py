"""A sampler's state and random generator on disk, exactly."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

from edgechaos.compat.checkpoints import with_present_names
from edgechaos.sampling.sampler import Sampler
from edgechaos.storage import store


def _fields(value: Any) -> list[str]:
    """List the fields of a dataclass or a named tuple. Numbers and arrays have none."""
    if dataclasses.is_dataclass(value):
        return [field.name for field in dataclasses.fields(value)]
    return list(getattr(value, "_fields", ()))


def _arrays(value: Any, prefix: str = "") -> dict[str, np.ndarray]:
    found: dict[str, np.ndarray] = {}
    for field in _fields(value):
        name, part = prefix + field, getattr(value, field)
        found |= _arrays(part, f"{name}.") if _fields(part) else {name: np.asarray(part)}
    return found


def _restored(value: Any, arrays: dict[str, np.ndarray], name: str = "") -> Any:
    """Return what was saved in place of a value. An earlier release may not have saved it."""
    if fields := _fields(value):
        parts = (_restored(getattr(value, x), arrays, f"{name}.{x}".lstrip(".")) for x in fields)
        return type(value)(*parts)
    if name not in arrays:
        return value
    return arrays[name] if isinstance(value, np.ndarray) else arrays[name].item()


def save(path: Path, sampler: Sampler, provenance: dict[str, Any]) -> None:
    arrays = _arrays(sampler.state)
    columns = {
        "name": list(arrays),
        "dtype": [array.dtype.str for array in arrays.values()],
        "shape": [list(array.shape) for array in arrays.values()],
        "data": [array.tobytes() for array in arrays.values()],
    }
    store.write(path, columns, {**provenance, "summary": {"rng": sampler.rng.bit_generator.state}})


def restore(path: Path, sampler: Sampler, provenance: dict[str, Any]) -> None:
    """Raise StoreError, and leave the sampler alone, unless the checkpoint is this job's own."""
    stored = store.read(path)
    for key in store.LINEAGE:
        if stored.provenance.get(key) != provenance[key]:
            raise store.StoreError(f"{path} comes from other {key.removesuffix('_hash')}")
    arrays = {
        row["name"]: np.frombuffer(row["data"], row["dtype"]).reshape(row["shape"]).copy()
        for row in stored.table.to_pylist()
    }
    sampler.state = _restored(sampler.state, with_present_names(arrays))
    sampler.rng.bit_generator.state = stored.summary["rng"]
