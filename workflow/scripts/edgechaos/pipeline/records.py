"""Puts a job's settings into the form in which its record holds them.

Records decide what is stale, and random streams derive from them. So a field that has a default
is left out, at any depth, for as long as it has that value: a new one then changes no record until
it is used. The exceptions are a class's ``always_recorded``, which released records have.
"""

import dataclasses
from typing import Any

from pydantic import BaseModel


def _fields(value: Any) -> dict[str, tuple[str, bool]]:
    """Give each field of a model or dataclass its name in records, and if it is at its default."""
    if isinstance(value, BaseModel):
        return {
            name: (field.alias or name, getattr(value, name) == field.default)
            for name, field in type(value).model_fields.items()
        }
    if dataclasses.is_dataclass(value):
        return {
            field.name: (field.name, getattr(value, field.name) == field.default)
            for field in dataclasses.fields(value)
        }
    return {}


def _drop_unused(value: Any, dumped: Any) -> None:
    if isinstance(value, list | tuple):
        for part, dumped_part in zip(value, dumped, strict=True):
            _drop_unused(part, dumped_part)
    elif isinstance(value, dict):
        for part, dumped_part in zip(value.values(), dumped.values(), strict=True):
            _drop_unused(part, dumped_part)
    for name, (recorded_as, unused) in _fields(value).items():
        if unused and name not in getattr(value, "always_recorded", ()):
            dumped.pop(recorded_as, None)
        elif recorded_as in dumped:
            _drop_unused(getattr(value, name), dumped[recorded_as])


def as_record(settings: BaseModel) -> dict[str, Any]:
    """Return the settings in the types that JSON has."""
    dumped = settings.model_dump(mode="json", by_alias=True)
    _drop_unused(settings, dumped)
    return dumped
