"""From a user's file or graph to a ``Network``, with a note on each choice that was made."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from edgechaos import logic
from edgechaos.comparison.budget import MAX_LINKS
from edgechaos.config.wiring_file import Reading
from edgechaos.models.boolean.threshold import threshold_rule
from edgechaos.network import Network
from edgechaos.readers.contents import Contents, Link, as_graph, checks, some
from edgechaos.readers.words import logic_in_names

if TYPE_CHECKING:
    import networkx as nx

UNUSED_RULES = (
    "CHECK: its rules go unused, apart from their links, signs and constants; `--model rules` "
    'runs them, as do model="rules" in Python and `comparison: {model: rules}` in a config'
)
_Sources = tuple[tuple[int, ...], ...]


def by_name(names: Iterable[Any]) -> list[Any]:
    """Sort names as numbers if all are numbers, and else as text."""
    ordered = sorted(names, key=str)
    try:
        numbers = {name: float(name) for name in ordered}
    except (TypeError, ValueError):
        return ordered
    finite = all(map(math.isfinite, numbers.values()))
    return sorted(ordered, key=numbers.__getitem__) if finite else ordered


def _contents(graph: "nx.Graph") -> Contents:
    """Read a graph's edges by the same rules as if it had been saved as a file."""
    from edgechaos.readers.attributes import GraphAttribute, describe_edges

    names = [str(node) for node in graph]
    if len(set(names)) < len(names):
        raise ValueError("two nodes have the same name as text, as 1 and '1' do; rename one")
    defaults = graph.graph.get("edge_default", {})  # where networkx leaves those of GraphML
    edges = [
        (Link(str(source), str(target), undirected=not graph.is_directed()), {**defaults, **data})
        for source, target, data in graph.edges(data=True)
    ]
    has_signs = any("sign" in data for _, data in edges)
    contents = describe_edges(edges, {"sign": "sign"} if has_signs else {}, kind=GraphAttribute)
    contents.nodes = names
    contents.notes += logic_in_names(set(names))
    if isinstance(earlier := graph.graph.get("notes"), list):  # it has been read before
        contents.notes = [*earlier, *(x for x in checks(contents.notes) if x not in earlier)]
    return contents


def standard(graph: "nx.Graph") -> "nx.DiGraph":
    """Make a new graph of the kind that `read_network` returns. Any rules decide its links."""
    from edgechaos.readers import logical

    contents, rules = _contents(graph), logic.rules_of(graph)
    if rules:
        drawn = {(link.source, link.target) for link in contents.links}
        if free := sorted({target for _, target in drawn} - rules.keys()):
            contents.notes.append(
                f"CHECK: these have no rule, so their links go unused: {some(free)}"
            )
        contents.links = [
            link._replace(undirected=False) for link in contents.links if link.target in rules
        ]
        contents.rules = list(rules.items())
        logical.settle(contents)
        if drawn and (added := [x for x in contents.links if (x.source, x.target) not in drawn]):
            listed = some(f"{link.source} on {link.target}" for link in added)
            contents.notes.append(f"CHECK: the rules have links that the graph lacks: {listed}")
    graph = as_graph(contents)
    graph.graph["notes"] = list(dict.fromkeys(graph.graph["notes"]))
    return graph


def _drop_without_input(graph: "nx.DiGraph") -> list[str]:
    """Remove the nodes with no input, and again until none is left."""
    dropped = [node for node, degree in graph.in_degree if degree == 0]
    for node in dropped:  # it grows meanwhile
        targets = list(graph.successors(node))
        graph.remove_node(node)
        dropped += [target for target in targets if graph.in_degree(target) == 0]
    return dropped


def _leave_out_loops(graph: "nx.DiGraph") -> list[str]:
    """Remove the self-loops. Without signs, each node keeps 1 − ε of itself anyway."""
    loops = [(node, node) for node in graph if graph.has_edge(node, node)]
    graph.remove_edges_from(loops)
    negative = sum(sign == -1 for _, _, sign in graph.edges(data="sign"))
    counts = {
        "self-loops were left out": len(loops),
        "negative links count by their size alone": negative,
    }
    return [
        f"{count} {what}; `model.inhibition` keeps signs and self-loops"
        for what, count in counts.items()
        if count
    ]


