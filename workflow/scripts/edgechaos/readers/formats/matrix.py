"""An adjacency matrix as a table, with or without the names of its rows and columns."""

import re
from typing import NamedTuple

from edgechaos.readers import words
from edgechaos.readers.attributes import with_signed_weights
from edgechaos.readers.contents import Contents, Link, shown, some
from edgechaos.readers.file import File
from edgechaos.readers.formats.header import MAX_TITLE, ends_in
from edgechaos.readers.table import Row

_SIGNS = {"+": 1.0, "-": -1.0}
_TRUTHS = {"true": 1.0, "false": 0.0}
_MISSING = ("", "-", "na", "nan", "x")  # on the diagonal


class Grid(NamedTuple):
    rows: list[Row]
    row_names: list[str]
    column_names: list[str]
    start: int  # the place in a row of its first entry
    corner: str = ""


def _is_entry(cell: str) -> bool:
    return words.is_number(cell) or cell.lower() in (*_SIGNS, *_TRUTHS, *_MISSING)


def _mostly_entries(rows: list[Row], start: int) -> bool:
    """Say whether most cells are entries, so that one slip does not hide a matrix."""
    cells = [cell for row in rows[:50] for cell in row.fields[start:]]
    return sum(map(_is_entry, cells)) > 0.75 * len(cells)


def _trimmed(rows: list[Row]) -> list[Row]:
    """Drop the empty columns to the left of the table."""
    margin = min(next(n for n, cell in enumerate(row.fields) if cell) for row in rows)
    return [row._replace(fields=row.fields[margin:]) for row in rows] if margin else rows


def _spelled_by_r(name: str) -> str:
    """Undo R's rewriting of a column's name, by which `1 a` becomes X1.a."""
    return re.sub(r"^[xv](?=\d)", "", words.plain(name))


def _labelled(head: Row, rows: list[Row]) -> Grid | None:
    """Find a grid that has the same names above its columns and before its rows."""
    names = [row.fields[0] for row in rows]
    if head.fields[2:] == names and not any(words.is_number(row.at(1)) for row in rows):
        names = [row.at(1) for row in rows]  # each row has a number and then a name
        return Grid(rows, names, names, 2)
    if len(head.fields) - len(names) not in (0, 1) or len(names) < 2:
        return None
    columns = head.fields[-len(names) :]
    corner = head.fields[0] if len(head.fields) > len(names) else ""
    if max(len(row.fields) for row in rows) == len(names) and all(map(words.is_number, names)):
        return None  # the first column holds entries
    if words.is_number(corner):
        return None
    if sorted(columns) == sorted(names):
        return Grid(rows, names, columns, 1, corner)
    if list(map(_spelled_by_r, columns)) == list(map(_spelled_by_r, names)):
        return Grid(rows, names, names, 1, corner)
    return None


def _square(rows: list[Row]) -> Grid | None:
    head, *body = rows
    if grid := _labelled(head, body):
        return grid
    widths = {len(row.fields) for row in rows}
    numbers = [str(n) for n in range(1, len(rows) + 1)]
    from_pandas = head.fields == [str(n) for n in range(len(body))]
    named = not any(map(words.is_number, head.fields))
    if widths == {len(body)} and (named or from_pandas) and all(head.fields):
        return Grid(body, head.fields, head.fields, 0)
    if widths == {len(rows)} and _mostly_entries([head], 0):
        return Grid(rows, numbers, numbers, 0)
    names = [row.fields[0] for row in rows]
    labelled = not any(map(words.is_number, names)) and _mostly_entries([head], 1)
    if widths == {len(rows) + 1} and labelled:
        return Grid(rows, names, names, 1)
    return None


def _oblong(rows: list[Row]) -> Grid | None:
    """Find a grid whose rows and columns have different names, such as regulators and genes."""
    head, *body = rows
    if not body or len(head.fields) < 2:
        return None
    has_corner = max(len(row.fields) for row in body) <= len(head.fields)
    corner, columns = (head.fields[0], head.fields[1:]) if has_corner else ("", head.fields)
    names = [row.fields[0] for row in body]
    if corner and all(map(words.is_number, [corner, *columns])):
        return None
    return Grid(body, names, columns, 1, corner)


def _is_title(row: Row, last: Row) -> bool:
    if len(row.fields) == len(last.fields) or (len(row.fields) == 2 and ends_in(row.fields)):
        return False
    return len(row.fields) == 1 or not _mostly_entries([row], 0)


def _find(file: File) -> tuple[Grid | None, list[Row]]:
    """Return the square matrix, if there is one, and the titles above it."""
    rows = file.table.rows
    for start in range(min(MAX_TITLE, len(rows) - 1)):
        grid = _square(_trimmed(rows[start:]))
        if grid and _mostly_entries(grid.rows, grid.start):
            return grid, rows[:start]
        if not _is_title(rows[start], rows[-1]):
            break
    return None, []


def _is_oblong(rows: list[Row]) -> bool:
    head, *body = rows
    names = [row.fields[0] for row in body]
    if head.fields[0] and (len(head.fields) <= 3 or any(map(words.is_number, head.fields[1:]))):
        return False
    entries = all(_is_entry(cell) for row in body[:50] for cell in row.fields[1:])
    return entries and len(set(names)) == len(names)


