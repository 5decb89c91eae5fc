"""Edge lists, SIF and GraphML, as people save them. What is ambiguous raises a ValueError."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

_COLUMNS = {
    "source": "source|from|src|regulator|tf|tail|(node|gene|protein) ?(1|a)|source ?(node|gene|id)",
    "target": "target|to|dst|tgt|head|(node|gene|protein) ?(2|b)|target ?(node|gene|id)",
    "weight": "weight|value|strength|score|sign|effect|w",
}
_SIGNS = re.compile(r"[+-]|->|-\||activat(es|ion)|inhibit(s|ion)|repress(es|ion)", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_WORD = re.compile(r""""([^"]*)"|'([^']*)'(?!\S)|(\S+)""")
_HEADER = "add the header `source target weight`, with the file's own separator"
Row = tuple[int, list[str]]


class Link(NamedTuple):
    source: str
    target: str
    weight: float | None
    place: str


class Contents(NamedTuple):
    nodes: list[str]  # those that were named outside any link
    links: list[Link]
    notes: list[str]


def _decode(raw: bytes) -> str:
    encoding = "utf-8-sig"
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not text in UTF-8 or UTF-16; save it as UTF-8") from None
    if "\0" in text:
        raise ValueError("it is not text; save it as an edge list, SIF or GraphML")
    return unicodedata.normalize("NFC", text).replace("−", "-").replace("\ufeff", "")


def _split(line: str, separator: str) -> list[str]:
    fields = ["".join(groups) for groups in _WORD.findall(line)]
    if separator != " ":
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    fields = [re.sub(r"^'(.*)'$", r"\1", field.strip()) for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _separator(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "name", line).strip() for line in lines]
    # With spaces between the columns, a comma can only be the decimal mark of a weight.
    commas = [(n, word) for line in bare for n, word in enumerate(line.split()) if "," in word]
    signs = "\t;" + "," * any(n < 2 or not _NUMBER.fullmatch(word) for n, word in commas)
    counts = {sign: sum(sign in line for line in bare) for sign in signs}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] else " "


def _rows(text: str) -> tuple[list[Row], list[str]]:
    """The fields of each line with content, and those of the comment just above them."""
    lines, comment = list[tuple[int, str]](), ""
    for number, line in enumerate(text.splitlines(), 1):
        if re.match(r'\s*"?(#|%|//)|sep=.$', line):
            comment = comment if lines else line.lstrip(' "#%/')
        elif line.strip(' \t,;"\xa0'):
            lines.append((number, re.sub(r'\s+#[^"]*$', "", line)))
    separator = _separator([line for _, line in lines])
    return [(n, _split(line, separator)) for n, line in lines], _split(comment, separator)


def _columns(fields: list[str]) -> dict[str, int]:
    """The place of each column, if these fields are a header."""
    names = [re.sub(r"[_.\-]", " ", field.lower()) for field in fields]
    found: dict[str, int] = {}
    for role, pattern in _COLUMNS.items():
        for choice in (role, pattern):
            if places := [n for n, name in enumerate(names) if re.fullmatch(choice, name)]:
                found.setdefault(role, places[0])
    return found if {"source", "target"} <= found.keys() else {}


def _weight(text: str, place: str) -> float | None:
    if _SIGNS.fullmatch(text):
        return None
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
        raise ValueError(
            f"{place}: the weight {text!r} is not a number; if the file is SIF, name it *.sif"
        )
    return value


def _without_header(rows: list[Row]) -> None:
    """Refuse what only a header would make clear."""
    (number, first), width = rows[0], Counter(len(f) for _, f in rows).most_common(1)[0][0]
    numeric = all(_NUMBER.fullmatch(field) for _, fields in rows for field in fields)
    later = {name for _, fields in rows[1:] for name in fields[:2]}
    weighed = len(first) == 3 and (_NUMBER.fullmatch(first[2]) or _SIGNS.fullmatch(first[2]))
    if width not in (2, 3):
        raise ValueError(f"line {number} has {width} columns; write one link a line, or {_HEADER}")
    if numeric and len(rows) == width:
        raise ValueError(f"line {number} may start a matrix; write one link a line, and {_HEADER}")
    if later and not weighed and not later & set(first[:2]):
        raise ValueError(f"line {number} may be a title, a header or a link; {_HEADER}")


