"""The network that is asked about, under its model and with any mutation."""

import difflib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from edgechaos.api.options import Options
from edgechaos.config.model import Orbit, in_words
from edgechaos.config.wiring_file import Reading, WiringFile, legible
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.network import Network
from edgechaos.readers import to_network as rules

if TYPE_CHECKING:
    import networkx as nx

_STATES = {"0": 0, "0.0": 0, "off": 0, "false": 0, "1": 1, "1.0": 1, "on": 1, "true": 1}


def is_path(network: Any) -> bool:
    return isinstance(network, str | os.PathLike)


def _named_graph(network: Any, options: Options) -> tuple[str, "nx.Graph"]:
    """Of a path, or of a networkx graph, which is left as it is."""
    if is_path(network):
        keys = options.model_dump(include=set(Reading.model_fields))
        entry = WiringFile.model_construct(file=os.fspath(network), **keys)
        return legible(Path(network).stem), rules.graph_of(entry)
    if not hasattr(network, "is_directed"):
        raise TypeError(f"network must be a path or a networkx graph, not {type(network).__name__}")
    usual = Reading().options
    if unused := [key for key, value in options.options.items() if value != usual[key]]:
        raise ValueError(f"{unused[0]} says how to read a file, but the network is a graph")
    return str(network.name or "network"), network


def _node_named(name: str, nodes: Sequence[str], ignore_case: bool) -> str:
    if name in nodes:
        return name
    folded = {node.casefold(): node for node in nodes}
    if ignore_case and name.casefold() in folded:
        return folded[name.casefold()]
    near = difflib.get_close_matches(name.casefold(), folded, 3, cutoff=0.5)
    near += sorted((each for each in folded if name.casefold() in each), key=len)[:3]
    listed = ", ".join(folded[each] for each in dict.fromkeys(near))
    hint = f"the nearest names are {listed}" if near else f"the names are such as {nodes[0]}"
    raise ValueError(f"fix: there is no node {name!r}; {hint}")


def fixed_nodes(fix: Any, nodes: Sequence[str], ignore_case: bool = False) -> dict[str, int]:
    """From a mapping, or from texts such as `ZEB1=0`. Raises a ValueError that names any fault."""
    if isinstance(fix, Mapping):
        pairs = list(fix.items())
    elif fix is None or isinstance(fix, Iterable):
        entries = [fix] if isinstance(fix, str) else [] if fix is None else list(fix)
        if bare := [entry for entry in entries if "=" not in str(entry)]:
            raise ValueError(f"fix {bare[0]}: write {bare[0]}=0 to hold it off, or =1 for on")
        pairs = [tuple(x.strip() for x in str(entry).rsplit("=", 1)) for entry in entries]
    else:
        raise ValueError(f"fix = {fix}: write a dict, such as {{{nodes[0]!r}: 0}}")
    fixed: dict[str, int] = {}
    for name, value in pairs:
        node, state = _node_named(str(name), nodes, ignore_case), _STATES.get(str(value).lower())
        if state is None:
            raise ValueError(f"fix {name}={value}: write 0 to hold it off, or 1 for on")
        if fixed.setdefault(node, state) != state:
            raise ValueError(f"fix: {node} cannot be held both off and on")
    return dict(sorted(fixed.items()))


@dataclass(frozen=True)
class Subject:
    name: str
    file: str  # as it was given. A graph has its name here
    wiring: rules.Wiring
    dynamics: Dynamics | None  # or else it follows its own rules
    fixed: dict[str, int]
    has_weights: bool  # in the file, whether they differ or not

    @classmethod
    def of(cls, network: Any, options: Options) -> Self:
        """From a path or a networkx graph. Orbits start anywhere, so names have no say."""
        name, graph = _named_graph(network, options)
        uses_rules = options.model == "rules" or (options.model is None and rules.has_rules(graph))
        if uses_rules and options.changed:
            key = options.changed[0]
            raise ValueError(f"{key} has no part in its rules; leave it out, or set model to genes")
        wiring = rules.of_model(graph, options, options.inhibition, uses_rules)
        return cls(
            name,
            legible(network) if is_path(network) else name,
            wiring,
            dynamics=None if uses_rules else options.dynamics(Orbit(initial_state="random")),
            fixed=fixed_nodes(options.fix, wiring.names, options.ignore_case),
            has_weights=all(size is not None for _, _, size in graph.edges(data="weight")),
        )

    @property
    def wild_type(self) -> Network:
        return Network.of(self.wiring)

    @property
    def mutation(self) -> list[str]:
        return [f"{node}={state}" for node, state in self.fixed.items()]

    def on_the_map(self) -> Iterator[str]:
        """What it is, and what may surprise in it."""
        if (dynamics := self.dynamics) is None:
            return
        yield f"Model: {in_words(dynamics)}."
        if dynamics.local_map.folds(dynamics.a) and self.wiring.prior.has_node_without_input:
            yield "If the lone map is chaotic, a node with no input rules out stability."
        if dynamics.map and (warning := dynamics.map.try_out(dynamics.a)):
            yield f"WARNING: {warning}"
