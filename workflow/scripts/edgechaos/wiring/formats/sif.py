"""Cytoscape's SIF: a source, a relation and any number of targets, or a node alone."""

import re
from collections import defaultdict

from edgechaos.wiring import attributes, words
from edgechaos.wiring.attributes import Column
from edgechaos.wiring.file import File
from edgechaos.wiring.formats.header import ends_in
from edgechaos.wiring.links import Contents, Link, Signs, shown, some
from edgechaos.wiring.table import Row, bare, content_lines, read_table, split


def recognises(file: File) -> bool:
    """Is a known relation in the middle of every line, as in `a -| b`?"""
    rows = [row for row in file.table.rows if len(row.fields) > 1]
    if not rows or file.options.columns or any(ends_in(x.fields) for x in file.table.comments):
        return False
    if any(len(row.fields) < 3 or words.is_number(row.fields[2]) for row in rows):
        return False
    relations = {row.fields[1] for row in rows}
    known = all(words.is_relation(each) or each in ("1", "-1", "+1") for each in relations)
    return known and not any(words.is_relation(row.fields[2]) for row in rows)


def _separator(text: str) -> str:
    """Tabs if there are any, and else spaces, unless it was saved as CSV."""
    lines = bare(content_lines(text))
    if any("\t" in line for line in lines):
        return "\t"
    for mark in ";,":
        rows = [split(line, mark) for line in lines]
        is_link = [len(row) > 2 and row[1].count(" ") < 2 for row in rows]
        is_node = [len(row) == 1 and row[0].count(" ") < 2 for row in rows]
        if any(is_link) and all(map(max, is_link, is_node)):
            return mark
    return " "


def _check(row: Row) -> None:
    fields = row.fields
    if len(fields) == 2 or not all(fields):
        raise ValueError(
            f"line {row.line}: write `source relation target`, or one node alone. If the file "
            "has no relations, set `format: edges`"
        )
    if len(fields) == 1 and len(parts := fields[0].split()) > 2 and words.is_relation(parts[1]):
        raise ValueError(f"line {row.line} has spaces between its columns, and other lines tabs")
    ends_in_weight = len(fields) > 2 and words.is_number(fields[-1])
    if ends_in_weight and not words.is_number(fields[0]):
        if len(fields) == 3 and not words.is_relation(fields[1]):
            raise ValueError(
                f"line {row.line}: the target {shown(fields[2])} is a number. If it is a weight, "
                "set `format: edges`"
            )
        if not fields[-1].isdecimal():
            raise ValueError(
                f"line {row.line}: the target {shown(fields[-1])} is a number. If it is a weight, "
                "set `format: edges` and `columns: [1, 3, 4, 2]`"
            )


def _without_gates(contents: Contents) -> None:
    """CellNOpt joins the inputs of an AND in a node such as and1, which is no molecule."""
    gates = {link.target for link in contents.links if re.fullmatch(r"and\d+", link.target)}
    gates &= {link.source for link in contents.links}
    outputs = defaultdict(list)
    for link in contents.links:
        outputs[link.source].append(link)
    if not gates or any(link.target in gates for gate in gates for link in outputs[gate]):
        return
    links = []
    for link in contents.links:
        if link.target in gates:
            for output in outputs[link.target]:
                signs = Signs(first * second for first in link.signs for second in output.signs)
                links.append(Link(link.source, output.target, signs=signs))
        elif link.source not in gates:
            links.append(link)
    contents.links = links
    contents.nodes = [node for node in contents.nodes if node not in gates]
    contents.notes.append(
        f"{some(sorted(gates))} are AND gates, so their inputs were linked to their targets"
    )


def read(file: File) -> Contents:
    table = read_table(file.text, _separator(file.text), width=3)
    rows = table.rows
    if rows and (ends := ends_in(rows[0].fields)):
        names = {name for row in rows[1:] for name in row.fields}
        first = rows[0]
        if names.isdisjoint(first.fields) and not words.is_relation(first.at(1)):
            if ends != (0, 2):
                raise ValueError(
                    f"line {first.line} is the header of an edge list; set `format: edges`"
                )
            rows = rows[1:]
    notes = list(table.notes)
    undirected = file.says_undirected(table.comments, notes)
    links, places, relations = [], [], []
    for row in rows:
        _check(row)
        for target in row.fields[2:]:
            link = Link(row.fields[0], target, undirected=undirected)
            links.append(link.reversed() if row.fields[1] in words.BACKWARDS else link)
            places.append(f"line {row.line}")
            relations.append(words.BACKWARDS.get(row.fields[1], row.fields[1]))
    relation = Column("relation", 2, relations)
    weighted = all(map(words.is_number, relation.values)) and not relation.is_coded
    signed = not weighted and (relation.has_signs or bool(relation.numbers))
    contents = attributes.describe(
        links, places, [relation], relation if weighted else None, relation if signed else None
    )
    contents.nodes = [row.fields[0] for row in rows]
    contents.notes = notes + [note for note in contents.notes if "were not read" not in note]
    if lone := [row.fields[0] for row in rows if len(row.fields) == 1 and " " in row.fields[0]]:
        contents.notes.append(f"{shown(lone[0])} was read as the name of one node")
    if "interacts with" in relation.values and file.options.undirected is None:
        contents.notes.append("CHECK: if 'interacts with' has no direction, set `undirected: true`")
    if relation.numbers and not weighted:
        _without_gates(contents)
    return contents
