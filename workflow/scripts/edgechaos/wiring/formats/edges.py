"""Edge lists: a link a line, with or without a header. RACIPE's .topo is one."""

import ast
import re
from dataclasses import replace

from edgechaos.config.wiring_file import Columns
from edgechaos.wiring import attributes, words
from edgechaos.wiring.attributes import Column
from edgechaos.wiring.file import File
from edgechaos.wiring.formats.header import CYTOSCAPE_EDGE, Layout, ends_in, layout_of, usual_width
from edgechaos.wiring.links import Contents, Link, shown
from edgechaos.wiring.table import Row, content_lines, split

_WITH_DICTIONARY = re.compile(r"([^{]+?)([ ,;\t])(\{.*\})\s*")  # networkx's "A B {'weight': 2}"
Roles = dict[str, Column | None]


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
    """R's write.table numbers the rows in a first column, which its header leaves out."""
    rows, header = layout.rows, layout.header
    if not header or usual_width(rows) != len(header) + 1:
        return False
    ends = [place + 1 for place in ends_in(header) or (0, 1)]
    named = not any(words.is_number(row.at(place)) for row in rows for place in ends)
    only_first_quoted = all(re.match(r'"\d+"\W[^"]', row.text) for row in rows)
    return _counts_rows([row.fields[0] for row in rows]) and (named or only_first_quoted)


def _check_widths(layout: Layout, wanted: Columns) -> None:
    """A row with more fields than the rest has a separator inside a name or a number."""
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
                    f"the source, the target and any weight, as in `columns: {_guess(rows)}`"
                )
            raise ValueError(f"{fault}; write one link a line, and quote a name with a separator")


def _guess(rows: list[Row]) -> list[int]:
    """The likely places of the source, the target and any weight, for a message."""
    first = [row.fields[0] for row in rows]
    counted = any(first == [str(n + start) for n in range(len(rows))] for start in (0, 1))
    start = 2 if counted and usual_width(rows) > 2 else 1
    weighted = all(words.is_number(row.at(start + 1)) for row in rows)
    return list(range(start, start + (3 if weighted else 2)))


def _by_place(columns: list[Column], rows: list[Row], wanted: Columns) -> Roles:
    """Source, target, and then a weight or a sign."""
    if wanted.keys() >= {"source", "target"}:
        return {}
    filled = [column for column in columns if column.values]
    if len(filled) < 2:
        raise ValueError(
            f"line {rows[0].line} has one column, {shown(rows[0].text)}; write a source and a "
            "target on each line, with a comma, a semicolon, a tab or a space between them"
        )
    roles: Roles = {"source": filled[0], "target": filled[1]}
    if len(filled) == 2 or wanted:
        return roles | {"weight": filled[2] if len(filled) == 3 else None}
    third = filled[2]
    if not third.numbers and any(map(words.is_relation, third.values)):
        return roles | {"sign": third}
    if len(filled) == 3 and third.numbers:
        return roles | {"weight": third}
    line, option = rows[0].line, f"`columns: {_guess(rows)}`"
    if len(filled) == 3:
        raise ValueError(
            f"line {line}: {shown(third.cells[0])} is neither a weight nor a sign. If it is the "
            f"target, after a relation, set `format: sif`. If not, give the places of the source "
            f"and the target, as in {option}"
        )
    if len(filled) > 4 and all(words.is_number(cell) for cell in rows[-1].fields[1:]):
        raise ValueError(
            f"line {line} may start a matrix, but {len(rows)} rows and {len(filled)} columns are "
            f"not square. If it is a link, give the places of its columns, as in {option}"
        )
    raise ValueError(
        f"line {line} has {len(filled)} columns and no header. Unless a name or a number holds the "
        f"separator, give the places of the source, the target and any weight, as in {option}"
    )


def _from_cytoscape(columns: list[Column], rows: list[Row]) -> Roles | None:
    """Its edge table has the two ends of a link only in the link's name."""
    names = [column for column in columns if column.name in ("name", "shared name")]
    if not names or not CYTOSCAPE_EDGE.fullmatch(names[0].cells[0]):
        return None
    sources, targets = [], []
    for row, cell in zip(rows, names[0].cells, strict=True):
        match = CYTOSCAPE_EDGE.fullmatch(cell)
        if not match or len(re.findall(r" \([^()]+\)(?= )", cell)) > 1:
            raise ValueError(f"line {row.line}: {shown(cell)} is not `source (relation) target`")
        sources.append(match[1])
        targets.append(match[3])
    number = names[0].number
    return {
        "source": Column("source", number, sources),
        "target": Column("target", number, targets),
    }


