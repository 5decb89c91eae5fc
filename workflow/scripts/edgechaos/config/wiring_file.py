"""The keys for a user's network: how its file is read, and how it is compared with chance."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from edgechaos.config.spelling import NOTHING, Folder, Real, Section, Unset, Whole

Format = Literal[
    "edges", "topo", "sif", "boolean", "sbml", "matrix", "mtx", "graphml", "gml", "pajek"
]
FORMATS = get_args(Format)
Keep = Literal["in_degrees", "degrees", "wiring", "teams"]
ROLES = ("source", "target", "weight", "sign")
# For each role a name, a number from 1, or None for no column
Columns = dict[str, str | int | None]


def _by_role(value: Any) -> dict[Any, Any]:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, str):
        value = [part.strip() for part in value.split(",")]
        if all("=" in part for part in value):
            return dict(re.split(r"\s*=\s*", part, maxsplit=1) for part in value)
    if not isinstance(value, list | tuple) or not 2 <= len(value) <= len(ROLES):
        raise ValueError("columns lists the source and target, and then any weight and sign")
    return dict(zip(ROLES, value, strict=False))


def _columns(value: Any) -> Columns:
    if value in NOTHING:
        return {}
    given = _by_role(value)
    if unknown := [role for role in given if role not in ROLES]:
        raise ValueError(f"columns has no role {unknown[0]!r}; they are {', '.join(ROLES)}")
    # Digits in text are numbers of columns, except in the header 0, 1, 2 that pandas writes.
    from_pandas = "0" in given.values()
    columns: Columns = {}
    for role, column in given.items():
        if isinstance(column, str) and column.isdecimal() and not from_pandas:
            column = int(column)
        if column in NOTHING and role in ("weight", "sign"):
            column = None
        elif type(column) not in (str, int) or column == "" or (type(column) is int and column < 1):
            raise ValueError(f"give the {role} column by its name, or by its number from 1 up")
        elif column in columns.values():
            raise ValueError(f"columns has {column!r} twice")
        columns[role] = column
    return columns


class Options(Section):
    """The options that settle what a file cannot. `read_network` describes each."""

    format: Annotated[Format | None, Unset] = None
    columns: Annotated[Columns, BeforeValidator(_columns)] = {}
    undirected: Annotated[bool | None, Unset] = None
    transpose: bool = False
    ignore_case: bool = False
    min_weight: Annotated[Annotated[Real, Field(ge=0)] | None, Unset] = None


class Reading(Options):
    """All the options that it takes to turn a file into a network."""

    no_input: Literal["alone", "drop"] = "alone"


class WiringFile(Reading):
    """An entry of `wirings`: a file, or a folder of them."""

    name: Folder | None = None  # or else the file's
    file: str

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) and value not in NOTHING else value


class ComparisonKeys(Section):
    """The keys that `compare` and the config share."""

    keep: Keep = "degrees"
    rewirings: Annotated[Whole, Field(ge=199, le=9999)] = 199
    draws: Annotated[Annotated[Whole, Field(ge=16, le=100_000)] | None, Unset] = None


class Comparison(ComparisonKeys):
    """The config's section `comparison`."""

    model: Annotated[Literal["genes", "rules"] | None, Unset] = None  # or else the config's
    multicanonical: Annotated[bool | None, Unset] = None  # or else where it is affordable

    @model_validator(mode="after")
    def _one_model(self) -> Self:
        if self.model and self.multicanonical:
            raise ValueError("multicanonical cases follow the config's model; leave one key out")
        return self
