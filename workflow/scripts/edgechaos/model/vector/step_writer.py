"""The step of model/step.py as vector instructions."""

from collections.abc import Callable
from typing import Any

from edgechaos.model.formula import Tree
from edgechaos.model.step import Step
from edgechaos.model.vector.codegen import Writer
from edgechaos.model.vector.functions import Evaluator


class StepWriter(Writer, Step):
    a: Any  # the map's parameter, in every lane

    def multiply(self, x: Any, y: Any) -> Any:
        return self.builder.fmul(x, y)

    def fma(self, x: Any, y: Any, z: Any) -> Any:
        return self.math("fma", x, y, z)

    def functions_at(self, y: Any) -> Callable[[Tree], Any]:
        return Evaluator(self, y, self.a)
