"""An adjacency matrix as a table, with or without the names of its rows and columns."""

import re
from typing import NamedTuple

from edgechaos.wiring import words
from edgechaos.wiring.attributes import with_signed_weights
from edgechaos.wiring.file import File
from edgechaos.wiring.formats.header import MAX_TITLE, ends_in
from edgechaos.wiring.links import Contents, Link, shown, some
from edgechaos.wiring.table import Row

_SIGNS = {"+": 1.0, "-": -1.0}
_MISSING = ("", "-", "na", "nan", "x")  # on the diagonal


class Grid(NamedTuple):
    rows: list[Row]
    row_names: list[str]
    column_names: list[str]
    start: int  # the place in a row of its first entry
    corner: str = ""


def _is_entry(cell: str) -> bool:
    return words.is_number(cell) or cell in _SIGNS or cell.lower() in _MISSING


def _mostly_entries(rows: list[Row], start: int) -> bool:
    """One slip must not hide that the table is a matrix."""
    cells = [cell for row in rows[:50] for cell in row.fields[start:]]
    return sum(map(_is_entry, cells)) > 0.75 * len(cells)


def _trimmed(rows: list[Row]) -> list[Row]:
    """Without the empty columns to the left of the table."""
    margin = min(next(n for n, cell in enumerate(row.fields) if cell) for row in rows)
    return [row._replace(fields=row.fields[margin:]) for row in rows] if margin else rows


def _spelled_by_r(name: str) -> str:
    """R rewrites the names of columns: `1 a` becomes X1.a."""
    return re.sub(r"^[xv](?=\d)", "", words.plain(name))


def _labelled(head: Row, rows: list[Row]) -> Grid | None:
    """With the same names above the columns and before the rows."""
    names = [row.fields[0] for row in rows]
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
    if widths == {len(rows) + 1} and not any(map(words.is_number, names)):
        return Grid(rows, names, names, 1)
    return None


def _oblong(rows: list[Row]) -> Grid | None:
    """With other names for its rows than for its columns, such as regulators and genes."""
    head, *body = rows
    if not body or len(head.fields) < 2:
        return None
    has_corner = max(len(row.fields) for row in body) <= len(head.fields)
    corner, columns = (head.fields[0], head.fields[1:]) if has_corner else ("", head.fields)
    names = [row.fields[0] for row in body]
    if corner and all(map(words.is_number, [corner, *columns])):
        return None
    return Grid(body, names, columns, 1, corner)


def _find(file: File) -> tuple[Grid | None, list[Row]]:
    """The square matrix, if there is one, and the titles above it."""
    rows = file.table.rows
    for start in range(min(MAX_TITLE, len(rows) - 1)):
        grid = _square(_trimmed(rows[start:]))
        if grid and _mostly_entries(grid.rows, grid.start):
            return grid, rows[:start]
        if len(rows[start].fields) == len(rows[-1].fields) or _mostly_entries([rows[start]], 0):
            break
    return None, []


def recognises(file: File) -> bool:
    rows = file.table.rows
    if file.options.columns or len(rows) < 2:
        return False
    grid, titles = _find(file)
    head = rows[len(titles)]
    fully_named = grid is not None and grid.start == 1 and grid.rows[0].line != head.line
    if fully_named:
        return True
    if any(ends_in(row.fields) for row in [head, *file.table.comments]):
        wide = grid is not None and len(grid.rows) > 3
        return wide and len({re.sub(r"\d+$", "", name) for name in head.fields}) == 1
    if grid is None:
        if len(head.fields) > 3 and _is_oblong(_trimmed(rows)):
            raise ValueError(
                f"line {head.line} may head a matrix, but its names differ from those of the rows. "
                "If each entry is a link from its row to its column, set `format: matrix`. If "
                "each line is a link, name its source and target in `columns`"
            )
        return False
    if len(grid.rows) + grid.start > 3:
        return True
    if grid.start or grid.rows[0].line != head.line:
        return False
    raise ValueError(
        f"line {head.line} may start a matrix or a list of links; set `format: matrix` or "
        "`format: edges`"
    )


def _is_oblong(rows: list[Row]) -> bool:
    head, *body = rows
    names = [row.fields[0] for row in body]
    if any(map(words.is_number, head.fields[1:])) and head.fields[0]:
        return False
    entries = all(_is_entry(cell) for row in body[:50] for cell in row.fields[1:])
    return entries and len(set(names)) == len(names)


def _entries(grid: Grid) -> tuple[list[Link], list[float | None]]:
    of_signs = any("+" in row.fields[grid.start :] for row in grid.rows)
    links, weights = [], list[float | None]()
    for row, source in zip(grid.rows, grid.row_names, strict=True):
        cells = row.fields[grid.start :]
        if len(cells) > len(grid.column_names):
            raise ValueError(
                f"line {row.line} has {len(cells)} entries, for {len(grid.column_names)} columns"
            )
        # Cells that are empty still have their separators.
        if len(cells) < len(grid.column_names) and not re.search(r"[,;\t]\W*$", row.text):
            raise ValueError(
                f"line {row.line} has {len(cells)} entries, for {len(grid.column_names)} columns"
            )
        for target, cell in zip(grid.column_names, cells, strict=False):
            if cell in ("", "0"):
                continue
            weight = _SIGNS[cell] if of_signs and cell in _SIGNS else words.number(cell)
            if weight is None and not (source == target and cell.lower() in _MISSING):
                raise ValueError(
                    f"line {row.line}: {shown(cell)}, in the column of {target}, is not a number"
                )
            if weight:
                links.append(Link(source, target))
                weights.append(weight)
    return links, weights


def _columns_act(corner: str) -> bool:
    """Does the corner say so, as with `cols regulators/rows targets` or `to\\from`?"""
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
