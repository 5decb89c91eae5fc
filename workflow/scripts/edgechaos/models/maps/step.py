"""One step x ← A·G(x), with A = (1−ε)I + εW. Every kernel takes its arithmetic from here.

In the terms of ``LocalMap``, one step of node i is

    h_j = step(y_j)
    y_i = own_coupling·h_i, then y_i = fma(link_coupling_ij, h_j, y_i) for j ascending

and a tangent vector takes the same second line with u_j = slope(y_j)·v_j in place of h_j. The
order is fixed because a chaotic transient magnifies the last bit, and kernels that rounded
differently would end on different attractors.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from edgechaos.kernels.codegen import Writer
from edgechaos.kernels.jit import inlined
from edgechaos.models.maps.dynamics import Dynamics, LocalMap
from edgechaos.models.maps.formula.tree import Tree
from edgechaos.models.maps.vector.functions import Evaluator

TINY = 1e-250  # a tangent's squared norm below this may have lost digits to underflow


@inlined
def own_coupling(epsilon: float) -> float:
    """What a node keeps of itself. A self-loop comes on top of that, as any other link does."""
    return 1 - epsilon


@inlined
def link_coupling(epsilon: float, weight: float) -> float:
    """What a node gets through a link."""
    return epsilon * weight


@inlined
def coupling_per_weight(epsilon: float) -> float:
    """∂A[i, j]/∂W[i, j]."""
    return link_coupling(epsilon, 1.0)


@cache
def first_tangent(N: int) -> np.ndarray:
    return np.array([math.cos(i) for i in range(1, N + 1)])


def usual_interval(dynamics: Dynamics) -> int:
    """Steps between renormalisations of the tangent. 100 are typically a factor of 1e-20 to 1e-50.

    Maps with signs often contract far faster, and a tangent that underflows costs a second try.
    """
    return 20 if dynamics.signed else 100


def _can_return(f: Tree) -> bool:
    """Might it take ∞ to a finite number?"""
    if not isinstance(f, tuple):
        return False
    operation, *operands = f
    positive_power = operation == "**" and type(operands[1]) is float and operands[1] > 0
    if operation in ("+", "-", "*", "abs") or positive_power:
        return any(_can_return(operand) for operand in operands)
    return True


class StepWriter(Writer):
    """Writes the step as vector instructions."""

    G: LocalMap
    a: Any  # the map's parameter, in every lane

    def multiply(self, x: Any, y: Any) -> Any:
        return self.builder.fmul(x, y)

    def fma(self, x: Any, y: Any, z: Any) -> Any:
        """x·y + z, rounded once."""
        return self.math("fma", x, y, z)

    def local_map(self, y: Any, *tangent: Any) -> list[Any]:
        """h, and u if there is a tangent."""
        at_y = Evaluator(self, y, self.a)
        h = at_y(self.G.step)
        if _can_return(self.G.step):  # 0·∞ is NaN, so an orbit that has escaped stays so
            h = self.fma(at_y(0.0), y, h)
        return [h, *(self.multiply(at_y(self.G.slope), v) for v in tangent)]

    def own_share(self, keep: Any, mapped: list[Any]) -> list[Any]:
        return [self.multiply(keep, field) for field in mapped]

    def add_link(self, totals: list[Any], coupling: Any, inputs: list[Any]) -> list[Any]:
        return [self.fma(coupling, x, total) for x, total in zip(inputs, totals, strict=True)]
