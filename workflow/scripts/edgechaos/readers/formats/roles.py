"""Which columns of an edge list hold the source, the target, the weight and the sign."""

import re

from edgechaos.config.wiring_file import Columns
from edgechaos.readers import attributes, words
from edgechaos.readers.attributes import Column
from edgechaos.readers.contents import shown
from edgechaos.readers.file import File
from edgechaos.readers.formats.header import CYTOSCAPE_EDGE, Layout, ends_in, likely_places
from edgechaos.readers.table import Row

_UNKNOWN = ("?", "unknown", "Unknown")
RACIPE_SUFFIXES = (".topo", ".tpo")
Roles = dict[str, Column | None]


def _by_place(columns: list[Column], rows: list[Row], wanted: Columns) -> Roles:
    """Take the columns as the source, the target, and then a weight or a sign."""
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
    in_words = any(map(words.is_relation, third.values))
    with_gaps = third.numbers in ({1, -1}, {1, -1, 0}) and not third.values.isdisjoint(_UNKNOWN)
    if (in_words and third.is_coded) or with_gaps:
        return roles | {"sign": third}
    if len(filled) == 3 and third.numbers:
        return roles | {"weight": third}
    line, option = rows[0].line, f"`columns: {likely_places(rows)}`"
    if len(filled) == 3:
        raise ValueError(
            f"line {line}: {shown(third.cells[0])} is neither a weight nor a sign. If it is the "
            f"target, after a relation, set `format: sif`. If not, give the places of the source "
            f"and the target, as in {option}"
        )
    has_zeros = "0" in filled[0].values and "0" in third.values
    if all(map(words.is_number, rows[-1].fields[2:])) and (len(filled) > 4 or has_zeros):
        raise ValueError(
            f"line {line} may start a matrix, but {len(rows)} rows and {len(filled)} columns are "
            f"not square. If it is a link, give the places of its columns, as in {option}"
        )
    raise ValueError(
        f"line {line} has {len(filled)} columns and no header. Unless a name or a number holds the "
        f"separator, give the places of the source, the target and any weight, as in {option}"
    )


def _from_cytoscape(columns: list[Column], rows: list[Row]) -> Roles | None:
    """Take the ends of each link from its name, which is all that Cytoscape's edge table has."""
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


def _refuse_two_sources(layout: Layout, source: int, target: int) -> None:
    """Refuse a header such as `tf, target, source`, whose last column may name a database."""
    header, line = layout.header, layout.rows[0].line
    earlier = [place for place in words.columns_for("source", header) if place < target]
    if earlier and source > target:
        first, second = ([header[place], header[target]] for place in (earlier[0], source))
        raise ValueError(
            f"in the header above line {line}, both {shown(first[0])} and {shown(second[0])} may "
            f"be the source of the links; set `columns: {first}` or `columns: {second}`"
        )


def _by_name(columns: list[Column], layout: Layout, wanted: Columns) -> Roles:
    roles: Roles | None
    if ends := ends_in(layout.header):
        roles = {"source": columns[ends[0]], "target": columns[ends[1]]}
        if "source" not in wanted:
            _refuse_two_sources(layout, *ends)
    elif all(name.isdecimal() for name in layout.header if name):  # as pandas writes it
        return _by_place([column for column in columns if column.name], layout.rows, wanted)
    elif not (roles := _from_cytoscape(columns, layout.rows)):
        roles = {}
        for role in ("source", "target"):
            roles[role] = next(iter(attributes.named(columns, role)), None)
    taken = [attributes.chosen(columns, name) for name in wanted.values() if name is not None]
    rest = [column for column in columns if column not in taken]
    roles |= {"weight": attributes.usual_weight(rest), "sign": attributes.usual_sign(rest)}
    if roles["weight"] is None:  # R calls columns without names V1, V2, V3
        roles["weight"] = next((c for c in rest if c.name in ("V3", "X3") and c.numbers), None)
    return roles


def _as_topo(roles: Roles, columns: list[Column]) -> Roles:
    """Take the third column as signs, as RACIPE does, whichever numbers are in it."""
    types = [column for column in columns if words.plain(column.name) == "type"]
    weight = roles.get("weight")
    if types:
        return roles | {"sign": types[0]}
    return roles | {"weight": None, "sign": weight} if weight and not weight.name else roles


def _is_zero_no_link(sign: Column) -> bool:
    """Say whether a column of 1, 0 and -1 may list every pair of nodes, as a matrix does."""
    numeric = all(map(words.is_number, sign.cells))
    return sign.is_of_effects and numeric and 0 in sign.numbers and 2 not in sign.numbers


def roles_of(file: File, columns: list[Column], layout: Layout, notes: list[str]) -> Roles:
    wanted = file.options.columns
    if layout.header:
        usual = _by_name(columns, layout, wanted)
    elif any(re.match(r"a?sym\s", comment.text) for comment in file.table.comments):
        usual = _by_place(columns[:3], layout.rows, wanted)  # KONECT's fourth column is a time
    else:
        usual = _by_place(columns, layout.rows, wanted)
    asked = {
        role: None if name is None else attributes.chosen(columns, name)
        for role, name in wanted.items()
    }
    roles = {role: column for role, column in usual.items() if column not in asked.values()}
    roles |= asked
    if wanted.keys() & {"weight", "sign"}:
        return roles
    weight, sign = roles.get("weight"), roles.get("sign")
    if (file.options.format or file.suffix) in ("topo", *RACIPE_SUFFIXES):
        return roles if sign else _as_topo(roles, columns)
    if weight and not weight.name and weight.numbers in ({1, 2}, {2}):
        notes.append("CHECK: 1 and 2 were read as weights. If they are signs, set `format: topo`")
    if sign and not weight and _is_zero_no_link(sign):
        roles["weight"] = sign
        notes.append(
            f"CHECK: a 0 in column {sign} was read as no link. If it is a link of unknown sign, "
            f"set {sign.setting('sign')}"
        )
    return roles
