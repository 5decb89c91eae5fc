"""The parameters of the dynamics x ← ((1−ε)I + εW)·G(x), with G(x) = 1 − a·x²."""

import math
from dataclasses import dataclass, replace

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

    def over(self, steps: int) -> "Dynamics":
        """The same orbit, measured over another number of steps."""
        return replace(self, steps=steps)
