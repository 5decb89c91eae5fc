"""Which line of an edge list is its header, if any. What could be read in two ways is refused."""

import re
from collections import Counter
from dataclasses import dataclass, field

from edgechaos.config.wiring_file import Columns
from edgechaos.readers import words
from edgechaos.readers.contents import shown, some
from edgechaos.readers.table import Row, Table

MAX_TITLE = 30  # lines above a header
CYTOSCAPE_EDGE = re.compile(r"(.+?) \(([^()]+)\) (.+)")  # as in "A (pd) B"


@dataclass
class Layout:
    rows: list[Row]  # the links
    header: list[str] = field(default_factory=list)
    titles: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def ends_in(header: list[str]) -> tuple[int, int] | None:
    """Return the places of the source and the target, if these fields name both."""
    sources, targets = words.columns_for("source", header), words.columns_for("target", header)
    if not sources or not targets:
        return None
    # Gene1, Gene2, Gene3 are the columns of a matrix. R's V3 may be a weight.
    serial = re.fullmatch(r"(.*\D)1", header[sources[0]])
    if serial and serial[1] + ("5" if serial[1] in ("V", "X") else "3") in header:
        return None
    return sources[0], targets[0]


def usual_width(rows: list[Row]) -> int:
    return Counter(len(row.fields) for row in rows).most_common(1)[0][0]


def _is_value(cell: str) -> bool:
    return words.is_number(cell) or words.is_relation(cell) or cell.lower() == "unknown"


def _names(rows: list[Row], places: tuple[int, ...] = (0, 1)) -> set[str]:
    return {row.at(place) for row in rows for place in places}


def _heads_values(row: Row, body: list[Row], start: int = 2) -> bool:
    """Say whether the row has a word where the rows below have numbers or signs."""
    return any(
        cell and not _is_value(cell) and all(_is_value(other.at(place)) for other in body[:20])
        for place, cell in enumerate(row.fields[start:], start)
    )


def likely_places(rows: list[Row]) -> list[int]:
    """Guess the places, from 1, of the source, the target and any weight or sign, as advice."""
    places = [n for n in range(usual_width(rows)) if any(row.at(n) for row in rows)]
    first = [row.at(0) for row in rows]
    counted = all(map(str.isdecimal, first)) and len(set(first)) == len(first)
    if counted and len(places) > 2 and not any(_is_value(row.at(2)) for row in rows):
        places = places[1:]
    valued = [n for n in places[2:3] if all(_is_value(row.at(n)) for row in rows)]
    return [n + 1 for n in places[:2] + valued]


def _in_doubt(row: Row, body: list[Row], what: str) -> ValueError:
    places = likely_places(body)
    return ValueError(
        f"line {row.line} may be {what} or a link. If it is no link, name its columns, the source "
        f"first: `columns: {[row.at(n - 1) for n in places]}`. If it is one, set "
        f"`columns: {places}`"
    )


def _is_header(row: Row, body: list[Row], numbered: bool) -> bool:
    """Say whether a row that names a source and a target is a header, and not a link."""
    ends = ends_in(row.fields)
    if not ends:
        return False
    body = [other for other in body if other.fields != row.fields]
    if body and max(ends) >= max(len(other.fields) for other in body) > 1:
        return False  # a sentence, such as "Links from source to target"
    others = [cell for place, cell in enumerate(row.fields) if place not in ends and cell]
    nodes, own = _names(body, ends), [row.fields[place] for place in ends]
    recurring = [name for name in own if name in nodes]
    if others:
        is_link = _is_value(others[0]) and (recurring or len(others) == 1) and max(ends) == 1
        is_repeated = recurring and _names(body, (2,)) >= {others[0]}
        return not (is_link or is_repeated)
    is_serial = all(re.search(r"(\d|^.)$", name) for name in own)
    if recurring:
        is_common = words.is_common("source", own[0]) and words.is_common("target", own[1])
        return is_common and len(recurring) == 1 and not is_serial and not numbered
    stems = {re.sub(r"\d+$", "#", name) for name in nodes}
    alike = is_serial and re.sub(r"\d+$", "#", own[0]) in stems
    if alike and not numbered:
        raise _in_doubt(row, body, "a header")
    return not alike


