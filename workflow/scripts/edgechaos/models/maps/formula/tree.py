"""Formulas as trees, and how text becomes one, or a message that points at its fault.

A tree is a number, "x", "a", or a tuple of an operation and its operands. The operations are
+ - * / ** and the functions that a user may write. The code adds five more:

    ("sign", u)                         −1 if u < 0, and otherwise 1
    ("sech2", u)                        1/cosh²(u)
    ("if_less", u, v, then, otherwise)  one of the last two, by whether u < v
    ("limit", slope, f)                 the slope of f, or its limit where that is not finite
    ("at", f, u)                        the tree f, with the value of u as its x
"""

import ast
import math
import operator
import re
import warnings
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any, NoReturn

Tree = Any
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
LONGEST_PRODUCT = 64  # whole powers up to this are multiplied out
MAX_LENGTH, MAX_DEPTH = 300, 20
_OF_ONE = ("abs", "sqrt", "exp", "log", "ln", "sin", "cos", "tan", "tanh", "floor")
FUNCTIONS = (*_OF_ONE, "min", "max", "mod")
# No parameter may have these names. The other functions and e are free, as configs use them.
RESERVED = ("x", "a", "pi", "abs", "sqrt", "exp", "log", "sin", "cos", "tanh")
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_TYPESET_SIGNS = str.maketrans("−–×·⋅", "--***")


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


def tidy(text: object) -> str:
    """The formula on one line, with plain signs for those that were copied from a paper."""
    if not isinstance(text, str):
        given = "a Python function" if callable(text) else repr(text)
        raise ValueError(
            f'the map is {given}; write it as text, such as "a*x*(1 - x)", '
            "so that it can be differentiated and compiled"
        )
    return " ".join(text.translate(_TYPESET_SIGNS).split())


def parse(text: str, parameters: Mapping[str, float], a: float) -> Tree:
    """The tree of a formula. Raises a ValueError that points at the fault.

    Parameters become their values. So does ``a`` in an exponent, which may then be a whole number.
    """
    text = tidy(text)
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the formula has {len(text)} characters; write at most {MAX_LENGTH}")
    reader = _Reader(text, float(a))
    names: dict[str, Tree] = {"x": "x", "a": "a", "pi": math.pi, "e": math.e}
    names |= {name: float(value) for name, value in parameters.items()}
    return reader.tree(reader.syntax(), 1, names)


def uses_a(text: str, parameters: Mapping[str, float]) -> bool:
    """Whether the formula depends on ``a``, be it only in an exponent."""
    one, another = (parse(text, parameters, a) for a in (math.sqrt(2), math.pi))
    return one != another or "a" in parts(one)


class _Reader:
    """Lets Python find the syntax of a formula, and accepts only what a formula may hold."""

    def __init__(self, text: str, a: float) -> None:
        self.text, self.a = text, a
        # For each character of what Python gets, where ^ is **, its place in the text.
        self.places: list[int] = []
        for place, letter in enumerate(text + " "):
            self.places += [place, place] if letter == "^" else [place]

    def refuse(self, place: int, why: str) -> NoReturn:
        raise ValueError(f"{why}\n    {self.text}\n    {' ' * place}^")

    def syntax(self) -> ast.expr:
        if strange := re.search(r"[^A-Za-z0-9_.,+\-*/^() ]", self.text):
            advice = "; write mod(u, v)" if strange[0] == "%" else ""
            self.refuse(strange.start(), f"{strange[0]!r} has no meaning in a formula{advice}")
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(self.text.replace("^", "**"), mode="eval").body
        except (SyntaxError, MemoryError, RecursionError) as error:
            column = getattr(error, "offset", None) or len(self.places)
            place = self.places[min(column, len(self.places)) - 1]
            self.refuse(place, "something is missing here, such as a * or a bracket")

    def tree(self, node: ast.expr, depth: int, names: Mapping[str, Tree]) -> Tree:
        place = self.places[node.col_offset]
        if depth > MAX_DEPTH:
            self.refuse(place, f"operations are nested over {MAX_DEPTH} deep")
        match node:
            case ast.Constant(value=int(n) | float(n)) if type(n) is not bool and n < 1e308:
                return float(n)
            case ast.Name(id=name) if name in names:
                return names[name]
            case ast.Name(id=name) if name in FUNCTIONS:
                self.refuse(place, f"{name} is a function; write {name}(…)")
            case ast.Name(id=name):
                known = ", ".join(names)
                self.refuse(place, f"{name} is unknown; use {known}, or add it to parameters")
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self.tree(operand, depth + 1, names)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return combine("*", -1.0, self.tree(operand, depth + 1, names))
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                base = self.tree(left, depth + 1, names)
                exponent = self.tree(right, depth + 1, {**names, "a": self.a})
                return combine("**", base, exponent)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _SIGNS:
                operands = self.tree(left, depth + 1, names), self.tree(right, depth + 1, names)
                return combine(_SIGNS[type(op)], *operands)
            case ast.Call(keywords=[]):
                return self.call(node, depth, names)
            case ast.Tuple(elts=[first, *_]):
                comma = self.text.index(",", self.places[first.end_col_offset or 0])
                self.refuse(comma, "a comma belongs in min, max or mod; write decimals as 0.5")
        self.refuse(place, "write only finite numbers, names, + - * / ** and functions")

    def call(self, node: ast.Call, depth: int, names: Mapping[str, Tree]) -> Tree:
        place, name = self.places[node.col_offset], ast.unparse(node.func)
        if name not in FUNCTIONS:
            if name in names or not isinstance(node.func, ast.Name | ast.Attribute):
                self.refuse(place, f"{name} is not a function; write * to multiply")
            self.refuse(place, f"{name} is an unknown function; use {', '.join(FUNCTIONS)}")
        operands = [self.tree(each, depth + 1, names) for each in node.args]
        if name in _OF_ONE:
            if len(operands) != 1:
                self.refuse(place, f"{name} takes one argument")
            return "log" if name == "ln" else name, operands[0]
        if name == "mod" and len(operands) != 2:
            self.refuse(place, "mod takes two arguments, as in mod(x, 1)")
        if len(operands) < 2:
            self.refuse(place, f"{name} takes two or more arguments, as in {name}(x, 0)")
        return reduce(lambda left, right: (name, left, right), operands)
