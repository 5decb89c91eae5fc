"""The map G that each node applies: a user's formula, or the paper's logistic map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from edgechaos.model.formula import RESERVED, Tree, derivative, parse, roughly


class LocalMap(NamedTuple):
    """Kernels hold the state as y = scale·x, and these trees are functions of y."""

    step: Tree  # scale·G
    value: Tree  # G
    slope: Tree  # G′/factor
    scale: float = 1.0
    factor: float = 1.0
    domain: tuple[float, float] = (-1.0, 1.0)

    @property
    def trees(self) -> tuple[Tree, Tree, Tree]:
        """All that its machine code depends on."""
        return self[:3]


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
        return cls(" ".join(text.split()), values, (low, high))

    @lru_cache  # noqa: B019  (small, and compared by value)
    def at(self, a: float) -> LocalMap:
        G = parse(self.text, dict(self.parameters), a)
        return LocalMap(G, G, derivative(G), domain=self.domain)

    @lru_cache  # noqa: B019
    def try_out(self, a: float) -> str:
        """Raises a ValueError if it is not finite on its domain. Returns a warning, or ""."""
        (low, high), x = self.domain, np.linspace(*self.domain, 4097)
        G, name = roughly(self.at(a).value, x, a), f"{self.text} at a = {a:g}"
        if not np.isfinite(G).all():
            bad = x[~np.isfinite(G)][0]
            raise ValueError(f"{name} is not finite at x = {bad:.4g}; change it, or the domain")
        beyond = np.maximum(low - G, G - high)
        if beyond.max() <= 1e-9 * (high - low):
            return ""
        where = f"x = {x[beyond.argmax()]:.4g} goes to {G[beyond.argmax()]:.4g}"
        return f"{name} leaves its domain [{low:g}, {high:g}]: {where}. Orbits may escape."