def _is_cytoscape(row: Row, body: list[Row]) -> bool:
    return any(
        name in ("name", "shared name") and CYTOSCAPE_EDGE.fullmatch(other.at(place))
        for place, name in enumerate(row.fields)
        for other in body[:1]
    )


def _is_from_pandas(row: Row, body: list[Row], numbered: bool) -> bool:
    """Say whether the row is the 0, 1, 2 that pandas writes above columns without names."""
    start = 1 if row.fields[0] == "" else 0
    labels = row.fields[start:]
    if len(labels) < 2 or labels != [str(n) for n in range(len(labels))] or not body:
        return False
    nodes = _names(body, (start, start + 1))
    if (start and body[0].fields[0]) or not any(map(words.is_number, nodes)):
        return True
    if len(labels) == 2 or numbered:
        return False
    whole_weights = any(other.at(start + 2).lstrip("-").isdecimal() for other in body)
    if "0" in nodes and whole_weights:
        return False
    raise _in_doubt(row, body, "the header that pandas writes")


def _is_counts(row: Row, body: list[Row]) -> bool:
    """Say whether the row gives the numbers of nodes and links, as some programs write first."""
    if len(row.fields) not in (2, 3) or not all(re.fullmatch(r"\d{1,9}", f) for f in row.fields):
        return False
    *sizes, count = map(int, row.fields)
    nodes = _names(body)
    return len(set(sizes)) == 1 and sizes[0] >= len(nodes) and count == len(body) > 1


def _is_title(row: Row, body: list[Row]) -> bool:
    filled = [cell for cell in row.fields if cell]
    return len(filled) == 1 or _names(body).isdisjoint(filled[:2])


def _below(rows: list[Row], place: int) -> Layout:
    header = rows[place]
    body = [row for row in rows[place + 1 :] if row.fields != header.fields]
    layout = Layout(body, header.fields, rows[:place])
    ends = ends_in(header.fields) or ()
    if len(header.fields) == 2 and (shared := _names(body) & _names([header], ends)):
        layout.notes.append(
            f"CHECK: line {header.line} was taken as the header, though {some(shared)} is also a "
            "node. If it is a link, set `columns: [1, 2]`"
        )
    if all(map(words.is_number, header.fields)):
        layout.notes.append(
            f"CHECK: line {header.line} was taken as the header; columns count from 1"
        )
    if repeats := len(rows) - place - 1 - len(body):
        layout.notes.append(f"{repeats} repeats of the header were passed over")
    return layout


def _by_names(table: Table, names: list[str]) -> Layout | None:
    """Return the layout under the line that has the names which the user gave."""
    wanted = {name.lower() for name in names}
    for place, row in enumerate(table.rows[:MAX_TITLE]):
        if wanted <= {cell.lower() for cell in row.fields}:
            return _below(table.rows, place)
    for comment in reversed(table.comments):
        for fields in (comment.fields, comment.text.split()):
            if wanted <= {cell.lower() for cell in fields}:
                return Layout(table.rows, fields)
    return None


def _by_usual_names(table: Table, numbered: bool) -> Layout | None:
    rows = table.rows
    for place, row in enumerate(rows[:MAX_TITLE]):
        body = rows[place + 1 :]
        if _is_header(row, body, numbered) or _is_cytoscape(row, body):
            # A title such as "Links from TF to gene" has the words of a header, and another width.
            if len(body) > 1 and ends_in(body[0].fields) and len(row.fields) != usual_width(body):
                continue
            return _below(rows, place)
        if _is_from_pandas(row, body, numbered):
            note = f"line {row.line} was taken as the header that pandas writes"
            return Layout(body, row.fields, rows[:place], [note])
        if not _is_title(row, body):
            break
    for comment in reversed(table.comments):
        for fields in (comment.fields, comment.text.split()):
            fits = len(fields) in (len(rows[0].fields), usual_width(rows))
            if (fits or len(fields) == 2) and ends_in(fields):
                return Layout(rows, fields + [""] * (usual_width(rows) - len(fields)))
    return None