def _heads_links(fields: list[str]) -> bool:
    """Say whether the fields head an edge list, and are not nodes such as V1, V2, V3."""
    ends = ends_in(fields)
    serial = len(fields) > 2 and len({re.sub(r"\d+$", "", name) for name in fields}) == 1
    return bool(ends) and not serial and not {"i", "j", "k"} <= set(map(str.lower, fields))


def recognises(file: File) -> bool:
    rows = file.table.rows
    if file.options.columns or len(rows) < 2:
        return False
    grid, titles = _find(file)
    head = rows[len(titles)]
    has_head = grid is not None and grid.rows[0].line != head.line
    if grid and has_head and grid.start:
        return True
    if any(_heads_links(row.fields) for row in [head, *file.table.comments]):
        return False
    if grid is None:
        if not ends_in(head.fields) and _is_oblong(_trimmed(rows)) and head.fields[1:2] != ["0"]:
            raise ValueError(
                f"line {head.line} may head a matrix, but its names differ from those of the rows. "
                "If each entry is a link from its row to its column, set `format: matrix`. If "
                "each line is a link, name its source and target in `columns`"
            )
        return False
    size, cells = len(grid.rows), [row.fields for row in grid.rows]
    counting = [str(n) for n in range(size)]
    if not has_head and head.fields == counting == [row[0] for row in cells] and size > 3:
        raise ValueError(
            f"line {head.line} may number the columns of a matrix. If so, empty its first cell. "
            "If it is a row of entries, set `format: matrix`"
        )
    # A short list of links between numbered nodes can be square by chance.
    gapless = all(words.number(cell) for row in cells for cell in row[2:])
    like_links = gapless and all(cell.isdecimal() for row in cells for cell in row[:2])
    if size + grid.start > 3 and not (like_links and size < 6):
        return True
    if not all(words.is_number(cell) for row in cells for cell in row):
        return False
    if has_head and (size == 2 or head.fields == counting):
        return False
    as_links = "`format: edges`"
    if has_head or size > 3:
        as_links = f"`columns: {head.fields[:3] if has_head else [1, 2, 3]}`"
    raise ValueError(
        f"line {head.line} may start a matrix or a list of links; "
        f"set `format: matrix` or {as_links}"
    )


def _entries(grid: Grid) -> tuple[list[Link], list[float | None]]:
    of_signs = any("+" in row.fields[grid.start :] for row in grid.rows)
    symbols = _TRUTHS | _SIGNS if of_signs else _TRUTHS
    links, weights = [], list[float | None]()
    for row, source in zip(grid.rows, grid.row_names, strict=True):
        cells = row.fields[grid.start :]
        missing = len(grid.column_names) - len(cells)
        # Cells that are empty still have their separators.
        if missing < 0 or (missing and not re.search(r'[,;\t][ "]*$', row.text)):
            raise ValueError(
                f"line {row.line} has {len(cells)} entries, for {len(grid.column_names)} columns"
            )
        for target, cell in zip(grid.column_names, cells, strict=False):
            if cell in ("", "0"):
                continue
            weight = symbols.get(cell.lower(), words.number(cell))
            if weight is None and not (source == target and cell.lower() in _MISSING):
                raise ValueError(
                    f"line {row.line}: {shown(cell)}, in the column of {target}, is not a number"
                )
            if weight:
                links.append(Link(source, target))
                weights.append(weight)
    return links, weights


def _columns_act(corner: str) -> bool:
    """Say whether the corner makes the columns the sources, as `to\\from` does."""
    acting, affected = "(regulator|source|from|pre|tf)", "(target|to|post)"
    pattern = rf"col\w*\W+{acting}|rows?\W+{affected}|^{affected}s?\s*[\\/]\s*{acting}|^targets?$"
    return bool(re.search(pattern, corner.lower()))


def read(file: File) -> Contents:
    if not file.table.rows:
        return Contents([])
    grid, titles = _find(file)
    rows, notes = _trimmed(file.table.rows), list(file.table.notes)
    grid = grid or _square(rows) or _oblong(rows)
    if grid is None:
        raise ValueError(
            f"line {rows[0].line} starts {len(rows)} rows of up to "
            f"{max(len(row.fields) for row in rows)} columns; a matrix without names must be square"
        )
    for names in (grid.row_names, grid.column_names):
        if len(set(names) - {""}) < len(names):
            faulty = [name for n, name in enumerate(names) if not name or name in names[:n]]
            raise ValueError(f"each row and column needs its own name: {some(map(shown, faulty))}")
    if titles:
        notes.append(f"{len(titles)} lines were taken as a title, from line {titles[0].line}")
    links, weights = _entries(grid)
    links = with_signed_weights(links, weights)
    place = {name: n for n, name in enumerate(grid.row_names)}
    if file.says_undirected(file.table.comments + titles, notes):
        links = [link._replace(undirected=True) for link in links]
    elif set(grid.column_names) == place.keys() and file.options.undirected is None:
        sides = {place[x.source] < place[x.target] for x in links if x.source != x.target}
        if len(sides) == 1:
            notes.append(
                "CHECK: the matrix is a triangle. If it is half of a symmetric one, set "
                "`undirected: true`"
            )
    contents = Contents(links, [*grid.row_names, *grid.column_names], notes, ("row", "column"))
    if _columns_act(grid.corner):
        contents.links, contents.ends = [link.reversed() for link in links], ("column", "row")
        notes.append(f"the corner, {shown(grid.corner)}, says that the columns act on the rows")
    return contents
