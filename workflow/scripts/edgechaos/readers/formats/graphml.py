"""GraphML, read by networkx once its groups are flattened and its directions noted."""

import warnings
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from edgechaos.readers.attributes import describe_edges, node_names
from edgechaos.readers.contents import Contents, Link
from edgechaos.readers.file import File

_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"
_GRAPH, _NODE, _EDGE = (_NAMESPACE + tag for tag in ("graph", "node", "edge"))


def _flatten(root: Element, notes: list[str]) -> list[Link]:
    """Leave one directed graph, whose edges have as ids their places in the list returned."""
    for element in root.iter():
        if not element.tag.startswith("{"):
            element.tag = _NAMESPACE + element.tag
    graphs = root.findall(_GRAPH)
    if not graphs:
        raise ValueError("not valid GraphML: it has no graph")
    if len(graphs) > 1:
        notes.append(f"CHECK: the file has {len(graphs)} graphs, and only the first was read")
    top = graphs[0]
    if top.find(f".//{_NAMESPACE}hyperedge") is not None:
        raise ValueError("it has hyperedges, which join more than two nodes")
    links, edges = list[Link](), []
    for graph in top.iter(_GRAPH):
        default = graph.get("edgedefault", top.get("edgedefault")) == "directed"
        for edge in graph.findall(_EDGE):
            source, target = edge.get("source"), edge.get("target")
            if source is None or target is None:
                raise ValueError("not valid GraphML: an edge lacks its source or its target")
            directed = edge.attrib.pop("directed", str(default)).lower() in ("true", "1")
            edge.set("id", str(len(links)))
            links.append(Link(source, target, undirected=not directed))
            edges.append(edge)
    linked = {name for link in links for name in (link.source, link.target)}
    nodes, groups = [], 0
    for node in list(top.iter(_NODE)):
        inner = node.find(_GRAPH)
        if inner is not None:
            node.remove(inner)
        node.attrib.pop("yfiles.foldertype", None)
        if inner is None or node.get("id") in linked:
            nodes.append(node)
        else:
            groups += 1
    if groups:
        notes.append(f"{groups} boxes that group nodes are no nodes themselves")
    top[:] = nodes + edges
    top.set("edgedefault", "directed")
    for other in graphs[1:]:
        root.remove(other)
    return links


def _name_keys(root: Element) -> dict[str, str]:
    """Give each key a name, which networkx needs, and return the defaults that hold for edges."""
    defaults = {}
    for key in root.iter(_NAMESPACE + "key"):
        if "yfiles.type" not in key.attrib:
            name = key.attrib.setdefault("attr.name", key.get("id", ""))
            default = key.findtext(_NAMESPACE + "default", "").strip()
            if default and key.get("for", "all") in ("edge", "all"):
                defaults[name] = default
    return defaults


def _graphics(edge: Element) -> dict[str, Any]:
    """Return yEd's arrowheads in the form that they have in GML."""
    arrows = edge.find(".//{*}Arrows")
    if arrows is None:
        return {}
    return {"graphics": {f"{end}Arrow": head for end, head in arrows.attrib.items()}}


def read(file: File) -> Contents:
    import networkx as nx

    root, notes = file.as_xml("GraphML"), list[str]()
    links, defaults = _flatten(root, notes), _name_keys(root)
    drawings = [_graphics(edge) for edge in root.iter(_EDGE)]
    try:
        with warnings.catch_warnings(action="ignore"):  # of ports, and keys without a type
            graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)
    except (nx.NetworkXError, KeyError, ValueError, TypeError, AttributeError) as error:
        raise ValueError(f"not valid GraphML: {error}") from None
    names = node_names(graph.nodes, notes)
    edges = [
        (
            link._replace(source=names[link.source], target=names[link.target]),
            defaults | graph.edges[link.source, link.target, place] | drawings[place],
        )
        for place, link in enumerate(links)
    ]
    contents = describe_edges(edges, file.options.columns)
    return Contents(contents.links, list(names.values()), notes + contents.notes)
