"""A sampler's state and random generator on disk, exactly."""

import dataclasses
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from edgechaos import store


class Sampler(Protocol):
    """Works in short, deterministic steps. ``state`` is a dataclass with a field ``done``."""

    state: Any
    rng: np.random.Generator

    def advance(self) -> None: ...

    def progress(self) -> float: ...


def _arrays(state: Any) -> dict[str, np.ndarray]:
    """Fields are numbers, arrays, or named tuples of arrays."""
    found = {}
    for field in dataclasses.fields(state):
        value = getattr(state, field.name)
        if isinstance(value, tuple):
            found.update({f"{field.name}.{i}": part for i, part in enumerate(value)})
        else:
            found[field.name] = np.asarray(value)
    return found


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
        value = getattr(sampler.state, field.name)
        if not {field.name, f"{field.name}.0"} & arrays.keys():  # saved by an earlier release
            continue
        if isinstance(value, tuple):
            value = type(value)(*(arrays[f"{field.name}.{i}"] for i in range(len(value))))
        else:
            value = (
                arrays[field.name] if isinstance(value, np.ndarray) else arrays[field.name].item()
            )
        setattr(sampler.state, field.name, value)
    sampler.rng.bit_generator.state = stored.summary["rng"]
