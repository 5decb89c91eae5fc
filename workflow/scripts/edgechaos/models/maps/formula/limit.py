"""The slope where plain arithmetic gives 0·∞ or ∞/∞.

That happens at single points, as for x·√x at 0, and where a part overflows, as in a steep sigmoid.
Both are mended by holding each number as a sign and a logarithm, which cannot overflow, and by
moving x aside by far less than the smallest float. So x·√x gets 0, √x·√x gets 1 and cos √x gets
−½, each to about ten digits.

The arithmetic is written as small trees, so that numpy and the machine code can both run it.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from edgechaos.models.maps.formula.slope import by_the_rules
from edgechaos.models.maps.formula.tree import Tree, parts, varies

_LOG_STEP = -1e5  # of the move in x: even its hundredth root is below every float
_LOG_RANGE = 690.0  # floats within this of 1 have all their digits
_LOG_HUGE = 1e12  # stands for the logarithm of exp(∞), and outweighs any power of the step
_LOG_ZERO = -1e300  # only an exact zero lies below
_CAN_CANCEL = ("+", "-", "log", "sin", "tan", "min", "max", "mod")  # to an exact zero


class Wide(NamedTuple):
    """The number sign·exp(log). Each field is an array or a vector of machine code."""

    sign: Any
    log: Any


def one_sided_slope(f: Tree, side: Any, evaluate: Callable[[Tree], Any]) -> Any:
    """The slope of f just to the right of x if ``side`` is 1, and to the left if it is −1.

    ``evaluate`` gives a tree's value at x, and takes its own results as leaves. The slope is NaN
    if f is not defined on that side.
    """
    return _WideEvaluator(f, side, evaluate).number(by_the_rules(f))


class _WideEvaluator:
    """Evaluates trees in wide numbers, one step aside from x."""

    def __init__(self, f: Tree, side: Any, evaluate: Callable[[Tree], Any]) -> None:
        self.evaluate = evaluate
        self.step = Wide(side, _LOG_STEP)
        self.parts_of_map = set(parts(f))
        self.known: dict[Tree, Wide] = {}

    def __call__(self, f: Tree) -> Wide:
        if f not in self.known:
            if not varies(f):
                self.known[f] = self.widen(f)
            elif f in self.parts_of_map:
                self.known[f] = self.part_of_map(f)
            else:
                self.known[f] = self.operation(f)
        return self.known[f]

    def number(self, f: Tree) -> Any:
        """f as a plain float. The parts of the map keep the values that the orbit has."""
        if f in self.parts_of_map or not varies(f):
            return self.evaluate(f)
        return self.narrow(self(f))

    def part_of_map(self, f: Tree) -> Wide:
        plain = self.widen(f)
        if f == "x":
            value = plain
        else:
            value = self.if_less(("abs", plain.log), _LOG_RANGE, plain, self.operation(f))
        if f == "x" or f[0] in _CAN_CANCEL:
            moved = self.times(self(by_the_rules(f)), self.step)
            value = self.if_less(value.log, _LOG_ZERO, moved, value)
        return value

    def operation(self, f: Tree) -> Wide:
        match f:
            case ("+", u, v):
                return self.plus(self(u), self(v))
            case ("-", u, v):
                return self.plus(self(u), self.times(self(-1.0), self(v)))
            case ("*", u, v):
                return self.times(self(u), self(v))
            case ("/", u, v):
                return self.times(self(u), self.power(self(v), -1.0))
            case ("**", u, v):
                return self.power(self(u), v if isinstance(v, float) else self.number(v))
            case ("sqrt", u):
                return self.power(self(u), 0.5)
            case ("exp", u):
                return self.wide(1.0, ("max", -_LOG_HUGE, ("min", self.number(u), _LOG_HUGE)))
            case ("log", u):
                return self.widen(("if_less", self(u).sign, 0.0, math.nan, self(u).log))
            case ("abs", u):
                return self.wide(1.0, self(u).log)
            case ("sign", u):
                return self.wide(self(u).sign, 0.0)
            case ("sin" | "tan" | "tanh", u):  # near 0, each equals its argument
                return self.if_less(self(u).log, -_LOG_RANGE, self(u), self.widen(f))
            case ("if_less", u, v, then, otherwise):
                return self.if_less(u, v, self(then), self(otherwise))
        return self.widen((f[0], *map(self.number, f[1:])))

    def wide(self, sign: Tree, log: Tree) -> Wide:
        return Wide(self.evaluate(sign), self.evaluate(log))

    def widen(self, f: Tree) -> Wide:
        return self.wide(("sign", f), ("log", ("abs", f)))

    def narrow(self, u: Wide) -> Any:
        return self.evaluate(("*", u.sign, ("exp", u.log)))

    def if_less(self, u: Tree, v: Tree, then: Wide, otherwise: Wide) -> Wide:
        sign = ("if_less", u, v, then.sign, otherwise.sign)
        return self.wide(sign, ("if_less", u, v, then.log, otherwise.log))

    def times(self, u: Wide, v: Wide) -> Wide:
        """An exact zero, such as the slope of a flat piece, outweighs even ∞."""
        log = ("if_less", ("min", u.log, v.log), _LOG_ZERO, -math.inf, ("+", u.log, v.log))
        return self.wide(("*", u.sign, v.sign), log)

    def plus(self, u: Wide, v: Wide) -> Wide:
        larger = self.evaluate(("max", u.log, v.log))

        def relative(term: Wide) -> Tree:
            size = ("if_less", term.log, larger, ("exp", ("-", term.log, larger)), 1.0)
            return "*", term.sign, size

        total = self.widen(self.evaluate(("+", relative(u), relative(v))))
        return self.wide(total.sign, ("+", total.log, larger))

    def power(self, u: Wide, exponent: Any) -> Wide:
        log = ("if_less", 0.0, ("abs", exponent), ("*", exponent, u.log), 0.0)
        return self.wide(("**", u.sign, exponent), log)
