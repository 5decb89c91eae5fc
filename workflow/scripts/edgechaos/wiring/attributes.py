"""The weight, sign and direction of links, from the columns or attributes beside their ends."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from edgechaos.config.wiring_file import Columns
from edgechaos.wiring import words
from edgechaos.wiring.links import (
    ACTIVATES,
    INHIBITS,
    UNKNOWN,
    Contents,
    Link,
    Signs,
    shown,
    some,
)

_CODES = {1.0: ACTIVATES, -1.0: INHIBITS, 2.0: INHIBITS}
_FLAGS = {"isstimulation": ACTIVATES, "isinhibition": INHIBITS}  # OmniPath's


@dataclass(eq=False)
class Column:
    name: str  # from the header, or else empty
    number: int  # from 1
    cells: list[str]
    values: set[str] = field(init=False)  # the distinct cells that are not empty

    def __post_init__(self) -> None:
        self.values = set(self.cells) - {""}

    def __str__(self) -> str:
        return shown(self.name) if self.name else str(self.number)

    @property
    def numbers(self) -> set[float]:
        return {value for value in map(words.number, self.values) if value is not None}

    @property
    def is_coded(self) -> bool:
        """Could its numbers stand for signs?"""
        return self.numbers <= {0, 1, -1} or self.numbers <= {0, 1, 2}

    @property
    def is_of_effects(self) -> bool:
        """Does its name say that it holds signs, whether or not they come with sizes?"""
        return words.plain(self.name) in ("sign", "effect", "mor")

    @property
    def has_signs(self) -> bool:
        return any(map(words.signs_of, self.values))

    def setting(self, role: str) -> str:
        """The option that gives it this role."""
        return f"`columns: {{{role}: {self.name or self.number!r}}}`"


def named(columns: list[Column], role: str) -> list[Column]:
    """Those whose names suit the role, the likeliest first."""
    places = words.columns_for(role, [column.name for column in columns])
    return [columns[place] for place in places if columns[place].values]


def chosen(columns: list[Column], wanted: str | int) -> Column:
    """The column that the user asked for."""
    if isinstance(wanted, int):
        found = [column for column in columns if column.number == wanted]
    else:
        found = [column for column in columns if column.name == wanted]
        found = found or [column for column in columns if column.name.lower() == wanted.lower()]
    if not found:
        raise ValueError(f"there is no column {wanted!r}; there are {some(map(str, columns))}")
    return found[0]


def usual_weight(columns: list[Column]) -> Column | None:
    for column in named(columns, "weight"):
        if not column.is_of_effects or not column.is_coded:
            return column
    return None


def usual_sign(columns: list[Column]) -> Column | None:
    for column in named(columns, "sign"):
        name = words.plain(column.name)
        # A `type` that is only ever 0 or 1 could mean anything.
        telling = column.is_of_effects or "sign" in name or column.numbers in ({1, 2}, {1, -1})
        telling |= -1 in column.numbers
        if column.has_signs or (telling and column.is_coded and name != "label"):
            return column
    return None


def _weights(column: Column, places: list[str], gaps: bool, notes: list[str]) -> list[float | None]:
    weights, marks = [], set[str]()
    for cell, place in zip(column.cells, places, strict=True):
        weights.append(words.number(cell))
        if weights[-1] is None and (cell or not gaps):
            fault = f"{shown(cell)} is not a number" if cell else "is missing"
            raise ValueError(
                f"{place}: the weight {fault}; mend it, or read no weights with "
                "`columns: {weight: null}`"
            )
        marks.update(mark for mark in ".," if mark in cell)
        if len(marks) > 1:
            raise ValueError(f"{place}: weights have both . and , as decimal mark")
    commas = sorted(cell for cell in column.values if "," in cell)
    if commas and all(re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell) for cell in commas):
        notes.append(f"CHECK: the comma in weights such as {commas[0]} was read as a decimal mark")
    return weights


def _signs(column: Column, notes: list[str]) -> list[Signs]:
    meanings: dict[str, Signs | None] = {}
    for cell in set(column.cells):
        value = words.number(cell)
        meanings[cell] = words.signs_of(cell) if value is None else _CODES.get(value)
    in_words = any(cell.isalpha() and meanings[cell] != UNKNOWN for cell in column.values)
    if "-" in meanings and "+" not in meanings and in_words:
        meanings["-"] = None  # among words, a dash marks a gap
    if 2 in column.numbers:
        notes.append(f"in column {column}, 1 activates and 2 inhibits")
    if unknown := sorted(cell for cell, signs in meanings.items() if signs is None):
        notes.append(f"in column {column}, these give no sign: {some(unknown)}")
    return [meanings[cell] or UNKNOWN for cell in column.cells]


def _undirected(column: Column) -> list[bool] | None:
    """Which links it calls undirected, if it is about direction at all."""
    name, values = words.plain(column.name), {value.lower() for value in column.values}
    if re.fullmatch("(is)?(un|bi)?direct(ed|ional)", name) and values <= words.YES_OR_NO.keys():
        answer = bool(re.match("(is)?(un|bi)", name))
        return [words.YES_OR_NO.get(cell.lower()) == answer for cell in column.cells]
    of_relations = named([column], "sign") if name else all(map(words.is_relation, values))
    if values <= {"directed", "undirected"} or (
        of_relations and any(map(words.is_undirected, values))
    ):
        return [words.is_undirected(cell) for cell in column.cells]
    return None


def with_signed_weights(links: list[Link], weights: list[float | None]) -> list[Link]:
    """A positive weight tells a sign only where others are negative: a score has none."""
    signed = any(weight is not None and weight < 0 for weight in weights)
    result = []
    for link, weight in zip(links, weights, strict=True):
        signs = link.signs
        if weight is not None and signed:
            signs = signs | INHIBITS if weight < 0 else signs or ACTIVATES
        size = None if weight is None else abs(weight)
        result.append(Link(link.source, link.target, size, signs, link.undirected))
    return result


def describe(
    links: list[Link],
    places: list[str],
    columns: list[Column],
    weight: Column | None,
    sign: Column | None,
    gaps: bool = False,
) -> Contents:
    """The links with what the columns say of them. With `gaps`, a weight may be missing."""
    notes: list[str] = []
    if weight and not weight.values:
        weight = None
    if weight and not weight.numbers and any(map(words.is_relation, weight.values)):
        weight, sign = None, sign or weight
    roles = {"weights": weight, "signs": sign}
    told = [f"{role} are from column {column}" for role, column in roles.items() if column]
    if sign:
        links = [
            link._replace(signs=signs)
            for link, signs in zip(links, _signs(sign, notes), strict=True)
        ]
    unread = []
    for column in columns:
        flag = _FLAGS.get(words.plain(column.name))
        if not column.values or column is weight:
            continue
        if flag and not sign:
            told.append(f"signs are from column {column}")
            for n, cell in enumerate(column.cells):
                if words.YES_OR_NO.get(cell.lower()):
                    links[n] = links[n]._replace(signs=links[n].signs | flag)
        elif (undirected := _undirected(column)) is not None:
            told.append(f"column {column} says which links are undirected")
            for n in (n for n, is_undirected in enumerate(undirected) if is_undirected):
                links[n] = links[n]._replace(undirected=True)
        elif column is not sign:
            unread.append(column)
    if weight:
        weights = _weights(weight, places, gaps, notes)
        links = with_signed_weights(links, weights)
        if any(value is not None and value < 0 for value in weights):
            told.append("negative weights inhibit")
    if unread:
        note = f"the columns {some(map(str, unread))} were not read"
        numeric = [column for column in unread if all(map(words.is_number, column.values))]
        numeric = [column for column in numeric if not column.name.lower().endswith("id")]
        if numeric and not weight:
            note += f"; to take one as the weight, set it as in {numeric[-1].setting('weight')}"
        notes.append(note)
    return Contents(links, notes=["; ".join(told), *notes] if told else notes)


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def describe_edges(
    edges: Iterable[tuple[Link, Mapping[Any, Any]]],
    wanted: Columns,
    weight_names: tuple[str, ...] = ("weight",),
) -> Contents:
    """The same for a graph's edges, each with a dictionary of attributes."""
    links, records = [], []
    for link, record in edges:
        links.append(link)
        records.append({str(key).lower(): value for key, value in record.items()})
    keys = dict.fromkeys(key for record in records for key in record)
    columns = [
        Column(key, n, [_text(record.get(key)) for record in records])
        for n, key in enumerate(keys, 1)
    ]
    if wanted.keys() & {"source", "target"}:
        raise ValueError("this format names its own sources and targets; `transpose` swaps them")
    by_name = {column.name: column for column in columns}
    weight = next((by_name[name] for name in weight_names if name in by_name), None)
    roles = {"weight": weight, "sign": usual_sign(columns)}
    for role, name in wanted.items():
        roles[role] = None if name is None else chosen(columns, name)
    places = [f"the edge from {link.source} to {link.target}" for link in links]
    return describe(links, places, columns, roles["weight"], roles["sign"], gaps=True)


def node_names(nodes: Mapping[Any, Mapping[str, Any]], notes: list[str]) -> dict[Any, str]:
    """Each node's name, or else its label, provided that these tell all nodes apart."""
    partial = []
    for key in ("name", "label"):
        given = {node: str(data[key]) for node, data in nodes.items() if data.get(key) is not None}
        if len(set(given.values())) == len(nodes):
            return given
        if given:
            partial.append(key)
    if partial:
        notes.append(f"nodes go by their ids, since not each has a {partial[0]} of its own")
    return {node: str(node) for node in nodes}