def _by_name(columns: list[Column], layout: Layout, wanted: Columns) -> Roles:
    roles: Roles | None
    if ends := ends_in(layout.header):
        roles = {"source": columns[ends[0]], "target": columns[ends[1]]}
    elif layout.header[-1] == str(len([name for name in layout.header if name]) - 1):
        return _by_place([column for column in columns if column.name], layout.rows, wanted)
    elif not (roles := _from_cytoscape(columns, layout.rows)):
        roles = {}
        for role in ("source", "target"):
            roles[role] = next(iter(attributes.named(columns, role)), None)
    taken = [attributes.chosen(columns, name) for name in wanted.values() if name is not None]
    rest = [column for column in columns if not any(column is other for other in taken)]
    roles |= {"weight": attributes.usual_weight(rest), "sign": attributes.usual_sign(rest)}
    if roles["weight"] is None:  # R calls columns without names V1, V2, V3
        roles["weight"] = next((c for c in rest if c.name in ("V3", "X3") and c.numbers), None)
    return roles


def _roles(file: File, columns: list[Column], layout: Layout, notes: list[str]) -> Roles:
    wanted = file.options.columns
    if layout.header:
        roles = _by_name(columns, layout, wanted)
    else:
        roles = _by_place(columns, layout.rows, wanted)
    asked = {
        role: None if name is None else attributes.chosen(columns, name)
        for role, name in wanted.items()
    }
    roles = {
        role: c for role, c in roles.items() if not any(c is a for a in asked.values())
    } | asked
    weight, sign = roles.get("weight"), roles.get("sign")
    is_topo = (file.options.format or file.suffix) in ("topo", ".topo")
    if is_topo and not sign:
        types = [column for column in columns if words.plain(column.name) == "type"]
        if types:
            roles["sign"] = types[0]
        elif weight and not weight.name and "weight" not in wanted:
            roles["weight"], roles["sign"] = None, weight
    elif weight and not weight.name and weight.numbers == {1, 2} and not wanted:
        notes.append("CHECK: 1 and 2 were read as weights. If they are signs, set `format: topo`")
    elif sign and not weight and not wanted.keys() & {"weight", "sign"}:
        of_effects = words.plain(sign.name) in ("sign", "effect") and 2 not in sign.numbers
        if of_effects and 0 in sign.numbers and all(map(words.is_number, sign.cells)):
            roles["weight"] = sign
            notes.append(
                f"CHECK: a 0 in column {sign} was read as no link. If it is a link of unknown "
                f"sign, set {sign.setting('sign')}"
            )
        elif words.plain(sign.name) == "mor" and not sign.is_coded:
            roles["weight"], roles["sign"] = sign, None
    return roles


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


def _is_undirected(file: File, layout: Layout, source: Column, notes: list[str]) -> bool:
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
    if re.fullmatch("(node|gene|protein)(1|a)", name):
        notes.append("if the links have no direction, set `undirected: true`")
    return False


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
    roles = _roles(file, columns, layout, notes)
    source, target = roles.get("source"), roles.get("target")
    if not source or not target:
        raise ValueError(f"`columns` must give the {'target' if source else 'source'} too")
    rest = [column for column in columns if column.number not in (source.number, target.number)]
    if layout.header[:1] == [""] and not any(columns[0] is column for column in roles.values()):
        rest = [column for column in rest if column.number > 1]  # the names of the rows
    links = _links(source, target, rows)
    if _is_undirected(file, layout, source, notes):
        links = [link._replace(undirected=True) for link in links]
    places = [f"line {row.line}" for row in rows]
    contents = attributes.describe(links, places, rest, roles.get("weight"), roles.get("sign"))
    ends = f"column {source}", f"column {target}"
    return Contents(contents.links, notes=notes + contents.notes, ends=ends)
