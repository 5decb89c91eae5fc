"""Do the pages of a Parquet file match their checksums? pyarrow tells only by decoding them all.

A file is "PAR1", its pages, the footer, the footer's length in four bytes, and "PAR1" again. A page
is a header, which is a struct in Thrift's compact encoding, and then data whose CRC-32 it holds.
"""

import zlib

_MAGIC = b"PAR1"
_DATA_SIZE, _CHECKSUM = 3, 4  # the numbers of these fields in a page's header
# Thrift's types, as far as a page's header has them
_END, _TRUE, _FALSE, _INT32, _INT64, _BYTES, _STRUCT = 0, 1, 2, 5, 6, 8, 12


def _varint(content: bytes, at: int) -> tuple[int, int]:
    """A number in seven bits a byte, lowest first, and the place after it."""
    value = shift = 0
    while (byte := content[at]) >= 128:
        value |= (byte - 128) << shift
        shift += 7
        at += 1
    return value | byte << shift, at + 1


def _struct(content: bytes, at: int) -> tuple[dict[int, int], int]:
    """Its integer fields by their numbers, and the place after it."""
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


def are_sound(content: bytes) -> bool:
    """False means damage, or a layout that this does not know."""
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
