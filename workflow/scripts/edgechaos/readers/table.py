"""Text as rows of fields: separators, quotes and comments."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from edgechaos.readers.contents import shown
from edgechaos.readers.words import is_number, signs_of

_WORD = re.compile(r""""([^"]*)"|'([^']*)'(?!\S)|(\S+)""")
_LONGEST_RULE = 5_000_000
_QUOTED = re.compile(r'"[^"]*"')
_COMMENT = re.compile(r'\s*"?(#|%|//)')
_OPEN_QUOTE = re.compile(r'(^|[,;\t]) *"[^"]*$')
Line = tuple[int, str]


class Row(NamedTuple):
    line: int
    text: str
    fields: list[str]

    def at(self, place: int) -> str:
        return self.fields[place] if place < len(self.fields) else ""


@dataclass
class Table:
    rows: list[Row]
    comments: list[Row]  # those above the first row, without their marks
    notes: list[str]


def split(line: str, separator: str) -> list[str]:
    """Return the fields of a line, without quotes, padding, or the empty ones at the end."""
    if separator == " ":
        fields = ["".join(groups) for groups in _WORD.findall(line)]
    elif '"' not in line:
        fields = line.split(separator)
    else:
        # Not the csv module, whose limit on a field's length is shared by the whole program.
        pattern = f' *(?:"((?:[^"]|"")*+)")?([^{separator}]*)[{separator}]'
        parts = re.findall(pattern, line + separator)
        fields = [quoted.replace('""', '"') + rest for quoted, rest in parts]
    fields = [field.strip() for field in fields]
    if "'" in line:
        fields = [re.sub(r"^'(.*)'$", r"\1", field) for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _whole_lines(text: str) -> list[Line]:
    """Return the lines that have content. A cell in quotes may go on over several."""
    lines = []
    numbered = enumerate(text.splitlines(), 1)
    for number, line in numbered:
        if line.count('"') % 2 and _OPEN_QUOTE.search(line) and not _COMMENT.match(line):
            parts, closed = [line], False
            for _, more in numbered:
                parts.append(more)
                if more.count('"') % 2:
                    closed = bool(re.match(r'([^"]|"")*+"\s*([,;\t]|$)', more))
                    break
            if not closed:
                raise ValueError(f"line {number} opens a quote that is never closed")
            line = "\n".join(parts)
        if line.strip(' \t,;"\xa0') and not re.fullmatch(r'"?sep=."?[,;\s]*', line):
            lines.append((number, line))
    return lines


def bare(lines: list[Line]) -> list[str]:
    """Drop the quoted text and remarks that could hide which mark separates the fields."""
    unquoted = (_QUOTED.sub("name", line) for _, line in lines)
    return [re.sub(r"\s#\s.*", "", line).strip() for line in unquoted]


def _separator(lines: list[str]) -> str:
    words = [line.split() for line in lines]
    marks = ["\t", ";", ","]
    if all(len(row) == 1 and "|" in row[0] and "-|" not in row[0] for row in words):
        marks.append("|")
    if all(",\t" in line for line in lines):
        marks.remove("\t")
    # With spaces between the columns, a comma may be the decimal mark of a weight.
    commas = ((len(row), word) for row in words for word in row if "," in word)
    if all(width > 2 and is_number(word) and word[-1] != "," for width, word in commas):
        marks.remove(",")

    def fit(mark: str) -> tuple[int, bool]:
        counts = [line.count(mark) for line in lines if mark in line]
        return len(counts), mark == "\t" or len(set(counts)) == 1

    best = max(marks, key=fit)
    having, _ = fit(best)
    if having == len(lines):
        return best
    # Some lines lack the mark. It is part of a name if spaces alone give even columns.
    even = len({len(row) for row in words}) == 1 and len(words[0]) > 1
    loose = any(word != word.strip(best) for row in words for word in row)
    return " " if (even and not loose) or 2 * having < len(lines) else best


def _remark(row: Row, separator: str, width: int, names: set[str]) -> int | None:
    """Find where a remark starts in this row. The # of `clone #1` starts none."""
    masked = _QUOTED.sub(lambda match: "_" * len(match[0]), row.text)
    for mark in re.finditer(r"(?<=\s)#", masked):
        before, after = split(row.text[: mark.start()], separator), row.text[mark.end() :]
        spaced = not after[:1].strip()
        starts_field = separator == " " or masked[: mark.start()].rstrip(" ").endswith(separator)
        if not before:
            continue
        after_quote = row.text[: mark.start()].rstrip().endswith('"')
        after_value = len(before) > 2 and (is_number(before[-1]) or signs_of(before[-1]))
        if starts_field:
            is_remark = spaced or len(before) >= width
        elif len(before) < min(width, len(row.fields)):
            is_remark = False
        elif after_quote or after_value:
            is_remark = True
        elif re.fullmatch(r"\s*\d+\w?\s*", after) or row.at(len(before) - 1) in names:
            is_remark = False
        else:
            wordy = spaced or bool(re.match("[a-z]{3}", after))
            is_remark = wordy or before[-1] in names or len(row.fields) > width
        if is_remark:
            return mark.start()
    return None


def _without_remarks(rows: list[Row], separator: str, width: int, notes: list[str]) -> list[Row]:
    marked = {row.line for row in rows if re.search(r"\s#", row.text)}
    if not marked:
        return rows
    names = {row.fields[0] for row in rows}
    for row in rows:
        names.update(takewhile(lambda name: not re.search(r"\s#", name), row.fields))
    # Cutting `clone #alpha` and `clone #beta` would make one node of two.
    tagged = {row.fields[-1] for row in rows if re.fullmatch(r"[^#]+\s#\w+", row.fields[-1])}
    stems = {name: name.partition("#")[0].strip() for name in tagged}
    sharing = Counter(stem for stem in stems.values() if stem not in names)
    names.update(name for name, stem in stems.items() if sharing[stem] > 1)
    kept, remarks, doubtful = [], [], []
    for row in rows:
        start = _remark(row, separator, width, names) if row.line in marked else None
        if start is not None:
            remarks.append(f"{shown(row.text[start:])} on line {row.line}")
            row = Row(row.line, row.text[:start], split(row.text[:start], separator))
        elif re.search(r'\s#[^\W\d][^"]*$', row.text) and row.fields[-1] not in names:
            doubtful.append(f"{shown(row.fields[-1])} on line {row.line}")
        kept.append(row)
    if doubtful:
        notes.append(f"CHECK: {doubtful[0]} was read whole; a comment needs a space after its #")
    if remarks:
        notes.append(f"{len(remarks)} lines end in a comment, such as {remarks[0]}")
    return kept


def _named_with_marks(marked: list[Row], rows: list[Row], notes: list[str]) -> list[Row]:
    """Return the lines that look like comments, but start with a name such as #a."""
    widths = {len(row.fields) for row in rows}
    tight = [
        row
        for row in marked
        if len(row.fields) > 1
        and (len(row.fields) in widths or not rows)
        and re.match(r"(#|%|//)[^\s#%]", row.fields[0])
    ]
    if not tight:
        return []
    names = {name for row in rows for name in row.fields}
    later = {name for row in tight for name in row.fields[1:]}
    links, doubtful = [], []
    for row in tight:
        first, second = row.fields[:2]
        linked = not names.isdisjoint(row.fields[1:3])
        quoted = row.text.lstrip().startswith('"')
        if first in names or first in later or first[0] == second[:1] or (quoted and linked):
            links.append(row)
        elif linked:
            doubtful.append(row)
    if doubtful:
        notes.append(
            f"CHECK: {len(doubtful)} lines such as line {doubtful[0].line} were taken as comments. "
            f"If {shown(doubtful[0].fields[0])} is a node, put its name in double quotes"
        )
    return links


def content_lines(text: str) -> list[Line]:
    return [line for line in _whole_lines(text) if not _COMMENT.match(line[1])]


def code_lines(text: str) -> list[Line]:
    """Return the lines of a logical model, without any remark at their ends."""
    for number, line in enumerate(text.splitlines(), 1):
        if len(line) > _LONGEST_RULE:
            raise ValueError(f"line {number} has over {_LONGEST_RULE:,} characters, the limit")
    # A # that ends a word begins a remark only if words follow. Or it may be part of a name.
    remark = rf"({_QUOTED.pattern})|(?<!\w)#.*|#\s+(?!(?i:and|or|xor)\b)\w.*"
    lines = ((n, re.sub(remark, r"\1", line).strip()) for n, line in content_lines(text))
    return [line for line in lines if line[1]]


def read_table(text: str, separator: str | None = None, width: int | None = None) -> Table:
    """Split a text into rows. `width` is a row's number of fields before any remark."""
    lines = _whole_lines(text)
    content = [line for line in lines if not _COMMENT.match(line[1])]
    if not lines:
        return Table([], [], [])
    separator = separator or _separator(bare(content or lines))
    rows, marked = list[Row](), list[Row]()
    for number, line in lines:
        (marked if _COMMENT.match(line) else rows).append(Row(number, line, split(line, separator)))
    widths = Counter(len(row.fields) for row in rows if "#" not in row.text)
    width = width or max(widths, key=widths.__getitem__, default=2)
    notes: list[str] = []
    rows = _without_remarks(rows, separator, width, notes)
    rows = sorted(row for row in rows + _named_with_marks(marked, rows, notes) if row.fields)
    comments = []
    for row in marked:
        if rows and row.line < rows[0].line:
            words = re.sub(r'^(\s*"?)[#%/ ]+', r"\1", row.text)
            comments.append(Row(row.line, words, split(words, separator)))
    return Table(rows, comments, notes)
