"""Read a network file of any format into one kind of graph."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from edgechaos import logic
from edgechaos.config.wiring_file import Options
from edgechaos.readers import logical, words
from edgechaos.readers.contents import Contents, as_graph, shown, some, warn_of
from edgechaos.readers.detection import format_of
from edgechaos.readers.file import File, decode
from edgechaos.readers.formats import (
    arrows,
    boolean,
    cnet,
    edges,
    gml,
    graphml,
    matrix,
    mtx,
    pajek,
    sbml,
    sif,
)

if TYPE_CHECKING:
    import networkx as nx

_READERS: dict[str, tuple[str, Callable[[File], Contents]]] = {
    "edges": ("an edge list", edges.read),
    "topo": ("a RACIPE topology", edges.read),
    "sif": ("SIF", sif.read),
    "boolean": ("Boolean rules", boolean.read),
    "boolsim": ("the rules of boolSim or CIF", arrows.read_boolsim),
    "aeon": ("an AEON model", arrows.read_aeon),
    "cnet": ("truth tables", cnet.read),
    "sbml": ("SBML-qual", sbml.read),
    "matrix": ("a matrix", matrix.read),
    "mtx": ("a Matrix Market file", mtx.read),
    "graphml": ("GraphML", graphml.read),
    "gml": ("GML", gml.read),
    "pajek": ("a Pajek network", pajek.read),
}
_WITH_COLUMNS = ("edges", "topo", "graphml", "gml")
# What a spreadsheet or a program leaves in place of a name: SEPT2 becomes 2-Sep.
_NO_NAME = re.compile(r"NA|NaN|nan|None|NULL|#N/A|#\w+[!?]|-|\d\d?-(Mar|Sep|Oct|Dec)")


def _options(**given: Any) -> Options:
    try:
        return Options(**given)
    except ValidationError as error:
        fault = error.errors()[0]
        message = fault["msg"].removeprefix("Value error, ")
        raise ValueError(f"{fault['loc'][0]}: {message}") from None


def _suffix(path: Path) -> str:
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower()).removesuffix(".txt")).suffix


def _merge_cases(contents: Contents) -> None:
    """Keep the first in the alphabet of each name's spellings, whatever the order of the rows."""
    first = {name.casefold(): name for name in sorted(contents.names, reverse=True)}
    kept = {name: first[name.casefold()] for name in contents.names}
    contents.nodes = [kept[name] for name in contents.nodes]
    contents.links = [
        link._replace(source=kept[link.source], target=kept[link.target]) for link in contents.links
    ]
    contents.rules = [(kept[node], logic.substitute(rule, kept)) for node, rule in contents.rules]
    if merged := sorted(kept.keys() - set(kept.values())):
        contents.notes.append(f"{len(merged)} names joined one in another case: {some(merged)}")


def _keep_strong(contents: Contents, min_weight: float) -> None:
    sizes = [link.weight for link in contents.links if link.weight is not None]
    if len(sizes) < len(contents.links):
        raise ValueError(
            f"min_weight needs weights, and {len(contents.links) - len(sizes)} links have none; "
            "`columns` can name their column"
        )
    if min_weight > (largest := max(sizes, default=0)):
        raise ValueError(f"min_weight leaves no links; the largest weight is {largest:g}")
    contents.nodes += [name for link in contents.links for name in (link.source, link.target)]
    contents.links = [
        x for x, size in zip(contents.links, sizes, strict=True) if size >= min_weight
    ]
    weak = len(sizes) - len(contents.links)
    contents.notes.append(f"{weak} links with a weight below {min_weight:g} were left out")


def _apply(options: Options, contents: Contents) -> None:
    if contents.rules and (options.transpose or options.undirected):
        contents.rules = []
        contents.notes.append(logical.not_kept("an option changes the direction of the links"))
    if options.min_weight is not None:
        _keep_strong(contents, options.min_weight)
    if options.undirected is not None:
        contents.links = [link._replace(undirected=options.undirected) for link in contents.links]
    if options.transpose:
        contents.links = [link.reversed() for link in contents.links]
        contents.ends = contents.ends[1], contents.ends[0]


def _direction(graph: "nx.DiGraph", contents: Contents, transposed: bool) -> str:
    """Say which way the links run, with an example by which the user can tell if it is right."""
    told = f"links run from {contents.ends[0]} to {contents.ends[1]}"
    for link in contents.links:
        if link.weight != 0 and not graph.has_edge(link.target, link.source):
            told += f", so {shown(link.source)} acts on {shown(link.target)}"
            option = "as `transpose` asks" if transposed else "`transpose: true` reverses them"
            return told if contents.rules else f"{told} ({option})"
    return f"{told}, and each has its reverse"


