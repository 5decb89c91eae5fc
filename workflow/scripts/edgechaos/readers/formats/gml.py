"""GML, read by networkx."""

import re

from edgechaos.readers.attributes import describe_edges, node_names
from edgechaos.readers.contents import Contents, Link
from edgechaos.readers.file import File

_STRING = r'"[^"]*"|#.*'  # matched first, so that nothing inside one is changed


def _prepared(text: str) -> tuple[str, bool]:
    """Rewrite the text as a directed multigraph for networkx, and say whether it was directed."""
    directed, opened, depth = False, False, 0

    def mend(match: re.Match[str]) -> str:
        nonlocal directed, opened, depth
        if match["start"] or match[0] in "[]":
            depth += -1 if match[0] == "]" else 1
        if match["start"] and not opened:
            opened = True
            return match[0] + " directed 1 multigraph 1 "
        if match["flag"] and depth == 1:
            directed |= match["flag"] == "directed" and match["value"] != "0"
            return ""
        if match["digits"]:  # networkx would take 1e-5 for 1, followed by a key e
            return match[0] + ".0"
        return match[0]

    pattern = (
        rf"{_STRING}|(?P<start>\bgraph\s*\[)|[\[\]]|\b(?P<flag>directed|multigraph)\s+(?P<value>\d)"
        r"|(?<![\w.])(?P<digits>\d+)(?=[eE][+-]?\d)"
    )
    text = re.sub(pattern, mend, text)
    return text.encode("ascii", "xmlcharrefreplace").decode(), directed


def read(file: File) -> Contents:
    import networkx as nx

    text, directed = _prepared(file.text)
    try:
        graph = nx.parse_gml(text.splitlines(), label=None)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(f"not valid GML: {error}") from None
    boxes = [node for node, box in graph.nodes(data="isGroup") if box and not graph.degree(node)]
    graph.remove_nodes_from(boxes)
    notes = [f"{len(boxes)} boxes that group nodes are no nodes themselves"] if boxes else []
    if not directed and file.options.undirected is None:
        notes.append("it lacks `directed 1`, so is undirected; `undirected: false` overrules it")
    names = node_names(graph.nodes, notes)
    edges = [
        (Link(names[source], names[target], undirected=not directed), data)
        for source, target, data in graph.edges(data=True)
    ]
    contents = describe_edges(edges, file.options.columns, weight_names=("weight", "value"))
    return Contents(contents.links, list(names.values()), notes + contents.notes)
