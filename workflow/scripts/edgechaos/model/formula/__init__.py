"""Formulas in x: parsed into trees and differentiated, and never executed."""

from edgechaos.model.formula.corrected import was_corrected
from edgechaos.model.formula.parsing import FUNCTIONS, RESERVED, parse, tidy, uses_a
from edgechaos.model.formula.rough import roughly
from edgechaos.model.formula.slope import derivative
from edgechaos.model.formula.tree import Tree

__all__ = [
    "FUNCTIONS",
    "RESERVED",
    "Tree",
    "derivative",
    "parse",
    "roughly",
    "tidy",
    "uses_a",
    "was_corrected",
]