def _edge_list(text: str) -> Contents:
    rows, comment = _rows(text)
    if not rows:
        return Contents([], [], [])
    header, notes = comment if len(comment) == len(rows[0][1]) else [], []
    if _columns(rows[0][1]):
        header = rows.pop(0)[1]
    if not (columns := _columns(header)):
        _without_header(rows)
        header = rows[0][1]
        columns = dict(zip(_COLUMNS, range(len(header)), strict=False))
    if unused := [name for n, name in enumerate(header) if n not in columns.values()]:
        notes.append(f"the columns {', '.join(map(repr, unused))} were not read")
    links, marks = [], set[str]()
    for number, fields in rows:
        place = f"line {number}"
        if not max(columns.values()) < len(fields) <= len(header):
            raise ValueError(f"{place} has {len(fields)} columns, and the first has {len(header)}")
        source, target, *weight = (fields[columns[role]] for role in _COLUMNS if role in columns)
        marks |= set("".join(weight)) & set(".,")
        if not source or not target or len(marks) > 1:
            fault = "weights have both . and , as decimal mark" if source and target else "no name"
            raise ValueError(f"{place}: {fault}")
        links.append(Link(source, target, _weight(weight[0], place) if weight else None, place))
    return Contents([], links, notes)


def _sif(text: str) -> Contents:
    rows, _ = _rows(text)
    if rows and _columns(rows[0][1]):
        rows.pop(0)
    links = []
    for number, fields in rows:
        weighed = _NUMBER.fullmatch("".join(fields[2:3])) and not _NUMBER.fullmatch(fields[0])
        if len(fields) == 2 or not all(fields) or weighed:
            raise ValueError(f"line {number}: write `source relation target`, or one node alone")
        links += [Link(fields[0], target, None, f"line {number}") for target in fields[2:]]
    undirected = sum(fields[1:2] == ["pp"] for _, fields in rows)
    notes = [f"{undirected} lines of relation pp were read one way only"] * bool(undirected)
    if lone := [fields[0] for _, fields in rows if len(fields) == 1 and " " in fields[0]]:
        notes.append(f"{lone[0]!r} was read as the name of one node")
    return Contents([fields[0] for _, fields in rows], links, notes)


def _graphml(text: str) -> Contents:
    import networkx as nx

    try:
        text = re.sub(r"^\s*<\?xml.*?\?>", "", text)  # it is decoded already
        graph = nx.read_graphml(io.BytesIO(text.encode()), force_multigraph=True)
    except (nx.NetworkXError, SyntaxError, KeyError, ValueError) as error:
        raise ValueError(f"not valid GraphML: {error}") from None
    names = {node: str(node) for node in graph}
    for key in ("label", "name"):
        given = {node: str(value) for node, value in graph.nodes(data=key) if value is not None}
        names = given if len(set(given.values())) == len(graph) else names
    links, defaults = [], graph.graph.get("edge_default", {})
    for source, target, data in graph.to_directed().edges(data=True):
        place, value = f"the edge from {names[source]} to {names[target]}", None
        with suppress(KeyError):
            value = str({k.lower(): v for k, v in (defaults | data).items()}["weight"])
        weight: Any = value and _weight(value, place)
        links.append(Link(names[source], names[target], weight, place))
    notes = ["the graph is undirected, so each edge is two links"] * (not graph.is_directed())
    return Contents(list(names.values()), links, notes)


def read(path: Path) -> Contents:
    text = _decode(path.read_bytes())
    if text.lstrip().startswith("<"):
        return _graphml(text)
    return _sif(text) if path.suffix.lower() == ".sif" else _edge_list(text)