def _tally_signs(graph: "nx.DiGraph", inhibition: float) -> str:
    signs = [sign for _, _, sign in graph.edges(data="sign", default=0)]
    note = f"{signs.count(1)} links activate and {signs.count(-1)} inhibit"
    if 0 in signs:
        note += f"; {signs.count(0)} have no known sign, and inhibit with chance {inhibition:g}"
    return note


def has_rules(graph: "nx.Graph") -> bool:
    return any(rule is not None for _, rule in graph.nodes(data="rule"))


def _constants(graph: "nx.Graph") -> dict[str, int]:
    return {name: int(rule) for name, rule in logic.rules_of(graph).items() if type(rule) is bool}


def _numbered(graph: "nx.DiGraph") -> tuple[tuple[str, ...], _Sources, list[list[Any]]]:
    """Return the names in order, and each node's sources with the attributes of those links."""
    names = tuple(by_name(graph))
    index = {name: n for n, name in enumerate(names)}
    sources = tuple(tuple(sorted(index[each] for each in graph.pred[name])) for name in names)
    rows = [
        [graph.edges[names[source], name] for source in row]
        for name, row in zip(names, sources, strict=True)
    ]
    return names, sources, rows


def from_graph(
    graph: "nx.Graph", *, drop: bool = False, inhibition: float | None = None
) -> Network:
    """Make the network that a map runs on, from any networkx graph, which is left as it is.

    With ``drop``, nodes with no input are removed. Signs and self-loops are kept only if
    ``inhibition``, the chance that a link of unknown sign inhibits, is given.
    """
    logical = has_rules(graph)
    constants = _constants(graph) if logical else {}
    # Someone may have changed the edges of a logical model, so they count before its rules.
    graph = as_graph(_contents(graph)) if graph.number_of_edges() else standard(graph)
    notes = graph.graph["notes"]
    if logical:
        notes.append(UNUSED_RULES)
        graph.remove_edges_from(list(graph.in_edges(constants)))
    if inhibition is None:
        notes += _leave_out_loops(graph)
    if not graph.number_of_edges():
        raise ValueError("the network has no links")
    if drop and (dropped := _drop_without_input(graph)):
        if not graph:
            raise ValueError("the network has no cycle, so no_input: drop leaves nothing")
        listed = some(by_name(dropped))
        notes.append(f"{len(dropped)} nodes were dropped for having no input: {listed}")
    if held := [f"{node} at {value}" for node, value in constants.items() if node in graph]:
        notes.append(f"the nodes whose rule is a constant are held: {some(held)}")
    if alone := [node for node, degree in graph.in_degree if degree == 0 and node not in constants]:
        notes.append(
            f"{len(alone)} nodes have no input and follow the lone map: {some(by_name(alone))}; "
            "`no_input: drop` removes them"
        )

    names, sources, rows = _numbered(graph)
    sizes = [link.get("weight") for row in rows for link in row]
    signs = weights = None
    if None not in sizes and len(set(sizes)) > 1:
        weights = tuple(tuple(link["weight"] for link in row) for row in rows)
    elif None in sizes and any(sizes):
        notes.append(f"CHECK: {sizes.count(None)} links have no weight, so no weights are used")
    if inhibition is not None:
        signs = tuple(tuple(link.get("sign", 0) for link in row) for row in rows)
        notes.append(_tally_signs(graph, inhibition))
    summary = f"{len(names)} nodes, {len(sizes)} links, {'with' if weights else 'without'} weights"
    fixed = tuple((n, constants[name]) for n, name in enumerate(names) if name in constants)
    are_equal = None not in sizes and not weights
    return Network(
        names, sources, signs, weights, fixed, notes=(summary, *notes), had_equal_weights=are_equal
    )


