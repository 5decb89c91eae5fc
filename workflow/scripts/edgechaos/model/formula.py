"""Formulas in x: parsed into trees and differentiated, and never executed.

A tree is a number, "x", "a", or a tuple of an operation and its operands.
"""

import ast
import math
import operator
import re
import warnings
from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np

Tree = Any
MAX_LENGTH, MAX_DEPTH = 300, 20
FUNCTIONS = ("abs", "sqrt", "exp", "log", "sin", "cos", "tanh")
RESERVED = ("x", "a", "pi", *FUNCTIONS)
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_EXACT = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def combine(sign: str, left: Tree, right: Tree) -> Tree:
    """The operation, with what is constant or neutral worked out."""
    if type(left) is type(right) is float and sign in _EXACT and (right or sign != "/"):
        value = _EXACT[sign](left, right)
        return value if math.isfinite(value) else (sign, left, right)
    if right == (0 if sign in "+-" else 1):
        return left
    if (sign, left) in (("+", 0), ("*", 1)):
        return right
    return 1.0 if (sign, right) == ("**", 0) else (sign, left, right)


def parse(text: str, parameters: Mapping[str, float], a: float) -> Tree:
    """Raises a ValueError that points at the fault. In an exponent, ``a`` is its value."""
    text = " ".join(text.split())
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the formula has {len(text)} characters; write at most {MAX_LENGTH}")
    # For each character of what Python's parser gets, its place in the text.
    places = [i for i, letter in enumerate(text + " ") for _ in range(1 + (letter == "^"))]

    def refuse(place: int, why: str) -> NoReturn:
        raise ValueError(f"{why}\n    {text}\n    {' ' * place}^")

    def tree(node: Any, depth: int, names: Mapping[str, Tree]) -> Tree:
        place = places[node.col_offset]
        if depth > MAX_DEPTH:
            refuse(place, f"operations are nested over {MAX_DEPTH} deep")
        match node:
            case ast.Constant(value=int(n) | float(n)) if type(n) is not bool and n < 1e308:
                return float(n)
            case ast.Name(id=name) if name in names:
                return names[name]
            case ast.Name(id=name) if name not in FUNCTIONS:
                refuse(place, f"{name} is unknown; use {', '.join(names)}, or add it to parameters")
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                factor = -1.0 if isinstance(sign, ast.USub) else 1.0
                return combine("*", factor, tree(operand, depth + 1, names))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _SIGNS:
                above = {**names, "a": float(a)} if isinstance(op, ast.Pow) else names
                operands = tree(left, depth + 1, names), tree(right, depth + 1, above)
                return combine(_SIGNS[type(op)], *operands)
            case ast.Call(func=ast.Name(id=name), args=[operand], keywords=[]) if name in FUNCTIONS:
                return name, tree(operand, depth + 1, names)
            case ast.Call() | ast.Name():
                refuse(place, f"write * to multiply, or one of {'(…), '.join(FUNCTIONS)}(…)")
        refuse(place, "write only finite numbers, names, + - * / ** and functions")

    if strange := re.search(r"[^A-Za-z0-9_.+\-*/^() ]", text):
        refuse(strange.start(), f"{strange[0]!r} has no meaning in a formula")
    try:
        with warnings.catch_warnings(action="ignore"):
            body = ast.parse(text.replace("^", "**"), mode="eval").body
    except (SyntaxError, MemoryError, RecursionError) as error:
        place = places[min((getattr(error, "offset", 0) or len(places)), len(places)) - 1]
        refuse(place, "something is missing here, such as a * or a bracket")
    return tree(body, 1, {"x": "x", "a": "a", "pi": math.pi, **parameters})


def _times(left: Tree, right: Tree) -> Tree:
    return 0.0 if left == 0 or right == 0 else combine("*", left, right)


def derivative(f: Tree) -> Tree:
    """With respect to x. That of abs is 1 at 0."""
    if not isinstance(f, tuple):
        return float(f == "x")
    name, u, v = f[0], f[1], f[-1]
    du, dv = derivative(u), derivative(v) if len(f) == 3 else 0.0
    if du == dv == 0:
        return 0.0
    match name:
        case "+" | "-":
            return combine(name, du, dv)
        case "*":
            return combine("+", _times(du, v), _times(u, dv))
        case "/":
            return combine("/", combine("-", du, _times(f, dv)), v)
        case "**":
            by_base = _times(_times(v, combine("**", u, combine("-", v, 1.0))), du)
            return combine("+", by_base, _times(_times(f, ("log", u)), dv))
    outer = {
        "abs": ("sign", u),
        "sqrt": ("/", 0.5, f),
        "exp": f,
        "log": ("/", 1.0, u),
        "sin": ("cos", u),
        "cos": ("*", -1.0, ("sin", u)),
        "tanh": ("-", 1.0, ("*", f, f)),
    }
    return _times(outer[name], du)


def roughly(f: Tree, x: np.ndarray, a: float) -> np.ndarray:
    """With numpy, whose last bit varies: for trying a map out, and never for an orbit."""
    if not isinstance(f, tuple):
        return x if f == "x" else np.full(x.shape, a if f == "a" else f, float)
    function: Any = {**_EXACT, "**": np.power}.get(f[0]) or getattr(np, f[0])
    with np.errstate(all="ignore"):
        return np.asarray(function(*(roughly(each, x, a) for each in f[1:])))
