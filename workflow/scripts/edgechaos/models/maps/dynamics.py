"""The dynamics x ← ((1−ε)I + εW)·G(x): the map G, a user's or the paper's, and the parameters."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import ClassVar, NamedTuple, Self

import numpy as np

from edgechaos.models.maps.formula.rough import roughly, was_corrected
from edgechaos.models.maps.formula.slope import derivative
from edgechaos.models.maps.formula.tree import RESERVED, Tree, parse, tidy

LOGISTIC = "1 - a*x**2"
_TRIAL_POINTS = 4097
RANDOM_START = "random"  # each network has its own, uniform in the domain
# For node i = 1 … N, in [−1, 1]. math, not numpy, whose last bit may differ between CPUs.
_FIXED_STARTS = {
    "sin": math.sin,
    "cos": math.cos,
    "golden": lambda i: 2 * (i * (math.sqrt(5) - 1) / 2 % 1) - 1,
}


class LocalMap(NamedTuple):
    """Kernels hold the state as y = scale·(x − centre), and these trees are functions of y."""

    step: Tree  # scale·(G − centre)
    value: Tree  # G − centre
    slope: Tree  # G′/factor
    scale: float = 1.0
    factor: float = 1.0
    domain: tuple[float, float] = (-1.0, 1.0)
    centre: float = 0.0

    @property
    def trees(self) -> tuple[Tree, Tree, Tree]:
        """All that its machine code depends on."""
        return self.step, self.value, self.slope

    @property
    def bounds(self) -> np.ndarray:
        """Of y. An orbit has escaped if it is outside the domain by more than its width."""
        low, high = self.domain
        return self.to_y(np.array([2 * low - high, 2 * high - low]))

    def folds(self, a: float) -> bool:
        """Does it both rise and fall? If not, it cannot be chaotic on its own."""
        steps = np.diff(roughly(self.value, self.to_y(np.linspace(*self.domain, _TRIAL_POINTS)), a))
        return bool(steps.min() < -1e-12 and steps.max() > 1e-12)

    def to_y(self, x: np.ndarray) -> np.ndarray:
        return self.scale * (x - self.centre)

    def to_x(self, y: np.ndarray) -> np.ndarray:
        return y / self.scale + self.centre


@lru_cache
def logistic(a: float) -> LocalMap:
    """G = 1 − a·x². With y = a·x, a step is one fused multiply-add, and the slope is y itself."""
    if a == 0:
        return LocalMap(1.0, 1.0, 0.0)
    step, value, slope = (parse(text, {}, a) for text in ("a - x*x", "1 - x*x/a", "x"))
    return LocalMap(step, value, slope, scale=a, factor=-2.0)


@dataclass(frozen=True)
class Formula:
    text: str
    parameters: tuple[tuple[str, float], ...]
    domain: tuple[float, float]

    @classmethod
    def of(cls, text: str, parameters: Mapping[str, float], domain: Sequence[float] | None) -> Self:
        low, high = map(float, (-1, 1) if domain is None else domain)
        if not -np.inf < low < high < np.inf:
            raise ValueError(f"the domain is {[low, high]}; write [low, high] with low < high")
        if taken := sorted(parameters.keys() & set(RESERVED)):
            raise ValueError(f"{taken[0]} cannot be among the parameters; choose another name")
        values = tuple(sorted((name, float(value)) for name, value in parameters.items()))
        return cls(tidy(text), values, (low, high))

    @lru_cache  # noqa: B019  (small, and compared by value)
    def at(self, a: float) -> LocalMap:
        G = parse(self.text, dict(self.parameters), a)
        return LocalMap(G, G, derivative(G), domain=self.domain)

    @lru_cache  # noqa: B019
    def centred_at(self, a: float) -> LocalMap:
        """The map for links with signs, measured from the centre c of its domain.

        An inhibitory link carries low + high − G(x), which keeps x in the domain. With y = x − c
        that is −(G(y + c) − c), so a negative weight does it, and the kernels need no change.
        """
        plain, (low, high) = self.at(a), self.domain
        centre = (low + high) / 2
        if centre == 0:
            return plain
        x: Tree = ("+", "x", centre)
        if not self.try_out(a):  # or rounding could take an x that tends to an end beyond it
            x = ("min", ("max", x, low), high)
        G = ("-", ("at", plain.value, x), centre)
        return LocalMap(G, G, ("at", plain.slope, x), domain=self.domain, centre=centre)

    @lru_cache  # noqa: B019
    def revision(self, a: float) -> int:
        """2 if an earlier release got its value or slope wrong, so that those results are stale."""
        return 2 if was_corrected(self.at(a).value, a, self.domain) else 1

    @lru_cache  # noqa: B019
    def try_out(self, a: float) -> str:
        """Raises a ValueError if it is not finite on its domain. Returns a warning, or ""."""
        low, high = self.domain
        x = np.linspace(low, high, _TRIAL_POINTS)
        G, name = roughly(self.at(a).value, x, a), f"{self.text} at a = {a:g}"
        if not np.isfinite(G).all():
            bad = x[~np.isfinite(G)][0]
            raise ValueError(f"{name} is not finite at x = {bad:.4g}; change it, or the domain")
        beyond = np.maximum(low - G, G - high)
        if beyond.max() <= 1e-9 * (high - low):
            return ""
        where = f"x = {x[beyond.argmax()]:.4g} goes to {G[beyond.argmax()]:.4g}"
        return f"{name} leaves its domain [{low:g}, {high:g}]: {where}. Orbits may escape."


@dataclass(frozen=True)
class Dynamics:
    """All that an orbit and its λ depend on, apart from the network."""

    a: float = 1.8
    epsilon: float = 0.1
    transient: int = 1000
    steps: int = 500
    alignment: int = 100
    initial_state: str = "sin"
    map: Formula | None = None  # or else the logistic map
    inhibition: float | None = None  # the chance that a link inhibits, if links have signs

    always_recorded: ClassVar = ("a", "epsilon", "transient", "steps", "alignment", "initial_state")

    @property
    def signed(self) -> bool:
        return self.inhibition is not None

    @property
    def random_start(self) -> bool:
        return self.initial_state == RANDOM_START

    @cached_property
    def local_map(self) -> LocalMap:
        if self.map is None:
            return logistic(self.a)  # its domain is centred already
        if self.signed:
            return self.map.centred_at(self.a)
        return self.map.at(self.a)

    def start(self, N: int) -> list[float]:
        """x at t = 0, for a network that has no start of its own."""
        if self.random_start:
            return [math.nan] * N
        state = [_FIXED_STARTS[self.initial_state](i) for i in range(1, N + 1)]
        low, high = self.local_map.domain
        return [(high + low) / 2 + (high - low) / 2 * x for x in state]

    def over(self, steps: int) -> "Dynamics":
        """The same orbit, measured over another number of steps."""
        return replace(self, steps=steps)
