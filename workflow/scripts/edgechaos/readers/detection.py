"""Which format a text has: by its first words, its file's suffix, or else its shape."""

import re

from edgechaos.readers.file import GINSIM, File
from edgechaos.readers.formats import arrows, boolean, matrix, roles, sif

_EXPORT = "export it as GraphML, or as an edge list"
_MABOSS = "a MaBoSS model; write each node's `logic` as a line `node, rule` of a .bnet file"
_COMMENTS = r"(?:\s*+(?:[#%]|//)[^\r\n]*+)*+\s*"
_REMARKS = r"(?:#.*\n|[ \t\r]*\n){0,50}?"
_NEET = (
    "a truth table of Neet; write each node as a line `node, rule` of a .bnet file, with one term "
    "for each row"
)
_STARTS = {
    r"\s*%+\s*MatrixMarket": "mtx",
    _COMMENTS + r"\*(network|vertices)\b": "pajek",
    _COMMENTS + r'(\w+\s+("[^"]*"|[\d.]+)\s+){0,5}graph\s*\[': "gml",
}
_SUFFIXES = {".sif": "sif", ".bnet": "boolean", ".gml": "gml", ".mtx": "mtx"}
_SUFFIXES |= dict.fromkeys(roles.RACIPE_SUFFIXES, "topo")
_OTHER_XML = {
    "gexf": f"GEXF; {_EXPORT}",
    "graph": f"XGMML; {_EXPORT}",
    "pathway": f"a KEGG or WikiPathways pathway; {_EXPORT}",
    "rdf": "BioPAX or other RDF; export it as SIF",
    "sbgn": "SBGN; export it as SBML-qual or SIF",
    "gxl": GINSIM,
    "workbook": "an Excel workbook; save the links as CSV",
    "html": "a web page; download the file that it shows",
}
_OTHER_STARTS = {
    r'\s*(\{\s*["}]|\[\s*[\[{])': f"JSON; {_EXPORT}",
    _COMMENTS + r'(strict\s+)?(di)?graph\s*("[^"]*"|\w+)?\s*\{': f"Graphviz's DOT; {_EXPORT}",
    _COMMENTS + r"(/\*(?s:.*?)\*/\s*)?node\s+\w+\s*\{(?!\s*['}])": _MABOSS,
    _COMMENTS + r"(\$\w+|\w+\.istate)\s*=.*;": _MABOSS,  # its .cfg
    r"\s*dl[\s,]+n[rcm]?\s*=": "UCINET's DL; export it for Pajek",
    r"\s*nodedef>": f"GDF; {_EXPORT}",
    _COMMENTS + r"LEDA\.GRAPH": f"a LEDA graph; {_EXPORT}",
    r"(c\b.*\n)*+p (edge|sp|max|col) \d": f"a DIMACS graph; {_EXPORT}",
    _REMARKS + r"##.*\n" + _REMARKS + r"#\s*\S+\s*\(.*\)\s*\n[01][01 \t\r]*(\n|$)": _NEET,
    r"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}
_OTHER_SUFFIXES = {
    ".tgf": f"Trivial Graph Format; {_EXPORT}",
    ".adjlist": "an adjacency list; write one link a line",
    ".gmt": "a list of gene sets (GMT); write one link a line",
    ".bnd": _MABOSS,
    ".dot": f"Graphviz's DOT; {_EXPORT}",
}


def _of_xml(text: str) -> str | None:
    root = re.match(
        r"(?:\s*+(?:<!--.*?-->|<[?!][^>]*>))*+\s*<(?:\w+:)?(\w+)[\s>/]", text, re.DOTALL
    )
    if not root:
        return None
    tag = root[1].lower()
    if tag in ("graphml", "sbml"):
        return tag
    if tag in _OTHER_XML:
        raise ValueError(f"it is {_OTHER_XML[tag]}")
    if "</" in text or "/>" in text:
        raise ValueError(f"it is XML of the kind <{root[1]}>; {_EXPORT}")
    return None


def _dialect(file: File) -> str | None:
    """Name the format of a Boolean model that is not a node and its rule on each line."""
    if file.suffix == ".cnet" or re.match(_COMMENTS + r"\.v\s+\d", file.text):
        return "cnet"
    if arrows.is_aeon(file):
        return "aeon"
    return "boolsim" if arrows.is_boolsim(file) else None


def format_of(file: File) -> str:
    """Return the format that the user gave, or else the likely one. Others are refused by name."""
    format = file.options.format or _guess(file)
    return (_dialect(file) or format) if format == "boolean" else format


def _guess(file: File) -> str:
    if found := _of_xml(file.text):
        return found
    for pattern, format in _STARTS.items():
        if re.match(pattern, file.text, re.IGNORECASE):
            return format
    for pattern, what in _OTHER_STARTS.items():
        if re.match(pattern, file.text, re.IGNORECASE):
            raise ValueError(f"it is {what}")
    if file.suffix in _OTHER_SUFFIXES:
        raise ValueError(f"it is {_OTHER_SUFFIXES[file.suffix]}")
    if file.suffix == ".sif" and arrows.is_boolsim(file):
        return "boolean"
    if file.suffix in _SUFFIXES:
        return _SUFFIXES[file.suffix]
    if _dialect(file):
        return "boolean"
    for format, module in (("boolean", boolean), ("matrix", matrix), ("sif", sif)):
        if module.recognises(file):
            return format
    return "edges"
