"""A tree is a number, "x", "a", or a tuple of an operation and its operands.

The operations are + - * / ** and the functions that a user may write. The code adds five more:

    ("sign", u)                         −1 if u < 0, and otherwise 1
    ("sech2", u)                        1/cosh²(u)
    ("if_less", u, v, then, otherwise)  one of the last two, by whether u < v
    ("limit", slope, f)                 the slope of f, or its limit where that is not finite
    ("at", f, u)                        the tree f, with the value of u as its x
"""

import math
import operator
from collections.abc import Iterator
from typing import Any

Tree = Any
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
LONGEST_PRODUCT = 64  # whole powers up to this are multiplied out


def combine(sign: str, left: Tree, right: Tree) -> Tree:
    """The operation, with what is constant or neutral worked out."""
    both_numbers = isinstance(left, float) and isinstance(right, float)
    if both_numbers and sign in ARITHMETIC and (sign, right) != ("/", 0):
        value = ARITHMETIC[sign](left, right)
        return value if math.isfinite(value) else (sign, left, right)
    if (sign, right) in (("+", 0), ("-", 0), ("*", 1), ("/", 1), ("**", 1)):
        return left
    if (sign, left) in (("+", 0), ("*", 1)):
        return right
    if (sign, right) == ("**", 0):
        return 1.0
    return sign, left, right


def parts(f: Tree) -> Iterator[Tree]:
    """The tree itself, and every tree within it."""
    yield f
    if isinstance(f, tuple):
        for operand in f[1:]:
            yield from parts(operand)


def varies(f: Tree) -> bool:
    """Whether it depends on x."""
    return "x" in parts(f)


def is_multiplied_out(exponent: Tree) -> bool:
    """Whether a power is computed as a product, and not as exp(exponent·log base)."""
    is_whole = isinstance(exponent, float) and exponent.is_integer()
    return is_whole and abs(exponent) <= LONGEST_PRODUCT


def is_fraction(exponent: Tree) -> bool:
    """Whether it is a number that is not whole, so that a negative base has no such power."""
    return isinstance(exponent, float) and not exponent.is_integer()
