"""A file that is being read: its text, or else the name of what it is instead."""

import bz2
import codecs
import gzip
import lzma
import re
import unicodedata
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from xml.etree import ElementTree

from edgechaos.config.wiring_file import Options
from edgechaos.readers.table import Row, Table, read_table

_PACKED: dict[bytes, Callable[[bytes], bytes]] = {
    rb"\x1f\x8b": gzip.decompress,
    rb"BZh[1-9]1AY": bz2.decompress,
    rb"\xfd7zXZ": lzma.decompress,
}
GINSIM = "a GINsim model; in GINsim, export it as SBML-qual"
_AS_CSV = "save the links as CSV"
_BINARY = {
    rb"PK\x03\x04.*xl/workbook": f"an Excel workbook; {_AS_CSV}",
    rb"PK\x03\x04.*opendocument\.spreadsheet": f"an OpenDocument workbook; {_AS_CSV}",
    rb"PK\x03\x04.*word/document": f"a Word document; {_AS_CSV}",
    rb"PK\x03\x04.*CytoscapeSession": "a Cytoscape session; export the network as GraphML or SIF",
    rb"PK\x03\x04.*regulatoryGraph\.ginml": GINSIM,
    rb"PK\x03\x04.*\.npy": f"a NumPy archive; {_AS_CSV}",
    rb"PK\x03\x04": "a zip archive; unpack it",
    rb".{257}ustar": "a tar archive; unpack it",
    rb"\xd0\xcf\x11\xe0": f"an Excel workbook, or another Office file; {_AS_CSV}",
    rb"%PDF-": f"a PDF document; {_AS_CSV}",
    rb"\{\\rtf": "rich text (RTF); save it as plain text",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": f"a picture; {_AS_CSV}",
    rb"PAR1\x15": f"a Parquet table; {_AS_CSV}",
    rb"ARROW1\0": f"a Feather table; {_AS_CSV}",
    rb"\x89HDF": f"an HDF5 file; {_AS_CSV}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file; {_AS_CSV}",
    rb"\x93NUMPY": "a NumPy array; save it with numpy.savetxt",
    rb"\x80[\x02-\x05]": f"a Python pickle; {_AS_CSV}",
    rb"RD[AX][23]\n|X\n\0\0": "an R data file; save the links with write.csv",
    rb"SQLite format 3": f"an SQLite database; {_AS_CSV}",
}


def _unpacked(raw: bytes) -> bytes:
    for start, decompress in _PACKED.items():
        if re.match(start, raw):
            try:
                return decompress(raw)
            except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(f"it is compressed, and cannot be unpacked: {error}") from None
    return raw


def _encoding(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in raw[:2]:
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return "utf-8"


def _legacy(raw: bytes, line: int) -> tuple[str, str]:
    """Return the text of a file that is not UTF-8, and a note."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", raw, re.IGNORECASE)
    encoding = declared[1].decode() if declared else "Windows-1252"
    # In a file of two encodings, one name would become two nodes.
    for other in raw.splitlines():
        if not other.isascii() and "\ufffd" not in other.decode(errors="replace"):
            raise ValueError(f"line {line} is not UTF-8, as other lines are; save it all as UTF-8")
    try:
        text = raw.decode(encoding)
    except (UnicodeDecodeError, LookupError):
        raise ValueError(f"line {line} is not UTF-8 or {encoding}; save it as UTF-8") from None
    example = next((word for word in re.split(r"[\s,;]", text) if not word.isascii()), "")
    return text, f"line {line} is not UTF-8, so the file was read as {encoding}: {example[:60]!r}"


def decode(raw: bytes) -> tuple[str, list[str]]:
    """Return the file's text, and a note if its encoding was a guess."""
    raw, notes = _unpacked(raw), []
    for pattern, what in _BINARY.items():
        if re.match(pattern, raw, re.DOTALL):
            raise ValueError(f"it is {what}")
    encoding = _encoding(raw)
    not_text = ValueError(f"it is not text; {_AS_CSV}")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or b"\0" in raw:
            raise not_text from None
        line = raw.count(b"\n", 0, error.start) + 1
        text, note = _legacy(raw.removeprefix(codecs.BOM_UTF8), line)
        notes.append(note)
    if "\0" in text:
        raise not_text
    text = unicodedata.normalize("NFC", text).replace("−", "-").replace("\ufeff", "")
    return text.removesuffix("\x1a"), notes  # DOS ends a file with Ctrl-Z


@dataclass
class File:
    text: str
    suffix: str  # in lower case, and without that of any compression
    options: Options

    @cached_property
    def table(self) -> Table:
        return read_table(self.text)

    def as_xml(self, format: str) -> ElementTree.Element:
        text = self.text
        if declared := re.match(r"\s*<\?xml.*?\?>", text, re.DOTALL):
            # It is decoded already. The lines keep their numbers.
            text = "\n" * declared[0].count("\n") + text[declared.end() :]
        try:
            return ElementTree.fromstring(text)
        except ElementTree.ParseError as error:
            raise ValueError(f"not valid {format}: {error}") from None

    def says_undirected(self, above: list[Row], notes: list[str]) -> bool:
        """Say whether these comments or titles call the links undirected."""
        if self.options.undirected is not None:
            return False
        word = r"(un|non)-?directed"
        denial = rf"\b(not|no|never)( an?)? {word}|{word}\W+(false|no|0)\b"
        claim = rf"\b{word}\b|\bnot directed|\bdirected\W+(false|no|0)\b|^sym\s"  # sym is KONECT's
        texts = {row.line: re.sub(denial, "directed", row.text.lower()) for row in above}
        lines = [line for line, text in texts.items() if re.search(claim, text)]
        if not lines:
            return False
        if any(re.search(r"\bdirected\b", re.sub(claim, "", text)) for text in texts.values()):
            raise ValueError(
                f"line {lines[0]} speaks of undirected links, and the file of directed ones too; "
                "set `undirected: true` or `undirected: false`"
            )
        notes.append(
            f"line {lines[0]} says that the network is undirected; `undirected: false` overrules it"
        )
        return True
