"""Which columns of an edge list hold the source, the target, the weight and the sign."""

import re

from edgechaos.config.wiring_file import Columns
from edgechaos.wiring import attributes, words
from edgechaos.wiring.attributes import Column
from edgechaos.wiring.file import File
from edgechaos.wiring.formats.header import CYTOSCAPE_EDGE, Layout, ends_in, likely_places
from edgechaos.wiring.links import shown
from edgechaos.wiring.table import Row

_UNKNOWN = ("?", "unknown", "Unknown")
Roles = dict[str, Column | None]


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
    cells = rows[-1].fields[2:]
    if all(map(words.is_number, cells)) and (
        len(filled) > 4 or {"0"} & filled[0].values & third.values
    ):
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


def _refuse_two_sources(layout: Layout, source: int, target: int) -> None:
    """In `tf, target, source`, the last is the database that reported the link."""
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


def roles_of(file: File, columns: list[Column], layout: Layout, notes: list[str]) -> Roles:
    wanted = file.options.columns
    if layout.header:
        roles = _by_name(columns, layout, wanted)
    elif any(re.match(r"a?sym\s", comment.text) for comment in file.table.comments):
        roles = _by_place(columns[:3], layout.rows, wanted)  # KONECT's fourth column is a time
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
        of_effects = sign.is_of_effects and 2 not in sign.numbers
        if of_effects and 0 in sign.numbers and all(map(words.is_number, sign.cells)):
            roles["weight"] = sign
            notes.append(
                f"CHECK: a 0 in column {sign} was read as no link. If it is a link of unknown "
                f"sign, set {sign.setting('sign')}"
            )
    return roles
