"""The parameters of the dynamics x ← ((1−ε)I + εW)·G(x)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

from edgechaos.model.local_map import Formula, LocalMap, logistic

RANDOM_START = "random"  # each network has its own, uniform in the domain
# For node i = 1 … N, in [−1, 1]. math, not numpy, whose last bit may differ between CPUs.
_FIXED_STARTS = {
    "sin": math.sin,
    "cos": math.cos,
    "golden": lambda i: 2 * (i * (math.sqrt(5) - 1) / 2 % 1) - 1,
}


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
