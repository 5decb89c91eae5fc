"""Machine code for a formula's tree, from operations that IEEE 754 rounds the same everywhere.

A platform's own exp, log and sin differ in the last bit. These are within a few ulp of them.
"""

import copy
import hashlib
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types

from edgechaos.kernels.codegen import DOUBLES, Writer, generated
from edgechaos.kernels.jit import callback
from edgechaos.models.maps.formula.limit import one_sided_slope
from edgechaos.models.maps.formula.tree import Tree, is_fraction, is_multiplied_out

_MAGIC = 1.5 * 2.0**52  # adding it rounds to a whole number, which then lies in the low bits
_LN2 = (0.6931471805599453, 2.3190468138462996e-17)  # with what the first term leaves out
_PI = (math.pi, 1.2246467991473532e-16, -2.9947698097183397e-33)
_INSTRUCTIONS = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}
_COSTS = {"/": 6, "sqrt": 8, "mod": 12, "exp": 22, "log": 32, "**": 55}
_COSTS |= {"sin": 20, "cos": 20, "tan": 46, "tanh": 30}
_TANH_REACH = 354.0  # exp of twice this is still finite


def operations(f: Tree) -> int:
    """Roughly how many instructions a tree takes."""
    if not isinstance(f, tuple):
        return 0
    is_product = f[0] == "**" and is_multiplied_out(f[2])
    own = 1 if is_product else _COSTS.get(f[0], 1)
    return own + sum(map(operations, f[1:]))


