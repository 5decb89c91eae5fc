"""Cytoscape's SIF: a source, a relation and any number of targets, or a node alone."""

import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from edgechaos import logic
from edgechaos.readers import attributes, logical, words
from edgechaos.readers.contents import ACTIVATES, INHIBITS, Contents, Link, Signs, shown, some
from edgechaos.readers.file import File
from edgechaos.readers.formats.header import ends_in
from edgechaos.readers.table import Row, bare, content_lines, read_table, split


def recognises(file: File) -> bool:
    """Say whether a known relation is in the middle of every line, as in `a -| b`."""
    rows = [row for row in file.table.rows if len(row.fields) > 1]
    if not rows or file.options.columns or any(ends_in(x.fields) for x in file.table.comments):
        return False
    if any(len(row.fields) < 3 or words.is_number(row.fields[2]) for row in rows):
        return False
    relations = {row.fields[1] for row in rows}
    known = all(words.is_relation(each) or each in ("1", "-1", "+1") for each in relations)
    return known and not any(words.is_relation(row.fields[2]) for row in rows)


def _separator(text: str) -> str:
    """Return a tab if there is any, and else a space, unless the file was saved as CSV."""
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


def _parted_by_spaces(rows: list[Row], notes: list[str]) -> list[Row]:
    """Split the lines that someone has typed with spaces into a file with tabs."""
    links = [row for row in rows if len(row.fields) > 2]
    relations = {row.fields[1] for row in links}
    linked = {name for row in links for name in row.fields}
    kept, typed, lone = [], [], []
    for row in rows:
        parts = split(row.text, " ") if len(row.fields) < 3 else []
        if len(parts) > 2 and row.text.strip() not in linked:
            if parts[1] in relations or words.is_relation(parts[1]) or words.is_number(parts[1]):
                row = row._replace(fields=parts)
                typed.append(row.line)
            elif len(row.fields) == 1:
                lone.append(row.fields[0])
        kept.append(row)
    if typed:
        notes.append(f"{len(typed)} lines such as line {typed[0]} have spaces in place of tabs")
    names = {name for row in kept for name in row.fields}
    targets = {name for row in kept for name in row.fields[2:] if " " in name}
    if whole := lone + sorted(name for name in targets if names.issuperset(name.split())):
        notes.append(f"CHECK: only tabs part names, so each of these is one node: {some(whole)}")
    return kept


def _check(row: Row) -> None:
    fields = row.fields
    if len(fields) == 2 or not all(fields):
        raise ValueError(
            f"line {row.line}: write `source relation target`, or one node alone. If the file "
            "has no relations, set `format: edges`"
        )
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


def _is_gate(name: str, sources: set[str]) -> bool:
    """Say whether a node is one of CellNOpt's AND gates, such as and1 or p+!q."""
    parts = {part.lstrip("!") for part in re.split(r"[+^]", name.partition("=")[0])}
    return bool(re.fullmatch(r"(?i)and\d+", name)) or (len(parts) > 1 and parts == sources)


def _gate_rules(inputs: dict[str, list[Link]], gates: list[str]) -> list[tuple[str, logic.Rule]]:
    """Return CellNOpt's rules, by which a gate needs all of its links, and a node any."""
    of_gates: dict[str, logic.Rule] = {}

    def conditions(links: list[Link]) -> list[logic.Rule]:
        rules = ((of_gates.get(link.source, link.source), link.signs) for link in links)
        return [rule if signs == ACTIVATES else logic.negation(rule) for rule, signs in rules]

    for gate in gates:
        of_gates[gate] = logic.all_of(conditions(inputs[gate]))
    return [
        (node, logic.any_of(conditions(links)))
        for node, links in inputs.items()
        if node not in of_gates
    ]


def _without_gates(contents: Contents) -> None:
    inputs, outputs = defaultdict(list), defaultdict(list)
    for link in contents.links:
        inputs[link.target].append(link)
        outputs[link.source].append(link)
    sources = {node: {link.source for link in links} for node, links in inputs.items()}
    found = {node for node in inputs if node in outputs and _is_gate(node, sources[node])}
    if not found:
        return
    try:
        gates = list(TopologicalSorter({x: sources[x] & found for x in found}).static_order())
    except CycleError as error:
        raise ValueError(
            f"the AND gates {some(sorted(set(error.args[1])))} feed each other"
        ) from None

    def onwards(link: Link) -> list[Link]:
        """Return the links to the nodes that this one reaches through any gates."""
        if link.target not in found:
            return [link]
        return [
            Link(
                link.source, last.target, signs=Signs(x * y for x in link.signs for y in last.signs)
            )
            for last in outputs[link.target]
        ]

    is_signed = all(link.signs in (ACTIVATES, INHIBITS) for link in contents.links)
    for gate in reversed(gates):
        outputs[gate] = list(dict.fromkeys(x for link in outputs[gate] for x in onwards(link)))
    contents.links = [
        x for link in contents.links if link.source not in found for x in onwards(link)
    ]
    contents.nodes = [node for node in contents.nodes if node not in found]
    contents.notes.append(
        f"{some(sorted(gates))} are AND gates, so their inputs were linked to their targets"
    )
    if not is_signed:
        contents.notes.append(logical.not_kept("some links have no sign"))
        return
    rules = _gate_rules(inputs, gates)
    # A network that is yet to be trained lists alternatives, such as a beside a AND b.
    if any(len(logical.effects_in(rule, node)) < len(logic.names(rule)) for node, rule in rules):
        contents.notes.append(logical.not_kept("some links would have no effect under them"))
    else:
        contents.rules = rules
        contents.notes.append("a node is on if any of its links or gates is, as in CellNOpt")


def read(file: File) -> Contents:
    table = read_table(file.text, _separator(file.text), width=3)
    notes = list(table.notes)
    rows = _parted_by_spaces(table.rows, notes)
    if rows and (ends := ends_in(rows[0].fields)):
        names = {name for row in rows[1:] for name in row.fields}
        first = rows[0]
        if names.isdisjoint(first.fields) and not words.is_relation(first.at(1)):
            if ends != (0, 2):
                raise ValueError(
                    f"line {first.line} is the header of an edge list; set `format: edges`"
                )
            rows = rows[1:]
    undirected = file.says_undirected(table.comments, notes)
    links, places, relations = [], [], []
    for row in rows:
        _check(row)
        for target in row.fields[2:]:
            link = Link(row.fields[0], target, undirected=undirected)
            links.append(link.reversed() if row.fields[1] in words.BACKWARDS else link)
            places.append(f"line {row.line}")
            relations.append(words.BACKWARDS.get(row.fields[1], row.fields[1]))
    contents = attributes.describe_relations(links, places, relations)
    contents.nodes = [row.fields[0] for row in rows]
    contents.notes = notes + contents.notes
    if relations and set(relations) <= {"->", "-|"} and file.suffix != ".sif":
        contents.notes.append("if these are the rules of boolSim or CIF, set `format: boolean`")
    if "interacts with" in relations and file.options.undirected is None:
        contents.notes.append("CHECK: if 'interacts with' has no direction, set `undirected: true`")
    if any(link.signs for link in contents.links) and contents.links[0].weight is None:
        _without_gates(contents)
    return contents
