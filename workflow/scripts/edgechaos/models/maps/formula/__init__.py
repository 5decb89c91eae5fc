"""Formulas in x: parsed into trees and differentiated, and never executed."""

from edgechaos.models.maps.formula.rough import roughly, was_corrected
from edgechaos.models.maps.formula.slope import derivative
from edgechaos.models.maps.formula.tree import FUNCTIONS, RESERVED, Tree, parse, tidy, uses_a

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