def _doubts(graph: "nx.DiGraph", options: Options) -> list[str]:
    """Note what is read as it stands, but is often not what was meant."""
    notes = []
    bare = {n: re.sub(r"\W", "", unicodedata.normalize("NFKC", n)).casefold() or n for n in graph}
    spellings = Counter(bare.values())
    alike = [name for name in graph if spellings[bare[name]] > 1]
    if alike:
        alike.sort(key=lambda name: (bare[name], name))
        note = f"CHECK: these names look alike, but are different nodes: {some(alike)}"
        if len({name.casefold() for name in alike}) < len(alike):
            note += ". `ignore_case: true` joins those that differ only in case"
        notes.append(note)
    if odd := sorted(filter(_NO_NAME.fullmatch, graph)):
        notes.append(f"CHECK: these were read as nodes, but may be gaps or dates: {some(odd)}")
    notes += words.logic_in_names(set(graph))
    pairs = [(s, t, weight) for s, t, weight in graph.edges(data="weight") if s != t]
    sources, weights = {s for s, _, _ in pairs}, {weight for _, _, weight in pairs}
    complete = len(graph) > 3 and len(pairs) >= 0.9 * len(sources) * (len(graph) - 1)
    if complete and len(sources) > 1 and len(weights) > 1 and options.min_weight is None:
        notes.append("CHECK: nearly every pair is linked; `min_weight` keeps the strong links only")
    return notes


def _refuse_early(file: File, most_links: int) -> None:
    """Refuse a long list of links from its first part, since reading it all may take minutes."""
    *first, rest = file.text.split("\n", most_links + most_links // 10)
    if not first or len(rest) < len(file.text) // 2:
        return
    part, pairs = File("\n".join(first), file.suffix, file.options), set()
    with suppress(ValueError):  # the whole file decides what is wrong with it
        if (format := format_of(part)) in ("edges", "topo", "sif"):
            contents = _READERS[format][1](part)
            _apply(file.options, contents)
            pairs = {link[:2] for link in contents.links if link.weight != 0}
    if sum(source != target for source, target in pairs) > most_links:
        raise ValueError(
            f"the network has more than {most_links:,} links, which is the limit; keep the strong "
            "links with min_weight, or take a part of it"
        )


def read_file(
    path: str | os.PathLike[str], options: Options, most_links: int | None = None
) -> "nx.DiGraph":
    """Read a file as `read_network` does, but leave the notes for the caller to show."""
    text, notes = decode(Path(path).read_bytes())
    file = File(text, _suffix(Path(path)), options)
    if most_links and not options.ignore_case:
        _refuse_early(file, most_links)
    format = format_of(file)
    title, read = _READERS[format]
    if options.columns and format not in _WITH_COLUMNS:
        raise ValueError(f"it is {title}, without columns to choose; or else set `format: edges`")
    contents = read(file)
    if options.ignore_case:
        _merge_cases(contents)
    if contents.rules:
        logical.settle(contents)
    elif all(link.weight == 0 for link in contents.links):
        raise ValueError(f"the network has no links (it was read as {title})")
    _apply(options, contents)
    graph = as_graph(contents)
    summary = f"read as {title}: {_direction(graph, contents, options.transpose)}"
    graph.graph["notes"] = [summary, *notes, *graph.graph["notes"], *_doubts(graph, options)]
    return graph


def read_network(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    columns: Sequence[str | int] | Mapping[str, str | int | None] | None = None,
    undirected: bool | None = None,
    transpose: bool = False,
    ignore_case: bool = False,
    min_weight: float | None = None,
) -> "nx.DiGraph":
    """Read a network file. docs/files.md describes the formats and the rules.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed with gzip, bzip2 or xz.
    format : str, optional
        One of "edges", "topo", "sif", "boolean", "sbml", "matrix", "mtx", "graphml", "gml" and
        "pajek". By default the file's content and suffix decide. "boolean" covers the texts of
        BoolNet, BooleanNet, boolSim, CIF, AEON, BNS and CANA.
    columns : list or dict, optional
        The columns of the source and the target, and then of any weight and sign, each by its name
        or by its number from 1. A dict gives some of these roles, as in ``{"weight": "score"}``,
        and ``{"weight": None}`` reads no weights.
    undirected : bool, optional
        True reads every link in both directions, and False reads each only as it is written.
        By default the file decides.
    transpose : bool, default False
        Reverse every link. Without it, a matrix's links run from row to column.
    ignore_case : bool, default False
        Take names that differ only in case as one node.
    min_weight : float, optional
        Leave out the links whose weight is smaller in size. Their nodes stay.

    Returns
    -------
    networkx.DiGraph
        Its nodes are the names, as text, and self-loops are included. An edge has ``weight``, a
        positive size, and ``sign``, 1 or -1, where the file gives them. In a logical model, each
        node but the inputs has its ``rule``, as text. ``graph.graph["notes"]`` lists what was
        decided in reading.

    Warns
    -----
    UserWarning
        For each note that starts with CHECK, such as on a column of signs that was not used.

    Raises
    ------
    ValueError
        If the file is faulty, or could be read in two ways. The message names the line, and any
        option that settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "switch.bnet")
    ...     _ = path.write_text("a, !b\\nb, a & b\\n")
    ...     graph = read_network(path)
    >>> sorted(graph.edges(data="sign"))
    [('a', 'b', 1), ('b', 'a', -1), ('b', 'b', 1)]
    >>> graph.nodes["b"]["rule"]
    'a & b'
    """
    options = _options(
        format=format,
        columns=columns,
        undirected=undirected,
        transpose=transpose,
        ignore_case=ignore_case,
        min_weight=min_weight,
    )
    graph = read_file(path, options)
    warn_of(graph.graph["notes"], Path(path).name)
    return graph
