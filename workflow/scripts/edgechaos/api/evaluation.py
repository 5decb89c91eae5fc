"""From matrices, graphs and initial states, as users hold them, to the kernels and back."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from edgechaos.api.keywords import warn
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.orbit import orbits
from edgechaos.models.maps.prior.check import from_matrices
from edgechaos.models.maps.sensitivity import sensitivities
from edgechaos.readers.matrices import as_array, in_order_of_nodes, is_graph

# A link of unknown sign inhibits with the chance `inhibition`, and these two leave no doubt.
_CERTAIN_SIGNS: dict[float, int] = {0: 1, 1: -1}
Quantity = Callable[[Dynamics, Networks], np.ndarray]  # with one entry for each network

_GAMMA_BYTES = 10**9


def _has_negative_weights(graph: Any) -> bool:
    return any(weight < 0 for *_, weight in graph.edges(data="weight", default=1))


def _sign_of(source: Any, target: Any, link: dict[str, Any]) -> int | None:
    """Return a link's sign, or None if it is unknown."""
    sign, weight = link.get("sign"), link.get("weight", 1)
    if sign not in (1, -1, 0, None):
        raise ValueError(f"the link {source} → {target} has the sign {sign!r}; write 1 or -1")
    if weight >= 0:
        return sign or None
    if sign == 1:
        raise ValueError(f"the link {source} → {target} has the sign 1, but the weight {weight}")
    return -1


def _with_signs(graph: Any, inhibition: float) -> Any:
    """Make a copy in which the inhibitory links have negative weights."""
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
    """Put the signs of a graph, or of a list's graphs, into the weights. Leave anything else."""
    if isinstance(W, list | tuple) and any(map(is_graph, W)):
        return [under_model(each, inhibition, normalise) for each in W]
    if not is_graph(W):
        return W
    return _without_signs(W, normalise) if inhibition is None else _with_signs(W, inhibition)


def orbit_stack(dynamics: Dynamics, networks: Networks) -> np.ndarray:
    return np.array(list(orbits(dynamics, networks)))


def affordable_sensitivities(
    dynamics: Dynamics, networks: Networks, links_only: bool = False
) -> np.ndarray:
    """Measure γ, unless it would take too much memory."""
    _, N, k = networks.sources.shape
    entries = N * k if links_only else N * N
    # In doubles: ∂x/∂W before and after a step, and x, G and G′ along the orbit.
    needed = 8 * (2 * N * entries + 3 * dynamics.steps * N)
    if needed > _GAMMA_BYTES:
        raise ValueError(
            f"γ for N = {N} over {dynamics.steps} steps would take {needed / 1e9:.1f} GB, past the "
            f"limit of {_GAMMA_BYTES / 1e9:g} GB. Its memory grows as 16·N³ + 24·N·steps bytes, "
            "so take a smaller network or fewer steps; lyapunov has no such limit"
        )
    return sensitivities(dynamics, networks, links_only)


def initial_states(x0: Any, N: int) -> np.ndarray:
    """Check x0, and return it as an array whose last axis is the nodes."""
    try:
        states = np.asarray(x0)
    except ValueError:
        raise ValueError("the states in x0 differ in size") from None
    if states.dtype == object and states.ndim == 1 and all(map(np.ndim, states)):
        return initial_states(list(states), N)  # a table's column of lists
    if states.dtype.kind not in "biuf" or not np.isfinite(states).all():
        raise ValueError("x0 must hold finite numbers")
    if states.shape[-1:] != (N,):
        raise ValueError(f"x0 must have a value for each of {N} nodes; got shape {states.shape}")
    return states.astype(float)


def _warn_if_outside(states: np.ndarray, dynamics: Dynamics) -> None:
    low, high = dynamics.local_map.domain
    outside = states[(states < low) | (states > high)]
    if len(outside):
        warn(f"x0 has {outside[0]:g}, outside the domain [{low:g}, {high:g}]. Orbits may escape.")


def _paired(matrices: np.ndarray, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pair each network with a state, by numpy's broadcasting."""
    try:
        shape = np.broadcast_shapes(matrices.shape[:-2], states.shape[:-1])
    except ValueError:
        raise ValueError(
            f"x0 must be one state, or one for each network; W has shape {matrices.shape}, "
            f"and x0 {states.shape}"
        ) from None
    N = states.shape[-1]
    return np.broadcast_to(matrices, (*shape, N, N)), np.broadcast_to(states, (*shape, N))


def _networks_of(
    stack: np.ndarray, states: np.ndarray | None, normalise: bool, signed: bool
) -> Networks:
    networks = from_matrices(stack, normalise, signed)
    return networks if states is None else networks.starting_at(states)


def _of_stack(
    quantity: Quantity,
    dynamics: Dynamics,
    stack: np.ndarray,
    states: np.ndarray | None,
    normalise: bool,
) -> np.ndarray:
    if dynamics.signed or not stack.min() < 0:
        return quantity(dynamics, _networks_of(stack, states, normalise, dynamics.signed))
    # A negative entry makes its own network signed, and no other: a model with signs rounds
    # differently, and a chaotic transient would magnify that.
    inhibited = np.asarray((stack < 0).any(axis=(1, 2)))
    networks = _networks_of(stack, states, normalise, signed=True)
    with_signs = quantity(replace(dynamics, inhibition=0.0), networks.take(inhibited))
    values = np.empty((len(stack), *with_signs.shape[1:]))
    values[inhibited] = with_signs
    if not inhibited.all():
        _refuse_self_loops(stack, inhibited, normalise)
        values[~inhibited] = quantity(dynamics, networks.take(~inhibited))
    return values


def _refuse_self_loops(stack: np.ndarray, inhibited: np.ndarray, normalise: bool) -> None:
    """Check the networks without signs as they would be checked alone, each in its own place."""
    ring = np.roll(np.eye(stack.shape[-1]), 1, axis=1)
    from_matrices(np.where(inhibited[:, None, None], ring, stack), normalise)


def evaluate(quantity: Quantity, dynamics: Dynamics, W: Any, x0: Any, normalise: bool) -> Any:
    """Measure a quantity of one network, or of each in a stack of any shape."""
    matrices = as_array(under_model(W, dynamics.inhibition, normalise))
    N, states = matrices.shape[-1], None
    if x0 is not None:
        if isinstance(x0, Mapping) or hasattr(x0, "axes"):
            x0 = in_order_of_nodes(x0, W)
        matrices, states = _paired(matrices, initial_states(x0, N))
        states = states.reshape(-1, N)
        _warn_if_outside(states, dynamics)
    elif dynamics.random_start:
        raise ValueError(
            'under initial_state="random" each network has a state of its own; pass it as x0, '
            'such as x0=rows["x0"] for stored networks'
        )
    shape, stack = matrices.shape[:-2], matrices.reshape(-1, N, N)
    if len(stack) == 0:
        return np.zeros(shape)
    values = _of_stack(quantity, dynamics, stack, states, normalise)
    values = values.reshape(shape + values.shape[1:])
    return values if values.ndim else float(values)
