"""The parameters of the dynamics x ← ((1−ε)I + εW)·G(x)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from edgechaos.model.local_map import Formula, LocalMap, logistic

INITIAL_STATES = {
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

    @cached_property
    def local_map(self) -> LocalMap:
        return self.map.at(self.a) if self.map else logistic(self.a)

    def start(self, N: int) -> list[float]:
        """x at t = 0, scaled from [−1, 1] into the domain."""
        # math, not numpy, whose sine may differ in the last bit from one CPU to another.
        state = [INITIAL_STATES[self.initial_state](i) for i in range(1, N + 1)]
        low, high = self.local_map.domain
        return [(high + low) / 2 + (high - low) / 2 * x for x in state]

    def over(self, steps: int) -> "Dynamics":
        """The same orbit, measured over another number of steps."""
        return replace(self, steps=steps)
