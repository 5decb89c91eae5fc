"""From what a file says to a wiring of the model, with a note on each rule that was applied."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from edgechaos.model.prior import Prior
from edgechaos.wiring import formats


@dataclass(frozen=True)
class Wiring:
    names: tuple[str, ...]
    prior: Prior
    weights: tuple[tuple[float, ...], ...] | None  # of each node's inputs, if the file has any
    notes: tuple[str, ...]


def by_name(names: Iterable[Any]) -> list[Any]:
    """As numbers if all are numbers, and else as text."""
    ordered = sorted(names, key=str)
    try:
        numbers = {name: float(name) for name in ordered}
    except (TypeError, ValueError):
        return ordered
    finite = all(map(math.isfinite, numbers.values()))
    return sorted(ordered, key=numbers.__getitem__) if finite else ordered


def _some(names: Iterable[str]) -> str:
    ordered = by_name(names)
    return ", ".join(ordered[:6]) + ", …" * (len(ordered) > 6)


def _distinct(links: list[formats.Link]) -> dict[tuple[str, str], float | None]:
    """The size of each link's weight."""
    first: dict[tuple[str, str], formats.Link] = {}
    for link in links:
        other = first.setdefault(link[:2], link)
        if (link.weight and abs(link.weight)) != (other.weight and abs(other.weight)):
            raise ValueError(f"{link.place} repeats {other.place} with another weight; keep one")
        if (link.weight is None) != (links[0].weight is None):
            raise ValueError(f"of {links[0].place} and {link.place}, only one has a weight")
    return {pair: link.weight and abs(link.weight) for pair, link in first.items()}


def load(path: Path, drop: bool = False) -> Wiring:
    """With ``drop``, nodes with no input are removed, and again until none is left."""
    contents = formats.read(path)
    named = _distinct(contents.links)
    nodes = {*contents.nodes, *(name for pair in named for name in pair)}
    links = {pair: size for pair, size in named.items() if size != 0 and pair[0] != pair[1]}
    negative = {link[:2] for link in contents.links if (link.weight or 0) < 0}
    counts = {
        "rows with weight 0 are no links": sum(size == 0 for size in named.values()),
        "repeated links count once": len(contents.links) - len(named),
        "self-loops were left out": sum(s == t and size != 0 for (s, t), size in named.items()),
        "negative links count by their size alone": len(negative & links.keys()),
    }
    notes = [*contents.notes, *(f"{count} {what}" for what, count in counts.items() if count)]
    plain = {n: re.sub(r"\W", "", unicodedata.normalize("NFKC", n)).casefold() or n for n in nodes}
    spellings = Counter(plain.values())
    if alike := [name for name in nodes if spellings[plain[name]] > 1]:
        notes.append(f"CHECK: these names look alike, but are different nodes: {_some(alike)}")
    dropped = set[str]()
    while (alone := nodes - {target for _, target in links}) and drop:
        nodes, dropped = nodes - alone, dropped | alone
        links = {pair: size for pair, size in links.items() if pair[0] in nodes}
    if not links:
        why = "has no cycle, so no_input: drop leaves nothing" if dropped else "has no links"
        raise ValueError(f"the network {why}")
    if dropped:
        notes.append(f"{len(dropped)} nodes were dropped for having no input: {_some(dropped)}")
    if alone:
        notes.append(
            f"{len(alone)} nodes have no input and follow the lone map: {_some(alone)}. If that "
            "is chaotic, no network can be stable; `no_input: drop` removes them"
        )
    index = {name: n for n, name in enumerate(by_name(nodes))}
    rows: list[dict[int, Any]] = [{} for _ in index]
    for (source, target), size in sorted(links.items(), key=lambda item: index[item[0][0]]):
        rows[index[target]][index[source]] = size
    weights = tuple(tuple(row.values()) for row in rows) if len({*links.values()}) > 1 else None
    kind = "with weights" if weights else "without weights"
    prior = Prior(tuple(map(len, rows)), tuple(map(tuple, rows)))
    return Wiring(
        tuple(index), prior, weights, (f"{len(index)} nodes, {len(links)} links, {kind}", *notes)
    )
