"""Matrix Market, read by scipy."""

import io
import math
import re

from edgechaos.readers import words
from edgechaos.readers.attributes import with_signed_weights
from edgechaos.readers.contents import Contents, Link, check_declared, shown
from edgechaos.readers.file import File

_BANNER = re.compile(r"\s*%+\s*MatrixMarket\s+matrix\s+(\w+)\s+(\w+)\s+([\w-]+)", re.IGNORECASE)


def _body(text: str, width: int) -> list[str]:
    """Check and return the sizes and entries. scipy would read 0,5 as 0, and skip extra fields."""
    lines: list[str] = []
    for number, line in enumerate(text.splitlines(), 1):
        fields = line.split()
        if not fields or fields[0].startswith("%"):
            continue
        if faulty := [cell for cell in fields if "," in cell or not words.is_number(cell)]:
            raise ValueError(f"line {number}: {shown(faulty[0])} is not a number")
        if lines and len(fields) != width:
            raise ValueError(
                f"line {number} has {len(fields)} numbers, and the banner says {width}"
            )
        if width > 1 and not all(map(str.isdecimal, fields[:2])):
            raise ValueError(f"line {number} does not start with two whole numbers")
        lines.append(" ".join(cell.removeprefix("+") for cell in fields))
    return lines


def read(file: File) -> Contents:
    from scipy.io import mmread
    from scipy.sparse import coo_array

    banner = _BANNER.match(file.text)
    if not banner:
        raise ValueError(
            "line 1 is no banner such as `%%MatrixMarket matrix coordinate real general`"
        )
    storage, kind, symmetry = (word.lower() for word in banner.groups())
    if kind == "complex":
        raise ValueError("line 1 says that the matrix is complex; weights are real numbers")
    lines = _body(file.text, 1 if storage == "array" else 2 if kind == "pattern" else 3)
    sizes = [int(cell) for line in lines[:1] for cell in line.split() if cell.isdecimal()]
    if len(sizes) < 2 or sizes[0] != sizes[1]:
        raise ValueError(f"the matrix must be square, and its size is given as {sizes[:2]}")
    check_declared(sizes[0], file.text)
    declared = sizes[-1] if storage == "coordinate" else math.comb(sizes[0], 2)
    if declared > len(lines) - 1:
        raise ValueError(f"it has {len(lines) - 1} entries, fewer than its size says")
    # The entries stay as they are written, so that `undirected: false` can keep them so.
    undirected = symmetry == "symmetric" and storage == "coordinate"
    head = ["%%MatrixMarket matrix", storage, "pattern" if kind == "pattern" else "real"]
    lines.insert(0, " ".join([*head, "general" if undirected else symmetry]))
    try:
        matrix = coo_array(mmread(io.BytesIO("\n".join([*lines, ""]).encode())))
    except (ValueError, OverflowError, RuntimeError) as error:
        fault = re.sub(r"^Line \d+: ", "", str(error))  # its numbers leave out the comments
        raise ValueError(f"not valid Matrix Market: {fault}") from None
    links = [
        Link(str(row + 1), str(column + 1), undirected=undirected)
        for row, column in zip(matrix.row.tolist(), matrix.col.tolist(), strict=True)
    ]
    if kind != "pattern":
        links = with_signed_weights(links, matrix.data.tolist())
    return Contents(links, [str(n + 1) for n in range(sizes[0])], ends=("row", "column"))
