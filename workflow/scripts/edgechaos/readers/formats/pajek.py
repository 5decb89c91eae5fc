"""Pajek's .net. networkx misreads arcs beside edges, and passes over lists of neighbours."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from edgechaos.readers import words
from edgechaos.readers.attributes import describe_relations, node_names, with_signed_weights
from edgechaos.readers.contents import Contents, Link, check_declared, shown
from edgechaos.readers.file import File
from edgechaos.readers.table import Row, split

_RELATION = re.compile(r':\s*(\d+)\s*"?([^"]*)')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def _sections(text: str) -> list[tuple[Row, list[Row]]]:
    """Return each line that starts with *, and the rows below it."""
    sections: list[tuple[Row, list[Row]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        row = Row(number, line, split(line, " "))
        if not row.fields or line.lstrip().startswith(("%", "#")):
            continue
        if line.lstrip().startswith("*"):
            sections.append((row, []))
        elif sections:
            sections[-1][1].append(row)
    return sections


def _vertex(row: Row, cell: str, count: int) -> str:
    if not re.fullmatch(r"-?\d{1,18}", cell) or not 1 <= abs(int(cell)) <= count:
        raise ValueError(f"line {row.line}: {shown(cell)} is not a vertex from 1 to {count}")
    return str(abs(int(cell)))


def _weight(row: Row, cell: str) -> float:
    if (value := words.number(cell)) is None:
        raise ValueError(f"line {row.line}: the weight {shown(cell)} is not a number")
    return value


def _relations(head: Row, rows: list[Row], names: dict[str, str]) -> Iterator[tuple[str, Row]]:
    """Yield each row's kind of link: its label `l`, or its relation's, as in `*Arcs :2 "name"`.

    A row may give the number of its own relation first, as in `2: 1 3`.
    """
    usual = _RELATION.search(head.text)
    for row in rows:
        number = usual[1] if usual else ""
        if prefix := re.match(r"\s*(\d+)\s*:(.*)", row.text):
            number, row = prefix[1], row._replace(fields=split(prefix[2], " "))
        label = row.at(row.fields.index("l") + 1) if "l" in row.fields else ""
        yield (
            label
            if words.is_relation(label)
            else names.get(number, number and f"relation {number}"),
            row,
        )


class _Entry(NamedTuple):
    source: str
    target: str
    weight: float | None
    relation: str


def _entries(head: Row, rows: list[tuple[str, Row]], count: int) -> Iterator[_Entry]:
    kind = head.fields[0].lower()
    if kind == "*matrix" and [len(row.fields) for _, row in rows] != [count] * count:
        raise ValueError(f"line {head.line}: the matrix is not {count} by {count}")
    for place, (relation, row) in enumerate(rows, 1):
        if kind == "*matrix":
            for target, cell in enumerate(row.fields, 1):
                if value := _weight(row, cell):
                    yield _Entry(str(place), str(target), value, relation)
            continue
        source = _vertex(row, row.at(0), count)
        if kind.endswith("list"):
            for cell in row.fields[1:]:
                yield _Entry(source, _vertex(row, cell, count), None, relation)
        else:
            # A word after the two vertices starts the options for drawing, such as `c Blue`.
            drawn = re.fullmatch(r"(?i)(?!nan?$)([a-z]{1,3}\d?)?", row.at(2))
            weight = None if drawn else _weight(row, row.at(2))
            yield _Entry(source, _vertex(row, row.at(1), count), weight, relation)


def _has_minus(kind: str, row: Row) -> bool:
    """Say whether a minus stands before the number of a vertex."""
    vertices = row.fields if kind.endswith("list") else [] if kind == "*matrix" else row.fields[:2]
    return any(cell.startswith("-") for cell in vertices)


def read(file: File) -> Contents:
    sections = _sections(file.text)
    kinds = [head.fields[0].lower() for head, _ in sections]
    if "*vertices" not in kinds:
        raise ValueError("not valid Pajek: it has no line *Vertices")
    if kinds.count("*network") > 1:
        raise ValueError("it is a Pajek project of several networks; save one of them as .net")
    start = kinds.index("*vertices", kinds.index("*network") if "*network" in kinds else 0)
    head, rows = sections[start]
    if not re.fullmatch(r"\d{1,18}", head.at(1)):
        raise ValueError(f"line {head.line}: write the number of vertices after *Vertices")
    count, notes = int(head.at(1)), list[str]()
    check_declared(count, file.text)
    labels = {str(vertex): {"label": ""} for vertex in range(1, count + 1)}
    for row in rows:
        labels[_vertex(row, row.fields[0], count)]["label"] = row.at(1)
    names = node_names({n: {"label": each["label"] or n} for n, each in labels.items()}, notes)
    matches = filter(None, (_RELATION.search(head.text) for head, _ in sections))
    relations = {match[1]: match[2].strip() for match in matches if match[2].strip()}
    links, entries, minuses = [], [], []
    for kind, (head, rows) in zip(kinds[start + 1 :], sections[start + 1 :], strict=True):
        if kind in ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy"):
            break  # a project's other parts
        if kind not in _LINKS:
            raise ValueError(f"line {head.line}: the section {shown(head.fields[0])} is not known")
        related = list(_relations(head, rows, relations))
        minuses += [row.line for _, row in related if _has_minus(kind, row)]
        for entry in _entries(head, related, count):
            undirected = kind.startswith("*edges")
            links.append(Link(names[entry.source], names[entry.target], undirected=undirected))
            entries.append(entry)
    if minuses:
        notes.append(
            f"CHECK: a minus before a vertex, as on line {minuses[0]}, was dropped. If it marks "
            "an inhibiting link, give the link a negative weight"
        )
    kinds_of_links = [entry.relation for entry in entries]
    if len(set(kinds_of_links)) == 1 and words.may_hide_sign(kinds_of_links[0]):
        kinds_of_links = [""] * len(links)  # the name of the whole network
    contents = describe_relations(links, ["a relation"] * len(links), kinds_of_links)
    weights = [entry.weight for entry in entries]
    if any(weight is not None for weight in weights):  # Pajek's default weight is 1
        weights = [1.0 if weight is None else weight for weight in weights]
    ends = ("row", "column") if "*matrix" in kinds else ("source", "target")
    links = with_signed_weights(contents.links, weights)
    return Contents(links, list(names.values()), notes + contents.notes, ends)
