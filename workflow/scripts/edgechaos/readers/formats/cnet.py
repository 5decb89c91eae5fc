"""The truth tables of BNS and CANA. `.n 2 2 3 4` gives node 2 two inputs, and `1- 0` is a row."""

import re
from dataclasses import dataclass, field

from edgechaos.logic import Rule
from edgechaos.models.boolean.diagrams import Diagrams, ask
from edgechaos.readers.attributes import node_names
from edgechaos.readers.contents import Contents, Link, check_declared, shown, some
from edgechaos.readers.file import File
from edgechaos.readers.table import code_lines

MAX_ROWS = 2**16


@dataclass
class _Table:
    line: int
    node: str
    inputs: list[str]
    rows: dict[str, list[str]] = field(default_factory=lambda: {"0": [], "1": []})  # by outcome


def _labels(text: str) -> dict[str, dict[str, str]]:
    """Return the nodes' labels, which CANA writes as `.l 1 CycD`, and BNS as `# 1 = CycD`."""
    declared = re.search(r"(?m)^[ \t]*\.v[ \t]+(\d{1,18})\b", text)
    if not declared:
        raise ValueError("it lacks the number of its nodes, as in `.v 10`")
    check_declared(int(declared[1]), text)
    given = re.findall(r"(?m)^[ \t]*\.l[ \t]+(\d+)[ \t]+(.*\S)", text)
    given = given or re.findall(r"(?m)^#[ \t]*(\d+)[ \t]*=[ \t]*(.*\S)", text)
    if not given:  # converters put each name in a comment above its table
        above = re.findall(r"(?m)^#[ \t]*(\S+)[ \t]*\n[ \t]*\.n[ \t]+(\d+)", text)
        if len(dict(above)) == len(re.findall(r"(?m)^[ \t]*\.n\b", text)):
            given = [(number, name) for name, number in above]
    labels = dict(reversed(given))
    numbers = map(str, range(1, int(declared[1]) + 1))
    return {number: {"label": labels.get(number, number)} for number in numbers}


def _tables(text: str, names: dict[str, str]) -> list[_Table]:
    tables: list[_Table] = []
    for number, line in code_lines(text):
        first, *rest = line.split()
        if first == ".e":
            break
        if first == ".n":
            if len(rest) < 2 or rest[1] != str(len(rest) - 2):
                raise ValueError(f"line {number} is not `.n`, a node, a count and so many inputs")
            if unknown := [each for each in (rest[0], *rest[2:]) if each not in names]:
                raise ValueError(f"line {number}: {unknown[0]} is no node from 1 to {len(names)}")
            tables.append(_Table(number, names[rest[0]], [names[each] for each in rest[2:]]))
        elif first not in (".v", ".l"):
            row = re.fullmatch(r"([01-]*)([01])", "".join([first, *rest]))
            if not row or not tables or len(row[1]) != len(tables[-1].inputs):
                raise ValueError(
                    f"line {number}, {shown(line)}, is no row of a table: 0, 1 or - for each "
                    "input, and then 0 or 1"
                )
            tables[-1].rows[row[2]].append(row[1])
    return tables


def _rule(table: _Table, incomplete: list[str]) -> Rule:
    if sum(map(len, table.rows.values())) > MAX_ROWS:
        raise ValueError(f"line {table.line}: the table has more than {MAX_ROWS:,} rows, the limit")

    def examine(diagrams: Diagrams) -> tuple[Rule, bool, bool]:
        off, on = (diagrams.of_rows(table.inputs, table.rows[outcome]) for outcome in "01")
        return diagrams.as_rule(on), not on.l_and(off).is_false(), not on.l_or(off).is_true()

    # Where rows leave inputs open, those that stand in one row are best kept together.
    rows = [*table.rows["1"], *table.rows["0"]]
    used = (name for row in rows for name, x in zip(table.inputs, row, strict=True) if x != "-")
    orders = [list(dict.fromkeys(names)) for names in (table.inputs, [*used, *table.inputs])]
    rule, contradicts, has_gaps = ask(table.node, orders, examine)
    if contradicts:
        raise ValueError(f"line {table.line}: the table gives both 0 and 1 for the same inputs")
    if has_gaps and table.rows["0"]:  # it is usual to list only the rows that give 1
        incomplete.append(table.node)
    return rule


def read(file: File) -> Contents:
    contents = Contents([], ends=("the inputs of a table", "its node"))
    text = "\n".join(file.text.splitlines())
    names = node_names(_labels(text), contents.notes)
    contents.nodes = list(names.values())
    # An empty table is an input to CANA, and the constant 0 to BNS.
    is_cana = re.search(r"(?m)^[ \t]*\.l\s", text)
    empty, incomplete = [], list[str]()
    for table in _tables(text, names):
        if not table.inputs and not any(table.rows.values()):
            if is_cana:
                continue
            empty.append(table.node)
        contents.links += [Link(source, table.node) for source in table.inputs]
        contents.rules.append((table.node, _rule(table, incomplete)))
    if empty:
        contents.notes.append(
            f"CHECK: these have empty tables, and are always 0, as in BNS: {some(empty)}. To make "
            "one an input, delete its line `.n`"
        )
    if incomplete:
        contents.notes.append(f"CHECK: rows that these tables lack give 0: {some(incomplete)}")
    return contents
