"""A sampler's state and random generator on disk, exactly."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

from edgechaos.sampling.sampler import Sampler
from edgechaos.storage import store


def _stored_name(field: dataclasses.Field[Any]) -> str:
    return str(field.metadata.get("stored_as", field.name))


def _arrays(state: Any) -> dict[str, np.ndarray]:
    """Fields are numbers, arrays, or named tuples of arrays."""
    found = {}
    for field in dataclasses.fields(state):
        name, value = _stored_name(field), getattr(state, field.name)
        if isinstance(value, tuple):
            found.update({f"{name}.{i}": part for i, part in enumerate(value)})
        else:
            found[name] = np.asarray(value)
    return found


def _restored(value: Any, name: str, arrays: dict[str, np.ndarray]) -> Any:
    """What was saved in place of that value. An earlier release may not have saved it."""
    if isinstance(value, tuple):
        no_starts = np.zeros((len(arrays[f"{name}.0"]), 0))
        return type(value)(*(arrays.get(f"{name}.{i}", no_starts) for i in range(len(value))))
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
    """Raises StoreError, and leaves the sampler alone, unless the checkpoint is this job's own."""
    stored = store.read(path)
    for key in store.LINEAGE:
        if stored.provenance.get(key) != provenance[key]:
            raise store.StoreError(f"{path} comes from other {key.removesuffix('_hash')}")
    arrays = {
        row["name"]: np.frombuffer(row["data"], row["dtype"]).reshape(row["shape"]).copy()
        for row in stored.table.to_pylist()
    }
    for field in dataclasses.fields(sampler.state):
        value = _restored(getattr(sampler.state, field.name), _stored_name(field), arrays)
        setattr(sampler.state, field.name, value)
    sampler.rng.bit_generator.state = stored.summary["rng"]
