"""An entry of `wirings`: a network file, and how to read it."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field

from edgechaos.config.section import Section
from edgechaos.config.spelling import NOTHING, Folder, Real

Format = Literal[
    "edges", "topo", "sif", "boolean", "sbml", "matrix", "mtx", "graphml", "gml", "pajek"
]
FORMATS = get_args(Format)
ROLES = ("source", "target", "weight", "sign")
Columns = dict[
    str, str | int | None
]  # for each role a name, a number from 1, or None for no column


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


_Unset = BeforeValidator(lambda value: None if value in NOTHING else value)


class Options(Section):
    """What a file cannot settle. `read_network` describes each."""

    format: Annotated[Format | None, _Unset] = None
    columns: Annotated[Columns, BeforeValidator(_columns)] = {}
    undirected: Annotated[bool | None, _Unset] = None
    transpose: bool = False
    ignore_case: bool = False
    min_weight: Annotated[Annotated[Real, Field(ge=0)] | None, _Unset] = None


class WiringFile(Options):
    name: Folder
    file: str
    no_input: Literal["alone", "drop"] = "alone"

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `read_network`."""
        return {key: getattr(self, key) for key in Options.model_fields}