def _refuse_second_header(layout: Layout) -> None:
    if len(layout.rows) < 2 or not (ends := ends_in(layout.rows[0].fields)):
        return
    second, *body = layout.rows
    own = [second.fields[place] for place in ends]
    if all(map(words.is_vague, own)) or any(re.search(r"(\d|[\W_].|[a-z][AB])$", n) for n in own):
        return
    if _names(body, ends).isdisjoint(own) and not any(map(_is_value, second.fields)):
        first = [layout.header[place] for place in ends_in(layout.header) or (0, 1)]
        raise ValueError(
            f"line {second.line} may be a second header or a link. If it is a header, set "
            f"`columns: {own}`. If it is a link, set `columns: {first}`"
        )


def _without_header(table: Table, wanted: Columns, numbered: bool) -> Layout:
    rows, width = table.rows, usual_width(table.rows)
    start = 0
    while start < min(MAX_TITLE, len(rows) - 1) and len(rows[start].fields) != width:
        if not _names(rows[start + 1 :]).isdisjoint(rows[start].fields[:2]):
            break
        start += 1
    first, *body = rows[start:]
    layout = Layout(rows[start:], titles=rows[:start])
    if not body or width == 1:
        return layout
    if _is_counts(first, body) and not numbered:
        counts = f"line {first.line} has the numbers of nodes and links"
        if len(first.fields) == width and _names(body) >= set(first.fields):
            layout.notes.append(f"CHECK: if {counts}, start it with #; it was read as a link")
            return layout
        option = f"`columns: {list(range(1, len(first.fields) + 1))}`"
        return Layout(body, notes=[f"{counts}; if it is a link, set {option}"])
    places: tuple[int, ...] = (0, 1)
    if numbered:
        places = int(wanted["source"] or 1) - 1, int(wanted["target"] or 2) - 1
    elif width > 2:
        places = tuple(n for n in range(width) if any(row.at(n) for row in body))[:2] or places
    if first.fields == ["0", "1"] and "," in first.text and "0" not in _names(body):
        layout.notes.append(
            f"CHECK: line {first.line} was read as a link. If it is the header that pandas writes, "
            "set `columns: ['0', '1']`"
        )
    if not _names(body, places).isdisjoint(first.at(place) for place in places):
        return layout
    if _heads_values(first, body, 0 if numbered else max(places) + 1):
        if numbered:
            return _below(rows, start)
        names = [cell for cell in first.fields if cell]
        likely = [first.at(n - 1) for n in likely_places(body)]
        raise ValueError(
            f"line {first.line} is a header, but which of {some(map(shown, names))} are the source "
            f"and the target? Name them and any weight, in that order, as in `columns: {likely}`"
        )
    if not numbered and not any(map(_is_value, first.fields[max(places) + 1 :])):
        raise _in_doubt(first, body, "a title, a header")
    return layout


def layout_of(table: Table, wanted: Columns) -> Layout:
    names = [column for column in wanted.values() if isinstance(column, str)]
    numbered = all(isinstance(wanted.get(role), int) for role in ("source", "target"))
    if names:
        layout = _by_names(table, names)
        if not layout:
            first = table.rows[0]
            raise ValueError(
                f"no line names the columns {some(map(shown, names))}; "
                f"line {first.line} has {some(map(shown, first.fields))}"
            )
    elif layout := _by_usual_names(table, numbered):
        _refuse_second_header(layout)
    else:
        layout = _without_header(table, wanted, numbered)
    if layout.titles:
        first = layout.titles[0]
        layout.notes.append(
            f"{len(layout.titles)} lines were taken as a title, from line {first.line}: "
            f"{shown(first.text.strip())}"
        )
    return layout
