"""λ, γ and the orbit of given networks."""

from collections.abc import Mapping, Sequence
from typing import Any

from edgechaos.api.evaluation import affordable_sensitivities, evaluate, orbit_stack
from edgechaos.api.keywords import dynamics_of
from edgechaos.models.maps.lyapunov import exponents


def lyapunov(
    W: Any,
    *,
    a: float | None = None,
    epsilon: float = 0.1,
    map: str | None = None,
    parameters: Mapping[str, float] | None = None,
    domain: Sequence[float] | None = None,
    inhibition: float | None = None,
    transient: int = 1000,
    steps: int = 500,
    alignment: int = 100,
    initial_state: str = "sin",
    x0: Any = None,
    normalise: bool = False,
) -> Any:
    """The largest Lyapunov exponent λ of x ← ((1 − ε)I + εW)·G(x), over a finite time.

    λ is the mean rate at which a small disturbance of the state grows. The orbit is stable if λ is
    negative, and chaotic if it is positive. For a network that a run stored, ``run.lyapunov``
    knows the model; this function knows only its keywords.

    Parameters
    ----------
    W : array, data frame, sparse matrix or networkx graph
        One network, N×N, or a stack of them. W[i, j] is the link from j to i, and the sizes in
        each row sum to 1. A negative entry is an inhibitory link, and gives its network signs
        even without ``inhibition``. Only a network with signs may have self-loops.
    a : float, optional
        The map's parameter. It is the paper's 1.8 if it is not given.
    epsilon : float
        The strength ε of the coupling, from 0 to 1.
    map : str, optional
        The map G as a formula in x and a, in place of the logistic map 1 − a·x².
    parameters : dict, optional
        The values of any further names in the formula.
    domain : (low, high), optional
        The range that the formula keeps x in. It is (−1, 1) if it is not given.
    inhibition : float, optional
        Any value from 0 to 1 makes this a model with signs, in which the ``sign`` of a graph's
        links counts. A link without one activates at 0, inhibits at 1, and is refused in between.
    transient : int
        The number of steps before the measurement.
    steps : int
        The number of steps that are measured.
    alignment : int
        For how many steps of the transient the disturbance is already followed, so that it points
        in the direction of fastest growth when the measurement begins.
    initial_state : {"sin", "cos", "golden", "random"}
        The state at the start, as in the config. "random" means that ``x0`` gives it.
    x0 : array, dict or series, optional
        The state at the start, in place of that: N values, or N for each network. Several states
        with one network give a value for each state. A dict or series goes by the nodes' names.
    normalise : bool
        Divide each row by the sum of its sizes, and let a node with no input follow the lone map.

    Returns
    -------
    float or array
        λ of the network, or of each in the stack. It is −inf on a superstable orbit, where a
        disturbance vanishes altogether, and NaN on an orbit that escapes from the domain.

    Examples
    --------
    >>> import edgechaos
    >>> W = [[0, 0.7, 0.3], [1, 0, 0], [0.5, 0.5, 0]]
    >>> round(edgechaos.lyapunov(W, a=0.5), 3)  # a fixed point, where the slope is 1 − √3
    -0.312
    >>> edgechaos.lyapunov(W) > 0
    True

    Two genes that repress each other, from a state where the first is on:

    >>> switch = [[0, -1], [-1, 0]]
    >>> round(edgechaos.lyapunov(switch, map="tanh(a*x)", a=3, epsilon=1, x0=[0.5, -0.5]), 2)
    -3.49
    """
    dynamics = dynamics_of(
        a=a,
        epsilon=epsilon,
        map=map,
        parameters=parameters,
        domain=domain,
        inhibition=inhibition,
        transient=transient,
        steps=steps,
        alignment=alignment,
        initial_state=initial_state,
    )
    return evaluate(exponents, dynamics, W, x0, normalise)


def sensitivity(
    W: Any,
    *,
    a: float | None = None,
    epsilon: float = 0.1,
    map: str | None = None,
    parameters: Mapping[str, float] | None = None,
    domain: Sequence[float] | None = None,
    inhibition: float | None = None,
    transient: int = 1000,
    steps: int = 500,
    alignment: int = 100,
    initial_state: str = "sin",
    x0: Any = None,
    normalise: bool = False,
) -> Any:
    """The parameter sensitivity γ: how far the orbit moves for a small change of W.

    γ is the logarithm of the mean over time of the largest singular value of ∂x/∂W, taken over
    all N² entries of W and on the same orbit as λ. A robust network has a small γ. The memory
    grows as N³, and a network that would take over 1 GB (N above 395) is refused.

    Parameters
    ----------
    W : array, data frame, sparse matrix or networkx graph
        One network or a stack, as for ``lyapunov``.
    a, epsilon, map, parameters, domain, inhibition
        The model, as for ``lyapunov``.
    transient, steps, initial_state, x0, normalise
        As for ``lyapunov``.
    alignment : int
        Has no effect here. It is taken so that one set of keywords serves all three functions.

    Returns
    -------
    float or array
        γ of the network, or of each in the stack. It is NaN on an orbit that escapes.

    Examples
    --------
    >>> import edgechaos
    >>> W = [[0, 0.7, 0.3], [1, 0, 0], [0.5, 0.5, 0]]
    >>> edgechaos.sensitivity(W, a=0.5) < 0  # at a fixed point
    True
    >>> edgechaos.sensitivity(W) > 10  # chaos magnifies any change
    True
    """
    dynamics = dynamics_of(
        a=a,
        epsilon=epsilon,
        map=map,
        parameters=parameters,
        domain=domain,
        inhibition=inhibition,
        transient=transient,
        steps=steps,
        alignment=alignment,
        initial_state=initial_state,
    )
    return evaluate(affordable_sensitivities, dynamics, W, x0, normalise)


def orbit(
    W: Any,
    *,
    a: float | None = None,
    epsilon: float = 0.1,
    map: str | None = None,
    parameters: Mapping[str, float] | None = None,
    domain: Sequence[float] | None = None,
    inhibition: float | None = None,
    transient: int = 1000,
    steps: int = 500,
    alignment: int = 100,
    initial_state: str = "sin",
    x0: Any = None,
    normalise: bool = False,
) -> Any:
    """The states of a network from the end of the transient on: the orbit of λ and γ.

    Parameters
    ----------
    W : array, data frame, sparse matrix or networkx graph
        One network or a stack, as for ``lyapunov``.
    a, epsilon, map, parameters, domain, inhibition
        The model, as for ``lyapunov``.
    transient, steps, initial_state, x0, normalise
        As for ``lyapunov``.
    alignment : int
        Has no effect here. It is taken so that one set of keywords serves all three functions.

    Returns
    -------
    array
        x, of shape (steps + 1, N), or one such for each network of a stack.

    Examples
    --------
    >>> import edgechaos
    >>> pair = [[0, 1], [1, 0]]
    >>> edgechaos.orbit(pair, a=1, epsilon=0.25, x0=[0, 1], transient=0, steps=2)
    array([[0.    , 1.    ],
           [0.75  , 0.25  ],
           [0.5625, 0.8125]])
    """
    dynamics = dynamics_of(
        a=a,
        epsilon=epsilon,
        map=map,
        parameters=parameters,
        domain=domain,
        inhibition=inhibition,
        transient=transient,
        steps=steps,
        alignment=alignment,
        initial_state=initial_state,
    )
    return evaluate(orbit_stack, dynamics, W, x0, normalise)
