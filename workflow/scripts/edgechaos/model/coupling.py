"""The coupling A = (1−ε)I + εW of x ← A·G(x). Every kernel takes its entries from here."""

from edgechaos.model.vector.jit import inlined


@inlined
def own_coupling(epsilon: float) -> float:
    """What a node keeps of itself. A self-loop comes on top of that, as any other link does."""
    return 1 - epsilon


@inlined
def link_coupling(epsilon: float, weight: float) -> float:
    """What a node gets through a link."""
    return epsilon * weight


@inlined
def coupling_per_weight(epsilon: float) -> float:
    """∂A[i, j]/∂W[i, j]."""
    return link_coupling(epsilon, 1.0)