class Evaluator:
    """Emits trees at one value of x, each common part once. Operands are vectors or numbers."""

    def __init__(self, writer: Any, x: Any, a: Any) -> None:
        self.writer, self.builder = writer, writer.builder
        self.known: dict[Tree, Any] = {"x": x, "a": a}
        self.elsewhere: dict[Tree, Evaluator] = {}  # by the tree that is their x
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
            case ("limit", slope, of):
                return self._limit(slope, of)
            case ("at", inner, x):
                if x not in self.elsewhere:
                    self.elsewhere[x] = Evaluator(self.writer, self(x), self("a"))
                return self.elsewhere[x](inner)
            case (sign, u, v) if sign in _INSTRUCTIONS:
                return self.op(u, sign, v)
        return getattr(self, f[0])(*map(self, f[1:]))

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
        if shift:
            rounded = self.op(self.fma(u, 1 / period[0], -shift), "+", _MAGIC)
            turns = self.op(self.op(rounded, "-", _MAGIC), "+", shift)
        else:
            rounded = self.fma(u, 1 / period[0], _MAGIC)
            turns = self.op(rounded, "-", _MAGIC)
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

    def expm1_of_twice(self, u: Any) -> Any:
        """exp(2|u|) − 1, which tanh and its slope share."""
        size = self.abs(u)
        size = self.where(size, ">", _TANH_REACH, _TANH_REACH, size)
        power, rest = self._exp_parts(self.op(size, "*", 2.0))
        return self.fma(power, rest, self.op(power, "-", 1.0))

    def tanh(self, u: Any) -> Any:
        grown = self(("expm1_of_twice", u))
        return self.writer.math("copysign", self.op(grown, "/", self.op(grown, "+", 2.0)), u)

    def sech2(self, u: Any) -> Any:
        """d·(2 − d), where d = 1 − |tanh u| is found without that subtraction."""
        distance = self.op(2.0, "/", self.op(("expm1_of_twice", u), "+", 2.0))
        value = self.op(distance, "*", self.op(2.0, "-", distance))
        return self.where(self.abs(u), ">", _TANH_REACH, 0.0, value)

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

    def tan(self, u: Any) -> Any:
        return self.op(("sin", u), "/", ("cos", u))

    def abs(self, u: Any) -> Any:
        return self.writer.math("fabs", u)

    def sqrt(self, u: Any) -> Any:
        return self.writer.math("sqrt", u)

    def sign(self, u: Any) -> Any:
        return self.where(u, "<", 0.0, -1.0, 1.0)

    def floor(self, u: Any) -> Any:
        return self.writer.math("floor", u)

    def if_less(self, u: Any, v: Any, then: Any, otherwise: Any) -> Any:
        return self.where(u, "<", v, then, otherwise)

    # The CPUs' own min and max differ in what they make of NaN. These pass it on.
    def min(self, u: Any, v: Any) -> Any:
        return self.where(u, "==", u, self.where(u, "<", v, u, v), u)

    def max(self, u: Any, v: Any) -> Any:
        return self.where(u, "==", u, self.where(u, ">", v, u, v), u)

    def mod(self, u: Any, v: Any) -> Any:
        """The remainder, with the sign of v."""
        rest = self(("-", u, ("*", ("floor", ("/", u, v)), v)))
        # A quotient just below a whole number can round up to it.
        return self.where(("*", rest, ("sign", v)), "<", 0.0, ("+", rest, v), rest)

    def _power(self, u: Tree, v: Tree) -> Any:
        if is_multiplied_out(v):
            return self._product(u, v)
        if is_fraction(v):
            return self(("sqrt", u) if v == 0.5 else ("exp", ("*", v, ("log", u))))
        size = ("exp", ("*", v, ("log", ("abs", u))))
        parity = ("mod", v, 2.0)  # 0 or 1, if v is whole
        of_negative = self.where(parity, "==", 1.0, ("*", -1.0, size), math.nan)
        of_negative = self.where(parity, "==", 0.0, size, of_negative)
        return self.where(v, "==", 0.0, 1.0, self.where(u, "<", 0.0, of_negative, size))

    def _product(self, u: Tree, n: float) -> Any:
        """uⁿ by repeated squaring."""
        if n < 0:
            return self.op(1.0, "/", ("**", u, -n))
        if n <= 1:
            return self(u if n == 1 else 1.0)
        if n % 2:
            return self.op(("**", u, n - 1), "*", u)
        half = ("**", u, n // 2)
        return self.op(half, "*", half)

    def _limit(self, slope: Tree, of: Tree) -> Any:
        """The slope. Only if some lane has lost it, and not its value, is the slow limit taken."""
        builder, plain = self.builder, self(slope)
        has_value = builder.fcmp_ordered("<", self(("abs", of)), self(math.inf))
        has_slope = builder.fcmp_ordered("<", self.abs(plain), self(math.inf))
        lost = builder.and_(has_value, builder.not_(has_slope))
        mask = builder.bitcast(lost, ir.IntType(self.writer.lanes))
        result = self.writer.variable(plain)
        with builder.if_then(builder.icmp_unsigned("!=", mask, mask.type(0)), likely=False):
            function = self._one_sided_function(of)
            right = builder.call(function, [self("x"), self("a"), self(1.0)])
            left = builder.call(function, [self("x"), self("a"), self(-1.0)])
            limit = self.where(right, "==", right, right, left)
            builder.store(builder.select(lost, limit, plain), result)
        return builder.load(result)

    def _one_sided_function(self, f: Tree) -> ir.Function:
        """The slope of f as a function of x, a and the side. It is long, so all nodes share it."""
        module, vector = self.builder.module, self.writer.vector
        name = f"slope_{self.writer.lanes}_{hashlib.sha256(repr(f).encode()).hexdigest()}"
        if name not in module.globals:
            function = ir.Function(module, ir.FunctionType(vector, [vector] * 3), name)
            function.linkage = "internal"
            function.attributes.add("noinline")
            writer = copy.copy(self.writer)
            writer.builder = ir.IRBuilder(function.append_basic_block())
            x, a, side = function.args
            writer.builder.ret(one_sided_slope(f, side, Evaluator(writer, x, a)))
        return module.globals[name]


@generated
def _apply(builder: Any, trees: Any, arguments: Sequence[Any]) -> None:
    (y, count, a, *results), w = arguments, Writer(builder, 1)
    with w.loop(count) as i:
        at_y = Evaluator(w, w.load(y, i.index), w.splat(a))
        for result, tree in zip(results, trees[1:], strict=True):
            w.store(result, i.index, at_y(tree))


@cache
def pointwise(trees: tuple[Any, ...]) -> Any:
    """Machine code that gives G and its slope at each of many states."""
    key = repr(trees)

    @callback(types.void(DOUBLES, types.int64, types.float64, DOUBLES, DOUBLES), key)
    def apply(y: Any, count: Any, a: Any, values: Any, slopes: Any) -> None:
        _apply(key, (y, count, a, values, slopes))

    return apply
