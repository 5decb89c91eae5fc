"""One step of the coupled maps. Every kernel takes its arithmetic from here.

The state is y = a·x, which saves a multiplication. One step of node i is

    h_j = fma(−y_j, y_j, a)                      that is, a·G(x_j)
    y_i = (1−ε)·h_i, then y_i = fma(εW_ij, h_j, y_i) for j ascending

and a tangent vector takes the same second line with u_j = y_j·v_j in place of h_j. That leaves
out the Jacobian's constant factor −2. The order is fixed because a chaotic transient magnifies
the last bit, and kernels that rounded differently would end on different attractors.
"""

from typing import Any

from edgechaos.model.vector.codegen import Writer


class Step(Writer):
    a: Any

    def local_map(self, y: Any, *tangent: Any) -> list[Any]:
        """h, and u if there is a tangent."""
        h = self.math("fma", self.builder.fneg(y), y, self.a)
        return [h, *(self.builder.fmul(y, v) for v in tangent)]

    def own_share(self, keep: Any, mapped: list[Any]) -> list[Any]:
        return [self.builder.fmul(keep, field) for field in mapped]

    def add_link(self, totals: list[Any], coupling: Any, inputs: list[Any]) -> list[Any]:
        return [self.math("fma", coupling, x, y) for x, y in zip(inputs, totals, strict=True)]
