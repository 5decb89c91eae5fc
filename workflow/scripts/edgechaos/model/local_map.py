"""The map G that each node applies: a user's formula, or the paper's logistic map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from edgechaos.model.formula import RESERVED, Tree, derivative, parse, roughly, tidy, was_corrected

LOGISTIC = "1 - a*x**2"
_TRIAL_POINTS = 4097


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
