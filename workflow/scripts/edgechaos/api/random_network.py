"""``random_network``: draws from the prior."""

import numpy as np

from edgechaos.api.keywords import dynamics_of, whole
from edgechaos.models.maps.prior import Prior


def random_network(
    N: int,
    k: int,
    rng: np.random.Generator | int | None = None,
    *,
    count: int | None = None,
    inhibition: float | None = None,
) -> np.ndarray:
    """A random network of the paper's kind, or a stack of them.

    Each node takes k of the others as its inputs, and all ways of sharing a total weight of 1
    among those are equally likely.

    Parameters
    ----------
    N : int
        The number of nodes.
    k : int
        The number of inputs of each node, from 1 to N − 1.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. Without one, each call gives other networks.
    count : int, optional
        Draw a stack of so many independent networks.
    inhibition : float, optional
        The chance that a link inhibits, and so has a negative weight.

    Returns
    -------
    array
        W, of shape (N, N), or (count, N, N) for a stack. W[i, j] is the link from j to i.

    Examples
    --------
    >>> import edgechaos
    >>> stack = edgechaos.random_network(10, 2, rng=1, count=1000)
    >>> stack.shape
    (1000, 10, 10)
    >>> print(edgechaos.lyapunov(stack).mean().round(1))
    0.3
    """
    N, k = whole("N", N, 2), whole("k", k, 1)
    if k >= N:
        raise ValueError(f"k must be at most N − 1 = {N - 1}, not {k}")
    prior = Prior.regular(N, k, dynamics_of(inhibition=inhibition).inhibition)
    draws = 1 if count is None else whole("count", count, 0)
    stack = prior.draw(draws, np.random.default_rng(rng)).matrices()
    return stack[0] if count is None else stack
