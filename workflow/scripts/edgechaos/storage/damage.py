"""Checks the bytes of a stored file against the checksums that its format holds.

Every start of Snakemake checks every file. pyarrow checks a table only by decoding it, which takes
three times as long, so its pages are walked here. A Parquet file is "PAR1", its pages, the footer,
the footer's length in four bytes, and "PAR1" again. A page is a header, which is a struct in
Thrift's compact encoding, and then data whose CRC-32 the header holds.
"""

import re
import zlib

ENDINGS = {".png": b"IEND\xaeB`\x82", ".pdf": b"%%EOF\n", ".html": b"</table>\n"}
_MAGIC = b"PAR1"
_DATA_SIZE, _CHECKSUM = 3, 4  # the numbers of these fields in a page's header
# Thrift's types, as far as a page's header has them
_END, _TRUE, _FALSE, _INT32, _INT64, _BYTES, _STRUCT = 0, 1, 2, 5, 6, 8, 12


def _varint(content: bytes, at: int) -> tuple[int, int]:
    """Read a number of seven bits a byte, lowest first. Also return the place after it."""
    value = shift = 0
    while (byte := content[at]) >= 128:
        value |= (byte - 128) << shift
        shift += 7
        at += 1
    return value | byte << shift, at + 1


def _struct(content: bytes, at: int) -> tuple[dict[int, int], int]:
    """Read a struct's integer fields, by their numbers. Also return the place after it."""
    integers, field = {}, 0
    while (byte := content[at]) != _END:
        step, kind = divmod(byte, 16)
        field += step
        at += 1
        if kind in (_INT32, _INT64):
            zigzag, at = _varint(content, at)  # 0, −1, 1, −2, … are 0, 1, 2, 3, …
            integers[field] = (zigzag >> 1) ^ -(zigzag & 1)
        elif kind == _BYTES:
            length, at = _varint(content, at)
            at += length
        elif kind == _STRUCT:
            _, at = _struct(content, at)
        elif kind not in (_TRUE, _FALSE):
            raise ValueError(f"no page's header has a field of type {kind}")
    return integers, at + 1


def pages_are_sound(content: bytes) -> bool:
    """Tell whether a table's pages match their checksums. An unknown layout gives False."""
    footer = len(content) - 8 - int.from_bytes(content[-8:-4], "little")
    data, at = memoryview(content), len(_MAGIC)
    try:
        while at < footer:
            header, start = _struct(content, at)
            at = start + header[_DATA_SIZE]
            if at < start or zlib.crc32(data[start:at]) != header[_CHECKSUM] % 2**32:
                return False
    except (LookupError, ValueError, RecursionError):
        return False
    return at == footer


def check_picture_or_page(suffix: str, content: bytes) -> None:
    """Raise ValueError or zlib.error if a PNG, PDF or HTML file is cut short or damaged."""
    if not content.endswith(ENDINGS[suffix]):
        raise ValueError("its end is missing")
    at = 8  # a PNG's chunks begin here. Each is a length, a name with the data, and their CRC-32
    while suffix == ".png" and at < len(content):
        end = at + 8 + int.from_bytes(content[at : at + 4])
        if zlib.crc32(content[at + 4 : end]).to_bytes(4) != content[end : end + 4]:
            raise ValueError("a chunk does not match its checksum")
        at = end + 4
    if suffix == ".pdf":  # what is drawn lies in compressed streams, which end in checksums
        for stream in re.findall(rb"(?s)/FlateDecode.*?>>\nstream\n(.*?)\nendstream", content):
            zlib.decompress(stream)
