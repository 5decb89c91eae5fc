"""Machine code for a formula's tree, from operations that IEEE 754 rounds the same everywhere.

A platform's own exp, log and sin differ in the last bit. These are within a few ulp of them.
"""

import math
from typing import Any

from llvmlite import ir

from edgechaos.model.formula import Tree

_MAGIC = 1.5 * 2.0**52  # adding it rounds to a whole number, which then lies in the low bits
_LN2 = (0.6931471805599453, 2.3190468138462996e-17)  # with what the first term leaves out
_PI = (math.pi, 1.2246467991473532e-16, -2.9947698097183397e-33)
_INSTRUCTIONS = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}
_COSTS = {"/": 6, "sqrt": 8, "exp": 22, "log": 32, "sin": 20, "cos": 20, "tanh": 30}


def _is_whole(exponent: Tree) -> bool:
    return type(exponent) is float and exponent.is_integer() and abs(exponent) <= 64


def operations(f: Tree) -> int:
    """Roughly how many instructions a tree takes."""
    if not isinstance(f, tuple):
        return 0
    own = 55 if f[0] == "**" and not _is_whole(f[2]) else _COSTS.get(f[0], 1)
    return own + sum(map(operations, f[1:]))


class Evaluator:
    """Emits trees at one value of x, each common part once. Operands are vectors or numbers."""

    def __init__(self, writer: Any, x: Any, a: Any) -> None:
        self.writer, self.builder = writer, writer.builder
        self.known: dict[Tree, Any] = {"x": x, "a": a}
        self.integers = ir.VectorType(ir.IntType(64), writer.lanes)

    def __call__(self, f: Tree) -> Any:
        if not isinstance(f, tuple | str):
            return f if isinstance(f, ir.Value) else self._constant(f)
        if f not in self.known:
            self.known[f] = self._emit(f)
        return self.known[f]

    def _emit(self, f: Tree) -> Any:
        match f:
            case ("+", ("*", u, v), w) | ("+", w, ("*", u, v)):
                return self.fma(u, v, w)
            case ("-", w, ("*", u, v)):
                return self.fma(self.builder.fneg(self(u)), v, w)
            case ("-", w, ("**", u, 2.0)):
                return self.fma(self.builder.fneg(self(u)), u, w)
            case ("**", u, v):
                return self._power(u, v)
            case (sign, u, v):
                return self.op(u, sign, v)
        return getattr(self, f[0])(self(f[1]))

    def _constant(self, value: float) -> Any:
        return self.writer.vector([float(value)] * self.writer.lanes)

    def op(self, u: Any, sign: str, v: Any) -> Any:
        return getattr(self.builder, _INSTRUCTIONS[sign])(self(u), self(v))

    def fma(self, *operands: Any) -> Any:
        return self.writer.math("fma", *map(self, operands))

    def where(self, u: Any, relation: str, v: Any, then: Any, otherwise: Any) -> Any:
        """NaN meets no relation."""
        met = self.builder.fcmp_ordered(relation, self(u), self(v))
        return self.builder.select(met, self(then), self(otherwise))

    def bits(self, u: Any, *steps: tuple[str, Any]) -> Any:
        """Integer instructions on the bits of u. Their operands are whole numbers or vectors."""
        value = self.builder.bitcast(u, self.integers)
        for name, other in steps:
            if isinstance(other, int):
                other = self.integers([other] * self.writer.lanes)
            value = getattr(self.builder, name)(value, self.builder.bitcast(other, self.integers))
        return self.builder.bitcast(value, self.writer.vector)

    def series(self, u: Any, coefficients: list[float]) -> Any:
        """Σ cₙ·uⁿ by Estrin's scheme, whose chain of operations is short."""
        terms: list[Any] = list(coefficients)
        while len(terms) > 1:
            pairs = [self.fma(terms[n + 1], u, terms[n]) for n in range(0, len(terms) - 1, 2)]
            terms, u = pairs + terms[2 * len(pairs) :], self.op(u, "*", u)
        return terms[0]

    def _reduce(self, u: Any, period: tuple[float, ...], shift: float = 0) -> tuple[Any, Any]:
        """u − (n + shift)·period for the nearest n, and n in the low bits."""
        scaled = self.fma(u, 1 / period[0], -shift) if shift else None
        rounded = self.op(scaled, "+", _MAGIC) if shift else self.fma(u, 1 / period[0], _MAGIC)
        turns = self.op(rounded, "-", _MAGIC)
        turns = self.op(turns, "+", shift) if shift else turns
        for part in period:
            u = self.fma(turns, -part, u)
        return u, rounded

    def _exp_parts(self, u: Any) -> tuple[Any, Any]:
        """2ⁿ and eʳ − 1, where u = n·ln 2 + r."""
        r, n = self._reduce(u, _LN2)
        rest = self.series(r, [1 / math.factorial(i) for i in range(2, 14)])
        return self.bits(n, ("add", 1023), ("shl", 52)), self.fma(self.op(r, "*", r), rest, r)

    def exp(self, u: Any) -> Any:
        power, rest = self._exp_parts(u)
        value = self.where(u, "<", -708.0, 0.0, self.fma(power, rest, power))
        return self.where(u, ">", 709.0, math.inf, value)

    def tanh(self, u: Any) -> Any:
        size = self.abs(u)
        power, rest = self._exp_parts(self.op(self.where(size, ">", 20.0, 20.0, size), "*", 2.0))
        grown = self.fma(power, rest, self.op(power, "-", 1.0))
        return self.writer.math("copysign", self.op(grown, "/", self.op(grown, "+", 2.0)), u)

    def log(self, u: Any) -> Any:
        # u = 2ⁿ·m with √½ ≤ m < √2, and ln m = 2·artanh s. Subnormal numbers are scaled up first.
        root, normal = 0x3FE6A09E667F3BCD, self.where(u, "<", 1e-300, self.op(u, "*", 2.0**100), u)
        moved = self.bits(normal, ("add", (1023 << 52) - root))
        biased = self.bits(moved, ("lshr", 52), ("or_", 0x433 << 52))
        n = self.op(biased, "-", self.where(u, "<", 1e-300, 2.0**52 + 1123, 2.0**52 + 1023))
        m = self.bits(moved, ("and_", (1 << 52) - 1), ("add", root))
        s = self.op(self.op(m, "-", 1.0), "/", self.op(m, "+", 1.0))
        rest = self.op(s, "*", self.series(self.op(s, "*", s), [2 / i for i in range(1, 22, 2)]))
        value = self.where(u, "<", math.inf, self.fma(n, _LN2[0], rest), u)
        return self.where(u, ">", 0.0, value, self.where(u, "==", 0.0, -math.inf, math.nan))

    def sin(self, u: Any, shift: float = 0) -> Any:
        r, n = self._reduce(u, _PI, shift)
        square = self.op(r, "*", r)
        rest = self.series(square, [(-1) ** i / math.factorial(2 * i + 1) for i in range(1, 11)])
        sign = self.bits(n, ("shl", 63))
        value = self.bits(self.fma(self.op(r, "*", square), rest, r), ("xor", sign))
        return self.where(self.abs(u), "<", 1e15, value, math.nan)

    def cos(self, u: Any) -> Any:
        return self.sin(u, -0.5)

    def abs(self, u: Any) -> Any:
        return self.writer.math("fabs", u)

    def sqrt(self, u: Any) -> Any:
        return self.writer.math("sqrt", u)

    def sign(self, u: Any) -> Any:
        return self.where(u, "<", 0.0, -1.0, 1.0)

    def _power(self, u: Tree, v: Tree) -> Any:
        if not _is_whole(v):
            value = self(("sqrt", u) if v == 0.5 else ("exp", ("*", v, ("log", u))))
            return value if type(v) is float else self.where(v, "==", 0.0, 1.0, value)
        if v < 0:
            return self.op(1.0, "/", ("**", u, -v))
        if v == 1:
            return self(u)
        half = ("**", u, v // 2)
        return self.op(("**", u, v - 1), "*", u) if v % 2 else self.op(half, "*", half)
