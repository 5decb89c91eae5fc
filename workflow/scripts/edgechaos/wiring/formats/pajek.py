"""Pajek's .net. networkx misreads arcs beside edges, and passes over lists of neighbours."""

import re

from edgechaos.wiring import words
from edgechaos.wiring.attributes import node_names, with_signed_weights
from edgechaos.wiring.file import File
from edgechaos.wiring.links import Contents, Link, check_declared, shown
from edgechaos.wiring.table import Row, split

_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def _sections(text: str) -> list[tuple[Row, list[Row]]]:
    """Each line that starts with *, and the rows below it."""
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
    if not re.fullmatch(r"\d{1,18}", cell) or not 1 <= int(cell) <= count:
        raise ValueError(f"line {row.line}: {shown(cell)} is not a vertex from 1 to {count}")
    return str(int(cell))


def _weight(row: Row, cell: str) -> float:
    if (value := words.number(cell)) is None:
        raise ValueError(f"line {row.line}: the weight {shown(cell)} is not a number")
    return value


def _entries(head: Row, rows: list[Row], count: int) -> list[tuple[str, str, float | None]]:
    kind, entries = head.fields[0].lower(), list[tuple[str, str, float | None]]()
    if kind == "*matrix":
        if len(rows) != count or any(len(row.fields) != count for row in rows):
            raise ValueError(f"line {head.line}: the matrix is not {count} by {count}")
        for place, row in enumerate(rows, 1):
            weights = enumerate((_weight(row, cell) for cell in row.fields), 1)
            entries += [(str(place), str(target), weight) for target, weight in weights if weight]
        return entries
    for row in rows:
        source = _vertex(row, row.fields[0], count)
        if kind.endswith("list"):
            entries += [(source, _vertex(row, cell, count), None) for cell in row.fields[1:]]
        else:
            # A word after the two vertices starts the options for drawing, such as `c Blue`.
            drawn = re.fullmatch(r"(?i)(?!nan?$)([a-z]{1,3}\d?)?", row.at(2))
            weight = None if drawn else _weight(row, row.at(2))
            entries.append((source, _vertex(row, row.at(1), count), weight))
    return entries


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
    links, weights = [], []
    for kind, (head, rows) in zip(kinds[start + 1 :], sections[start + 1 :], strict=True):
        if kind in ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy"):
            break  # a project's other parts
        if kind not in _LINKS:
            raise ValueError(f"line {head.line}: the section {shown(head.fields[0])} is not known")
        for source, target, weight in _entries(head, rows, count):
            links.append(Link(names[source], names[target], undirected=kind.startswith("*edges")))
            weights.append(weight)
    if any(weight is not None for weight in weights):  # Pajek's default weight is 1
        weights = [1.0 if weight is None else weight for weight in weights]
    ends = ("row", "column") if "*matrix" in kinds else ("source", "target")
    return Contents(with_signed_weights(links, weights), list(names.values()), notes, ends)