def with_its_rules(graph: "nx.Graph", *, drop: bool = False) -> Network:
    """Make the network of a logical model that follows its own rules. An input has no link here."""
    if drop:
        raise ValueError("no_input has no part in its rules; leave it out, or set model to genes")
    if not has_rules(graph):
        why = (note for note in graph.graph.get("notes", ()) if "rules are not" in note)
        raise ValueError(". ".join(["it has no rules, so it needs another model", *why]))
    is_weighted = any(weight is not None for _, _, weight in graph.edges(data="weight"))
    graph = standard(graph)
    notes, links = graph.graph["notes"], graph.number_of_edges()
    if is_weighted:
        notes.append("its weights are not used, since rules have none")
    own = {name: rule or logic.quoted(name) for name, rule in graph.nodes(data="rule")}
    inputs = [name for name, rule in own.items() if rule == logic.quoted(name)]
    graph.remove_edges_from((name, name) for name in inputs)
    names, sources, rows = _numbered(graph)
    signs = tuple(tuple(link.get("sign", 0) for link in row) for row in rows)
    summary = f"{len(names)} nodes, {links} links, {len(inputs)} input{'s' * (len(inputs) != 1)}"
    rules = tuple(own[name] for name in names)
    return Network(names, sources, signs, None, rules=rules, notes=(summary, *notes))


def with_thresholds(graph: "nx.Graph", *, drop: bool = False) -> Network:
    """Make the network of the threshold model, whose rules follow from the signs of the links."""
    if drop:
        raise ValueError("no_input has no part in the threshold model; leave it out")
    had_rules = has_rules(graph)
    graph = as_graph(_contents(graph)) if graph.number_of_edges() else standard(graph)
    if unsigned := [f"{s} on {t}" for s, t, sign in graph.edges(data="sign") if sign is None]:
        raise ValueError(
            f"the threshold model needs the sign of every link, and {len(unsigned)} have none: "
            f"{some(unsigned)}"
        )
    notes = graph.graph["notes"] + [UNUSED_RULES] * had_rules
    if len({weight for _, _, weight in graph.edges(data="weight")}) > 1:
        notes.append("CHECK: its weights are not used; each link counts as 1 or −1")
    # The rules are not simplified: a node that only inhibits itself is no constant, as it may
    # start on.
    names, sources, rows = _numbered(graph)
    signs = tuple(tuple(link["sign"] for link in row) for row in rows)
    rules = tuple(
        logic.write(threshold_rule(name, {names[j]: x for j, x in zip(*links, strict=True)}))
        for name, *links in zip(names, sources, signs, strict=True)
    )
    summary = f"{len(names)} nodes, {graph.number_of_edges()} links"
    return Network(names, sources, signs, None, rules=rules, notes=(summary, *notes))


def graph_of(path: str | os.PathLike[str], options: Reading) -> "nx.DiGraph":
    """Read a file. Its notes are for the caller to show."""
    from edgechaos.readers.read import read_file  # Snakemake's start need not load the formats

    most_links = None if options.no_input == "drop" else MAX_LINKS
    return read_file(os.path.expanduser(path), options, most_links)


def legible(path: str | os.PathLike[str]) -> str:
    """Make a path printable and storable. A name that is not UTF-8 is taken for Latin-1."""
    return re.sub("[\udc80-\udcff]", lambda byte: chr(ord(byte[0]) - 0xDC00), os.fspath(path))


def files_in(folder: Path) -> list[Path]:
    """List all that is directly in a folder of networks, and not hidden."""
    found = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    if not any(path.is_file() for path in found):
        raise ValueError("the folder holds no files")
    return found


def cause_of(error: Exception) -> str:
    """Say why a file cannot be used, without repeating its name."""
    return legible(str(getattr(error, "strerror", None) or error))


def doubts_about(networks: Mapping[str, Network]) -> list[str]:
    """List each CHECK note once, after the names of the networks that it is about."""
    about: dict[str, list[str]] = {}
    for name, network in networks.items():
        for note in checks(network.notes):
            about.setdefault(note, []).append(name)
    return [f"{some(names)}: {note}" for note, names in about.items()]
