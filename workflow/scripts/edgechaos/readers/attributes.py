"""The weight, sign and direction of links, from the columns or attributes beside their ends."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from edgechaos.config.wiring_file import Columns
from edgechaos.readers import words
from edgechaos.readers.contents import (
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
_TELLING = re.compile(
    r".*(sign(?!if|al|or)|inhibit|repress|activat|negat|arrow|logic(?!al)).*|rule|gate"
)
_OF_KINDS = re.compile(
    r"(synapse|connection|junction|interaction|regulation|edge|link)?(type|kind|class)|syn(apse)?"
)
_LOGIC = re.compile(r"(boolean|logical|update)?(rule|logic|function|formula)s?")
# As yEd and Cytoscape name the end of a line that inhibits, and one that has no arrowhead.
_BARS, _BARE = ("t_shape", "t", "tee", "15"), ("", "none", "0")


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
    def kinds(self) -> set[str]:
        """Return its values, if they are few enough to be kinds of links."""
        return self.values if len(self.values) <= 100 else set()

    @property
    def is_coded(self) -> bool:
        """Say whether its numbers could stand for signs."""
        return self.numbers <= {0, 1, -1} or self.numbers <= {0, 1, 2}

    @property
    def is_of_effects(self) -> bool:
        """Say whether its name is that of signs, with or without sizes."""
        return words.plain(self.name) in ("sign", "effect", "mor")

    @property
    def is_of_relations(self) -> bool:
        """Say whether its name is that of the kinds of links."""
        return bool(named([self], "sign") or _OF_KINDS.fullmatch(words.plain(self.name)))

    @property
    def has_signs(self) -> bool:
        return any(map(words.signs_of, self.values))

    @property
    def may_have_signs(self) -> bool:
        """Say whether a column that goes unused may hold signs or logic."""
        name = words.plain(self.name)
        if _TELLING.fullmatch(name) or min(self.numbers, default=0) < 0:
            return not name.endswith("id")
        if name != "label" and self.is_of_relations and any(map(words.may_hide_sign, self.values)):
            return True
        gates = {value.lower() for value in self.kinds} & {"and", "xor", "not"}  # OR is Oregon too
        return bool(gates) or any(map(words.signs_of, self.kinds))

    def setting(self, role: str) -> str:
        """Return the option that gives it this role."""
        return f"`columns: {{{role}: {self.name or self.number!r}}}`"


class GraphAttribute(Column):
    """This is a column of a graph in memory, which takes no options."""

    def setting(self, role: str) -> str:
        return f"its name to `{role}`"


def named(columns: list[Column], role: str) -> list[Column]:
    """Return the columns whose names suit the role, the likeliest first."""
    places = words.columns_for(role, [column.name for column in columns])
    return [columns[place] for place in places if columns[place].values]


def chosen(columns: list[Column], wanted: str | int) -> Column:
    """Return the column that the user asked for."""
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
    may_inhibit = meanings.get("-", UNKNOWN) is None and INHIBITS not in meanings.values()
    if 2 in column.numbers:
        notes.append(f"in column {column}, 1 activates and 2 inhibits")
    if unknown := sorted(cell for cell, signs in meanings.items() if signs is None):
        check = "CHECK: " if may_inhibit or any(map(words.may_hide_sign, unknown)) else ""
        notes.append(f"{check}in column {column}, these give no sign: {some(unknown)}")
    return [meanings[cell] or UNKNOWN for cell in column.cells]


def _undirected(column: Column) -> list[bool] | None:
    """Say which links the column calls undirected, if it is about direction at all."""
    name, values = words.plain(column.name), {value.lower() for value in column.values}
    if re.fullmatch("(is)?(un|bi)?direct(ed|ional)", name) and values <= words.YES_OR_NO.keys():
        answer = bool(re.match("(is)?(un|bi)", name))
        return [words.YES_OR_NO.get(cell.lower()) == answer for cell in column.cells]
    of_relations = column.is_of_relations if name else all(map(words.is_relation, values))
    of_relations = of_relations or any(map(words.is_gap_junction, column.kinds))
    if values <= {"directed", "undirected"} or (
        of_relations and any(map(words.is_undirected, values))
    ):
        return [words.is_undirected(cell) for cell in column.cells]
    return None


def _lists_both_ways(column: Column, links: list[Link], notes: list[str]) -> bool:
    """Say whether each direction of a gap junction has its own row, and so its own weight."""
    kinds = set(filter(words.is_gap_junction, column.kinds))
    if not kinds or kinds != set(filter(words.is_undirected, column.values)):
        return False
    pairs = {link[:2] for link, cell in zip(links, column.cells, strict=True) if cell in kinds}
    single = sorted(f"{a} to {b}" for a, b in pairs if (b, a) not in pairs)
    if len(single) > len(pairs) / 20:
        return False
    notes.append("it lists each direction of a gap junction, so they were read as written")
    if single:
        notes.append(f"CHECK: {len(single)} gap junctions lack their way back: {some(single)}")
    return True


def with_signed_weights(links: list[Link], weights: list[float | None]) -> list[Link]:
    """Give the links these weights. A positive one is a sign only where others are negative."""
    signed = any(weight is not None and weight < 0 for weight in weights)
    result = []
    for link, weight in zip(links, weights, strict=True):
        signs = link.signs
        if weight is not None and signed:
            signs = signs | INHIBITS if weight < 0 else signs or ACTIVATES
        size = None if weight is None else abs(weight)
        result.append(Link(link.source, link.target, size, signs, link.undirected))
    return result


def _not_read(columns: list[Column], has_weight: bool) -> str:
    note = f"the columns {some(map(str, columns))} were not read"
    numeric = [column for column in columns if all(map(words.is_number, column.values))]
    numeric = [column for column in numeric if not column.name.lower().endswith("id")]
    if numeric and not has_weight:
        note += f"; to take {numeric[-1]} as the weight, set {numeric[-1].setting('weight')}"
    return note


def _may_have_signs(column: Column) -> str:
    note = f"CHECK: column {column} may hold signs or logic, which were not used"
    if column.has_signs or (column.numbers and column.is_coded):
        return f"{note}; to take its signs, set {column.setting('sign')}"
    return f"{note}: {some(sorted(column.values))}"


def describe(
    links: list[Link],
    places: list[str],
    columns: list[Column],
    weight: Column | None,
    sign: Column | None,
    gaps: bool = False,
    wanted: Columns | None = None,
) -> Contents:
    """Add what the columns say to the links. With `gaps`, a weight may be missing."""
    notes: list[str] = []
    if weight and not weight.values:
        weight = None
    if weight and not weight.numbers and any(map(words.is_relation, weight.values)):
        weight, sign = None, sign or weight
    if sign and sign is weight and not sign.is_coded:  # the weights carry the signs
        sign = None
    roles = {"weights": weight, "signs": sign}
    told = [f"{role} are from column {column}" for role, column in roles.items() if column]
    if sign:
        links = [
            link._replace(signs=signs)
            for link, signs in zip(links, _signs(sign, notes), strict=True)
        ]
    others = [column for column in columns if column.values and column not in (weight, sign)]
    flags = [] if sign else [column for column in others if words.plain(column.name) in _FLAGS]
    others = [column for column in others if column not in flags]
    for column in flags:
        told.append(f"signs are from column {column}")
        flag = _FLAGS[words.plain(column.name)]
        for n, cell in enumerate(column.cells):
            if words.YES_OR_NO.get(cell.lower()):
                links[n] = links[n]._replace(signs=links[n].signs | flag)
    unread = []
    for column in [sign, *others] if sign and sign is not weight and sign.values else others:
        if _lists_both_ways(column, links, notes):
            continue
        if (undirected := _undirected(column)) is not None:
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
        notes.append(_not_read(unread, has_weight=bool(weight)))
    if junctions := [x for x in columns if x.values and words.is_gap_junction(x.name)]:
        notes.append(f"CHECK: column {junctions[0]} is of gap junctions; each needs its way back")
    if None not in (wanted or {}).values():  # or else the user has declined a column
        notes += [_may_have_signs(column) for column in others if column.may_have_signs]
    return Contents(links, notes=["; ".join(told), *notes] if told else notes)


def describe_relations(links: list[Link], places: list[str], relations: list[str]) -> Contents:
    """Describe links that each have one word or number for their kind, as in SIF."""
    relation = Column("relation", 2, relations)
    weighted = all(map(words.is_number, relation.values)) and not relation.is_coded
    signed = not weighted and (relation.has_signs or bool(relation.numbers))
    weight, sign = relation if weighted else None, relation if signed else None
    contents = describe(links, places, [relation], weight, sign, gaps=True)
    contents.notes = [note for note in contents.notes if "were not read" not in note]
    return contents


def _as_drawn(link: Link, graphics: Any) -> list[tuple[Link, str]]:
    """Return a link towards each end of a drawn line that has an arrowhead, with that head."""
    if not isinstance(graphics, Mapping):
        return [(link, "")]
    drawing = {words.plain(str(key)): _text(value).lower() for key, value in graphics.items()}
    ends = {"last": "target", "first": "source", "both": "source target"}
    plain_heads = dict.fromkeys(ends.get(drawing.get("arrow", ""), "").split(), "standard")
    drawn = [
        (towards, drawing.get(f"{end}arrow", plain_heads.get(end, "")))
        for end, towards in (("target", link), ("source", link.reversed()))
    ]
    return [(towards, head) for towards, head in drawn if head not in _BARE] or [(link, "")]


def _signs_of_heads(heads: list[str], has_signs: bool, notes: list[str]) -> dict[str, Signs]:
    """Return the signs of arrowheads: a bar inhibits, and a single other head may activate."""
    bars, others = set(heads) & set(_BARS), sorted(set(heads) - {"", *_BARS})
    signs = dict.fromkeys(bars, INHIBITS)
    if bars:
        notes.append(f"{sum(head in bars for head in heads)} links end in a bar, and inhibit")
    if bars and len(others) == 1 and not has_signs:
        signs[others[0]] = ACTIVATES
        notes.append(f"{heads.count(others[0])} links end in the other arrowhead, and activate")
    if len(others) > 1:
        notes.append(f"CHECK: these arrowheads may stand for signs, and gave none: {some(others)}")
    return signs


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def describe_edges(
    edges: Iterable[tuple[Link, Mapping[Any, Any]]],
    wanted: Columns,
    weight_names: tuple[str, ...] = ("weight",),
    kind: type[Column] = Column,
) -> Contents:
    """Describe a graph's edges, each of which has a dictionary of attributes."""
    links, records, heads, backwards, pointed = [], [], [], 0, 0
    for link, given in edges:
        record = {str(key).lower(): value for key, value in given.items()}
        for drawn, head in _as_drawn(link, record.pop("graphics", None)):
            links.append(drawn._replace(undirected=False) if head else drawn)
            pointed += bool(head) and link.undirected
            heads.append(head)
            records.append(record)
            backwards += drawn.source != link.source
    keys = dict.fromkeys(key for record in records for key in record)
    columns = [
        kind(key, n, [_text(record.get(key)) for record in records])
        for n, key in enumerate(keys, 1)
    ]
    if wanted.keys() & {"source", "target"}:
        raise ValueError("this format names its own sources and targets; `transpose` swaps them")
    by_name = {column.name: column for column in columns}
    weight = next((by_name[name] for name in weight_names if name in by_name), None)
    roles = {"weight": weight, "sign": usual_sign(columns)}
    score = None if any(roles.values()) else usual_weight(columns)
    if score and all(map(words.is_number, score.values)) and min(score.numbers) < 0:
        roles["weight"] = score  # for its signs
    for role, name in wanted.items():
        roles[role] = None if name is None else chosen(columns, name)
    places = [f"the edge from {link.source} to {link.target}" for link in links]
    contents = describe(links, places, columns, roles["weight"], roles["sign"], True, wanted)
    if pointed:
        contents.notes.append(f"CHECK: {pointed} undirected links follow their arrowheads")
    if backwards:
        contents.notes.append(f"{backwards} lines have an arrowhead at their start, and act there")
    if signs := _signs_of_heads(heads, any(x.signs for x in contents.links), contents.notes):
        contents.links = [
            link._replace(signs=link.signs | signs.get(head, UNKNOWN))
            for link, head in zip(contents.links, heads, strict=True)
        ]
    return contents


def node_names(nodes: Mapping[Any, Mapping[str, Any]], notes: list[str]) -> dict[Any, str]:
    """Return each node's name, or else its label, provided that these tell all nodes apart."""
    keys = {key for data in nodes.values() for key in data}
    if unused := sorted(key for key in keys if _LOGIC.fullmatch(words.plain(key))):
        notes.append(
            f"CHECK: the nodes' attribute {unused[0]!r} may hold logic, and was not used; rules "
            "are read from formats such as .bnet"
        )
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
