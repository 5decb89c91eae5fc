"""Edge lists: a link a line, with or without a header. RACIPE's .topo is one."""

import ast
import re
from dataclasses import replace

from edgechaos.config.wiring_file import Columns
from edgechaos.readers import attributes, words
from edgechaos.readers.attributes import Column
from edgechaos.readers.contents import Contents, Link, shown
from edgechaos.readers.file import File
from edgechaos.readers.formats.header import Layout, ends_in, layout_of, likely_places, usual_width
from edgechaos.readers.formats.roles import roles_of
from edgechaos.readers.table import Row, content_lines, split

_WITH_DICTIONARY = re.compile(r"([^{]+?)([ ,;\t])(\{.*\})\s*")  # networkx's "A B {'weight': 2}"


def _from_networkx(file: File) -> Contents | None:
    edges: list[tuple[Link, dict[str, object]]] = []
    for number, line in content_lines(file.text):
        match = _WITH_DICTIONARY.fullmatch(line)
        if not match and not edges:
            return None
        fault = ValueError(f"line {number} is not two names and a dictionary, as the first is")
        if not match or len(ends := split(match[1], match[2])) != 2:
            raise fault
        try:
            record = dict(ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", match[3])))
        except (ValueError, SyntaxError, TypeError, RecursionError):
            raise fault from None
        edges.append((Link(ends[0], ends[1]), record))
    return attributes.describe_edges(edges, file.options.columns)


def _counts_rows(cells: list[str]) -> bool:
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _has_row_names(layout: Layout) -> bool:
    """Say whether a first column without a header numbers the rows, as R's write.table does."""
    rows, header = layout.rows, layout.header
    if not header or usual_width(rows) != len(header) + 1:
        return False
    ends = [place + 1 for place in ends_in(header) or (0, 1)]
    named = not any(words.is_number(row.at(place)) for row in rows for place in ends)
    quoted = all(re.match(r'"\d+"( |\W[^"])', row.text) for row in rows)
    return _counts_rows([row.fields[0] for row in rows]) and (named or quoted)


def _check_widths(layout: Layout, wanted: Columns) -> None:
    """Refuse a row with more fields than the rest, since a name or number holds a separator."""
    rows, width = layout.rows, len(layout.header) or usual_width(layout.rows)
    if any(isinstance(column, int) for column in wanted.values()):
        width = max(width, usual_width(rows))
    for row in rows:
        if len(row.fields) > width and (layout.header or width <= 3):
            model = "the header has" if layout.header else "most lines have"
            fault = f"line {row.line} has {len(row.fields)} columns, and {model} {width}"
            if all(len(other.fields) == len(row.fields) for other in rows):
                raise ValueError(
                    f"{fault}. Unless a name or a number holds the separator, give the places of "
                    f"the source, the target and any weight, as in `columns: {likely_places(rows)}`"
                )
            raise ValueError(f"{fault}; write one link a line, and quote a name with a separator")


def _links(source: Column, target: Column, rows: list[Row]) -> list[Link]:
    for row, *names in zip(rows, source.cells, target.cells, strict=True):
        if len(row.fields) < max(source.number, target.number):
            raise ValueError(
                f"line {row.line} has {len(row.fields)} columns, {shown(row.text)}, where a link "
                f"needs {max(source.number, target.number)}; mend it, or start it with #"
            )
        if not all(names):
            raise ValueError(f"line {row.line}: no name for one end of the link")
        if any("\n" in name for name in names):
            raise ValueError(f"line {row.line} opens a quote in a name, and does not close it")
    return list(map(Link, source.cells, target.cells))


def _is_undirected(
    file: File, layout: Layout, source: Column, signed: bool, notes: list[str]
) -> bool:
    name, header = words.plain(source.name), [words.plain(cell) for cell in layout.header]
    if file.says_undirected(file.table.comments + layout.titles, notes):
        return True
    if file.options.undirected is not None:
        return False
    if "interactor" in name or (name in ("node1", "protein1") and "combinedscore" in header):
        notes.append(
            "the header is that of protein interactions, as from STRING or BioGRID, which have no "
            "direction; `undirected: false` overrules it"
        )
        return True
    if re.fullmatch("(node|gene|protein)(1|a)", name) and not signed:
        notes.append("if the links have no direction, set `undirected: true`")
    return False


def _turn_received(contents: Contents, columns: list[Column]) -> None:
    """Reverse the rows in which WormAtlas lists a synapse backwards, as received (R, Rp)."""
    for column in columns:
        if "Rp" in column.values and column.values <= {"S", "Sp", "R", "Rp", "EJ", "NMJ"}:
            contents.links = [
                link.reversed() if kind in ("R", "Rp") else link
                for link, kind in zip(contents.links, column.cells, strict=True)
            ]
            contents.notes.append(f"the rows with R or Rp in column {column} were read backwards")


def read(file: File) -> Contents:
    if file.text.rstrip().endswith("}") and (contents := _from_networkx(file)):
        if file.says_undirected(file.table.comments, contents.notes):
            contents.links = [link._replace(undirected=True) for link in contents.links]
        return contents
    if not file.table.rows:
        return Contents([])
    if any(re.match(r"bip\s", comment.text) for comment in file.table.comments[:1]):
        raise ValueError("it is a bipartite KONECT file, whose two columns number different nodes")
    layout = layout_of(file.table, file.options.columns)
    if not layout.rows:
        return Contents([])
    notes = [*file.table.notes, *layout.notes]
    numbered = any(isinstance(column, int) for column in file.options.columns.values())
    if _has_row_names(layout):
        layout = replace(layout, header=["", *layout.header])
        notes.append("the first column holds the names of the rows")
    elif numbered and layout.header and usual_width(layout.rows) > len(layout.header):
        layout = replace(layout, header=[])  # which name heads which column is not known
    _check_widths(layout, file.options.columns)
    rows, header = layout.rows, Row(0, "", layout.header)
    width = max(len(row.fields) for row in [header, *rows])
    columns = [Column(header.at(n), n + 1, [row.at(n) for row in rows]) for n in range(width)]
    roles = roles_of(file, columns, layout, notes)
    source, target = roles.get("source"), roles.get("target")
    if not source or not target:
        raise ValueError(f"`columns` must give the {'target' if source else 'source'} too")
    rest = [column for column in columns if column.number not in (source.number, target.number)]
    if layout.header[:1] == [""] and columns[0] not in roles.values():
        rest = [column for column in rest if column.number > 1]  # the names of the rows
    links = _links(source, target, rows)
    weight, sign = roles.get("weight"), roles.get("sign")
    if _is_undirected(file, layout, source, bool(sign), notes):
        links = [link._replace(undirected=True) for link in links]
    places = [f"line {row.line}" for row in rows]
    contents = attributes.describe(links, places, rest, weight, sign, wanted=file.options.columns)
    _turn_received(contents, rest)
    ends = f"column {source}", f"column {target}"
    return Contents(contents.links, notes=notes + contents.notes, ends=ends)
