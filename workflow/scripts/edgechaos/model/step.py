"""One step of the coupled maps. Every kernel takes its arithmetic from here.

In the terms of ``LocalMap``, one step of node i is

    h_j = step(y_j)
    y_i = (1−ε)·h_i, then y_i = fma(εW_ij, h_j, y_i) for j ascending

and a tangent vector takes the same second line with u_j = slope(y_j)·v_j in place of h_j. The
order is fixed because a chaotic transient magnifies the last bit, and kernels that rounded
differently would end on different attractors.
"""

from typing import Any

from edgechaos.model.formula import Tree
from edgechaos.model.local_map import LocalMap
from edgechaos.model.vector.codegen import Writer
from edgechaos.model.vector.functions import Evaluator


def _can_return(f: Tree) -> bool:
    """Might it take ∞ to a finite number?"""
    if not isinstance(f, tuple):
        return False
    keeps = f[0] in ("+", "-", "*", "abs") or (f[0] == "**" and type(f[2]) is float and f[2] > 0)
    return not keeps or any(map(_can_return, f[1:]))


class Step(Writer):
    a: Any
    G: LocalMap

    def local_map(self, y: Any, *tangent: Any) -> list[Any]:
        """h, and u if there is a tangent."""
        at_y = Evaluator(self, y, self.a)
        h = at_y(self.G.step)
        if _can_return(self.G.step):  # an orbit that has escaped stays so, on every path
            h = at_y.fma(0.0, y, h)
        return [h, *(self.builder.fmul(at_y(self.G.slope), v) for v in tangent)]

    def own_share(self, keep: Any, mapped: list[Any]) -> list[Any]:
        return [self.builder.fmul(keep, field) for field in mapped]

    def add_link(self, totals: list[Any], coupling: Any, inputs: list[Any]) -> list[Any]:
        return [self.math("fma", coupling, x, y) for x, y in zip(inputs, totals, strict=True)]
