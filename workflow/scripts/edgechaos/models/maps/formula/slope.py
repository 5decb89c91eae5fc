"""The derivative of a tree with respect to x.

λ sums the logarithms of slopes, so a tiny slope must be right to its own digits. That is why the
slope of tanh is not 1 − tanh², which is 0 from an argument of 19 on.
"""

from edgechaos.models.maps.formula.tree import Tree, combine, parts, varies

_STEEP = 8  # a power this high spans all 16 digits of a number within two decades of its base


def derivative(f: Tree) -> Tree:
    """The slope of f. That of abs is 1 at 0, and min and max take the one to the right of a kink.

    Where the rules of calculus can give 0·∞, the tree says to take the limit at such points.
    """
    slope = by_the_rules(f)
    if any(is_singular(part) or _tames_infinity(part) for part in parts(f)):
        return "limit", slope, f
    return slope


def by_the_rules(f: Tree) -> Tree:
    """The slope by the rules for sums, products and chains."""
    if not varies(f):
        return 0.0
    if f == "x":
        return 1.0
    if len(f) == 2:
        return _times(_outer_slope(f), by_the_rules(f[1]))
    name, u, v = f
    du, dv = by_the_rules(u), by_the_rules(v)
    if du == dv == 0:
        return 0.0
    match name:
        case "+" | "-":
            return combine(name, du, dv)
        case "*":
            return combine("+", _times(du, v), _times(u, dv))
        case "/" if saturates(f):
            return _times(combine("/", _constant_term(v), v), combine("/", du, v))
        case "/":
            return combine("/", combine("-", du, _times(f, dv)), v)
        case "**":
            by_base = _times(_times(v, combine("**", u, combine("-", v, 1.0))), du)
            return combine("+", by_base, _times(_times(f, ("log", u)), dv))
        case "min":
            return "if_less", u, v, du, ("if_less", v, u, dv, ("min", du, dv))
        case "max":
            return "if_less", u, v, dv, ("if_less", v, u, du, ("max", du, dv))
        case "mod":
            return combine("-", du, _times(("floor", ("/", u, v)), dv))
    raise NotImplementedError(name)


def _outer_slope(f: Tree) -> Tree:
    """The slope of a function of one operand, with respect to that operand."""
    name, u = f
    return {
        "abs": ("sign", u),
        "sqrt": ("/", 0.5, f),
        "exp": f,
        "log": ("/", 1.0, u),
        "sin": ("cos", u),
        "cos": ("*", -1.0, ("sin", u)),
        "tan": ("**", ("cos", u), -2.0),
        "tanh": ("sech2", u),
        "floor": 0.0,
    }[name]


def _times(left: Tree, right: Tree) -> Tree:
    return 0.0 if left == 0 or right == 0 else combine("*", left, right)


def saturates(f: Tree) -> bool:
    """Whether f is b·u/(c + u) with a steep u, as in a sigmoid or a sharp Hill function.

    The quotient rule would then subtract numbers that agree in all their digits.
    """
    match f:
        case ("/", top, ("+", u, v)) if varies(u) != varies(v):
            growing = _without_factors(u if varies(u) else v)
            return growing == _without_factors(top) and _is_steep(growing)
    return False


def _constant_term(total: Tree) -> Tree:
    _, u, v = total
    return v if varies(u) else u


def _without_factors(f: Tree) -> Tree:
    """f without the constants that multiply it."""
    match f:
        case ("*", u, v) if varies(u) != varies(v):
            return _without_factors(u if varies(u) else v)
    return f


def _is_steep(f: Tree) -> bool:
    match f:
        case ("**", _, float(exponent)):
            return abs(exponent) >= _STEEP
        case ("exp", _) | ("**", _, _):
            return True
    return False


def is_singular(f: Tree) -> bool:
    """Whether the last operation of f has an infinite slope where its first operand is 0."""
    match f:
        case ("**", base, float(exponent)):
            return exponent < 1 and varies(base)
        case ("**", base, _) | ("sqrt", base) | ("log", base):
            return varies(base)
    return False


def _tames_infinity(f: Tree) -> bool:
    """Whether the last operation of f may take an infinite operand to a finite value."""
    match f:
        case ("/", _, operand) | ("exp" | "tanh", operand) | ("**", _, operand):
            return _can_overflow(operand)
        case ("min" | "max", u, v):
            return _can_overflow(u) or _can_overflow(v)
    return False


def _can_overflow(f: Tree) -> bool:
    """Whether it can be infinite at an x of ordinary size."""
    for part in filter(varies, parts(f)):
        if _is_steep(part) or (part[0] == "/" and varies(part[2])):
            return True
    return False
