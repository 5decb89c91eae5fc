"""One step of the coupled maps. Every kernel takes its arithmetic from here.

In the terms of ``LocalMap`` and of coupling.py, one step of node i is

    h_j = step(y_j)
    y_i = own_coupling·h_i, then y_i = fma(link_coupling_ij, h_j, y_i) for j ascending

and a tangent vector takes the same second line with u_j = slope(y_j)·v_j in place of h_j. The
order is fixed because a chaotic transient magnifies the last bit, and kernels that rounded
differently would end on different attractors.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from edgechaos.model.formula import Tree
from edgechaos.model.local_map import LocalMap


def _can_return(f: Tree) -> bool:
    """Might it take ∞ to a finite number?"""
    if not isinstance(f, tuple):
        return False
    operation, *operands = f
    positive_power = operation == "**" and type(operands[1]) is float and operands[1] > 0
    if operation in ("+", "-", "*", "abs") or positive_power:
        return any(_can_return(operand) for operand in operands)
    return True


class Step(ABC):
    """The step in terms of three operations, which a writer of machine code supplies."""

    G: LocalMap

    @abstractmethod
    def multiply(self, x: Any, y: Any) -> Any: ...

    @abstractmethod
    def fma(self, x: Any, y: Any, z: Any) -> Any:
        """x·y + z, rounded once."""

    @abstractmethod
    def functions_at(self, y: Any) -> Callable[[Tree], Any]:
        """What gives the value of any tree at y."""

    def local_map(self, y: Any, *tangent: Any) -> list[Any]:
        """h, and u if there is a tangent."""
        at_y = self.functions_at(y)
        h = at_y(self.G.step)
        if _can_return(self.G.step):  # 0·∞ is NaN, so an orbit that has escaped stays so
            h = self.fma(at_y(0.0), y, h)
        return [h, *(self.multiply(at_y(self.G.slope), v) for v in tangent)]

    def own_share(self, keep: Any, mapped: list[Any]) -> list[Any]:
        return [self.multiply(keep, field) for field in mapped]

    def add_link(self, totals: list[Any], coupling: Any, inputs: list[Any]) -> list[Any]:
        return [self.fma(coupling, x, total) for x, total in zip(inputs, totals, strict=True)]
