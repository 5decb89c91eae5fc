"""What a file says, before any rule is applied, and how its links become one graph."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from edgechaos import logic

if TYPE_CHECKING:
    import networkx as nx

# The signs that a link is said to have. Repeated links unite theirs, and a single one is known.
Signs = frozenset[int]
UNKNOWN, ACTIVATES, INHIBITS, BOTH = Signs(), Signs({1}), Signs({-1}), Signs({1, -1})


class Link(NamedTuple):
    source: str
    target: str
    weight: float | None = None  # its size
    signs: Signs = UNKNOWN
    undirected: bool = False

    def reversed(self) -> "Link":
        return self._replace(source=self.target, target=self.source)


@dataclass
class Contents:
    links: list[Link]
    nodes: list[str] = field(default_factory=list)  # needed only for those without a link
    notes: list[str] = field(default_factory=list)
    ends: tuple[str, str] = ("source", "target")  # what the file calls the two ends of a link
    rules: list[tuple[str, logic.Rule]] = field(default_factory=list)  # each after its node

    @property
    def names(self) -> list[str]:
        """List the names of all nodes, each once."""
        ends = (name for link in self.links for name in (link.source, link.target))
        return list(dict.fromkeys([*self.nodes, *ends, *(node for node, _ in self.rules)]))


def shown(text: str) -> str:
    """Quote a piece of a file, cut short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def some(names: Iterable[str]) -> str:
    """List the first few names, for a message."""
    listed = [name if len(name) <= 60 else name[:57] + "..." for name in names]
    return ", ".join(listed if len(listed) <= 6 else [*listed[:6], "..."])


def checks(notes: Iterable[str]) -> list[str]:
    """Return the notes that point at what is often a mistake. From Python they are warnings."""
    return [note for note in notes if note.startswith("CHECK")]


def warn_of(notes: Iterable[str], name: str) -> None:
    """Warn of the notes to check. A public function calls this, and its caller is blamed."""
    for note in checks(notes):
        warnings.warn(f"{name}: {note}", stacklevel=3)


def _combined(first: Link, second: Link) -> Link:
    sizes = [link.weight for link in (first, second) if link.weight is not None]
    return first._replace(weight=max(sizes, default=None), signs=first.signs | second.signs)


def as_graph(contents: Contents) -> "nx.DiGraph":
    """Return the graph that has each link once, and an undirected one in both directions."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(contents.names)
    for node, rule in contents.rules:
        graph.nodes[node]["rule"] = logic.write(rule)
    present = [link for link in contents.links if link.weight != 0]
    backward = [link.reversed() for link in present if link.undirected]
    distinct: dict[tuple[str, str], Link] = {}
    for link in present + backward:
        pair = link.source, link.target
        distinct[pair] = _combined(distinct[pair], link) if pair in distinct else link
    for pair, link in distinct.items():
        graph.add_edge(*pair)
        if link.weight is not None:
            graph.edges[pair]["weight"] = link.weight
        if len(link.signs) == 1:
            [graph.edges[pair]["sign"]] = link.signs

    repeats = len(present) - len({(link.source, link.target) for link in present})
    weighted = any(link.weight for link in present)
    rule = ", with the largest of their weights" if weighted else ""
    counts = {
        "rows with weight 0 are no links": len(contents.links) - len(present),
        "undirected links were read in both directions": len(backward),
        f"repeated links count once{rule}": repeats,
        "links both activate and inhibit, so their sign is unknown": sum(
            link.signs == BOTH for link in distinct.values()
        ),
    }
    counted = [f"{count} {what}" for what, count in counts.items() if count]
    graph.graph["notes"] = [*contents.notes, *counted]
    return graph


def check_declared(nodes: int, text: str) -> None:
    """Refuse a count of nodes so far beyond the links that it must be a slip."""
    if nodes > max(10**6, len(text)):
        raise ValueError(f"it declares {nodes:,} nodes, and has links for few of them")
