"""What a graph's signs and self-loops mean under a model, as for a wiring in the pipeline."""

from typing import Any

from edgechaos.api.model import warn
from edgechaos.wiring.matrices import is_graph

# A link of unknown sign inhibits with the chance `inhibition`, and these two leave no doubt.
_CERTAIN_SIGNS: dict[float, int] = {0: 1, 1: -1}


def _has_negative_weights(graph: Any) -> bool:
    return any(weight < 0 for *_, weight in graph.edges(data="weight", default=1))


def _sign_of(source: Any, target: Any, link: dict[str, Any]) -> int | None:
    """None if it is unknown."""
    sign, weight = link.get("sign"), link.get("weight", 1)
    if sign not in (1, -1, 0, None):
        raise ValueError(f"the link {source} → {target} has the sign {sign!r}; write 1 or -1")
    if weight >= 0:
        return sign or None
    if sign == 1:
        raise ValueError(f"the link {source} → {target} has the sign 1, but the weight {weight}")
    return -1


def _with_signs(graph: Any, inhibition: float) -> Any:
    """A copy in which the inhibitory links have negative weights."""
    has_signs = any("sign" in link for *_, link in graph.edges(data=True))
    if not has_signs and _has_negative_weights(graph):
        return graph  # its weights tell the signs, as a matrix's do
    graph, unknown = graph.copy(), []
    for source, target, link in graph.edges(data=True):
        size = abs(link.get("weight", 1))
        sign = _sign_of(source, target, link) or _CERTAIN_SIGNS.get(inhibition)
        if sign is not None:
            link["weight"] = sign * size
        elif size != 0:
            unknown.append((source, target))
    if unknown:
        source, target = unknown[0]
        raise ValueError(
            f"the sign of {len(unknown)} of the {graph.number_of_edges()} links is unknown, such "
            f"as {source} → {target}, and one network needs them all. Set each as in "
            f'graph.edges[{source!r}, {target!r}]["sign"] = -1, pass inhibition=0 to let them all '
            "activate, or use edgechaos.compare, which draws unknown signs at random"
        )
    return graph


def _without_signs(graph: Any, normalise: bool) -> Any:
    if _has_negative_weights(graph):
        return graph  # as in a matrix, those give it signs
    if inhibitory := sum(sign == -1 for *_, sign in graph.edges(data="sign")):
        warn(f"{inhibitory} inhibitory links count as activating; pass inhibition to keep signs")
    loops = [(source, target) for source, target in graph.edges() if source == target]
    if loops and normalise:  # without it, their rows would no longer sum to 1
        warn(f"{len(loops)} self-loops were left out; pass inhibition to keep them")
        graph = graph.copy()
        graph.remove_edges_from(loops)
    return graph


def under_model(W: Any, inhibition: float | None, normalise: bool) -> Any:
    """A graph, or a list with graphs, whose weights alone say it all. Anything else as it is."""
    if isinstance(W, list | tuple) and any(map(is_graph, W)):
        return [under_model(each, inhibition, normalise) for each in W]
    if not is_graph(W):
        return W
    return _without_signs(W, normalise) if inhibition is None else _with_signs(W, inhibition)
