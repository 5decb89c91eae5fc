"""Maps given as formulas: the parser, the machine code, and an independent C program."""

import ctypes
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edgechaos import lyapunov, orbit, random_network, sensitivity
from edgechaos.models.maps.dynamics import Dynamics, Formula
from edgechaos.models.maps.formula.rough import roughly, was_corrected
from edgechaos.models.maps.formula.slope import derivative
from edgechaos.models.maps.formula.tree import parse, uses_a
from edgechaos.models.maps.lyapunov import exponent, exponents
from edgechaos.models.maps.prior import Prior
from edgechaos.models.maps.response import Perturbation, make_probe, responses
from edgechaos.models.maps.vector.functions import pointwise
from edgechaos.models.maps.vector.layout import layouts

HILL = {"map": "a/(1 + x**4) + b*x", "a": 10, "parameters": {"b": 0.2}, "domain": [0, 12.5]}
EVERYTHING = "tanh(a*sin(pi*x)) * exp(-x^2) + cos(x)/9 - log(2 + x)/9 * sqrt(abs(x))^1.5"


def compiled(text, x, a=1.3):
    """G and its slope, as the kernels compute them."""
    values, slopes = np.empty_like(x), np.empty_like(x)
    arrays = [each.ctypes.data_as(ctypes.POINTER(ctypes.c_double)) for each in (x, values, slopes)]
    pointwise(Formula.of(text, {}, None).at(a).trees).ctypes(arrays[0], len(x), a, *arrays[1:])
    return values, slopes


OF_ONE = ["abs", "sqrt", "exp", "log", "sin", "cos", "tan", "tanh", "floor"]


@pytest.mark.parametrize("name", OF_ONE)
def test_functions_are_within_a_few_ulp_of_the_platforms(name, rng):
    x = np.concatenate([rng.normal(0, 3, 9000), 10 ** rng.uniform(-320, 2.8, 9000), [0, np.nan]])
    x = np.concatenate([x, -x, [np.inf, -np.inf, 1e6, math.pi, math.pi / 2]])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(
            compiled(f"{name}(x)", x)[0], getattr(np, name)(x), 1e-15, 1e-320
        )


@pytest.mark.parametrize(
    "text", [EVERYTHING, "x**a / (1 + x**-3)", "a**x - x**x + x**0.5", "a", "-x"]
)
def test_values_against_python_and_slopes_against_finite_differences(text):
    x, h = np.linspace(0.05, 1.9, 200), 1e-6
    names = {name: getattr(np, name) for name in OF_ONE} | {"pi": np.pi, "a": 1.3}
    G = eval(f"lambda x: 0*x + {text.replace('^', '**')}", names)
    values, slopes = compiled(text, x)
    assert values == pytest.approx(G(x), rel=1e-13, abs=1e-15)
    assert slopes == pytest.approx((G(x + h) - G(x - h)) / (2 * h), rel=1e-6, abs=1e-8)


# A formula, points where plain calculus fails, and the slopes there, worked out by hand.
HARD_SLOPES = [
    ("x*sqrt(x) + x^1.5 + abs(x)^1.5 + sqrt(x)^3", [0, 4], [0, 12]),
    ("a*x/(1 + x^0.8)", [0, 1e-320], [1.3, 1.3]),
    ("sqrt(x)*sqrt(2*x) + cos(sqrt(x))", [0], [math.sqrt(2) - 0.5]),
    ("(4 - x^2)*sqrt(4 - x^2) + sin(sqrt(2 - x))^2", [2], [-1]),
    ("sqrt(x^4)", [0, 1e-100, -1e-100], [0, 2e-100, -2e-100]),
    ("1/(1 + 2/x) + exp(-1/x)", [0, 1e-200], [0.5, 0.5]),
    ("1/(1 + (2/x)^4)", [0, 1e-70, 1e-90], [0, 0.25e-210, 0.25e-270]),
    ("sqrt(max(0, x)) + max(0, x*sqrt(abs(x)))", [-1, 1], [0, 2]),
    ("max(0, x*sqrt(x)) + max(x, 0) + min(x, 0)", [0], [1]),
    ("tanh(x)", [20, -300, 1e4], [4 * math.exp(-40), 4 * math.exp(-600), 0]),
    ("1/(1 + exp(-1000*x))", [-1, -0.705, 0.7], [0, 1e3 * math.exp(-705), 1e3 * math.exp(-700)]),
    ("2*exp(x)/(3 + exp(x))", [50, -50], [6 * math.exp(-50), 2 / 3 * math.exp(-50)]),
    ("x^20/(1 + x^20)", [10], [20e-21]),
    ("exp(-exp(x))", [800], [0]),
    ("x^66 + x^1001 + x^-64 + x^(2^2)", [-1], [-66 + 1001 + 64 - 4]),
    ("sqrt(x)", [0], [math.inf]),
]


@pytest.mark.parametrize(("text", "x", "expected"), HARD_SLOPES)
def test_a_slope_is_right_wherever_the_map_has_one(text, x, expected):
    x = np.array(x, float)
    with_numpy = roughly(derivative(parse(text, {}, 1.3)), x, 1.3)
    for slopes in (compiled(text, x)[1], with_numpy):
        np.testing.assert_allclose(slopes, expected, rtol=1e-9)


@pytest.mark.filterwarnings("ignore:.*leaves its domain")
def test_lambda_of_orbits_that_die_out_or_saturate(rng):
    W = Prior.regular(4, 2).draw(9, rng).matrices()
    extinct = lyapunov(W, map="a*x/(1 + x^b)", a=0.3, parameters={"b": 0.8}, domain=[0, 2])
    assert extinct == pytest.approx(math.log(0.3), abs=1e-3)
    saturated = lyapunov(W, map="tanh(a*x)", a=20, epsilon=0)
    assert saturated == pytest.approx(math.log(80) - 40)


def test_a_limit_is_the_same_on_every_path_and_beside_any_neighbour(rng):
    # Some of these orbits are at 0 when the measurement begins, and others arrive during it.
    dying = Formula.of("a*x/(1 + x^0.8)", {}, [0, 2])
    dynamics = Dynamics(0.3, transient=600, steps=60, map=dying)
    networks, paths = (
        Prior.regular(5, 2).draw(11, rng),
        {*layouts(5, 2), *layouts(5, 2, single=True)},
    )
    first, *others = (exponent(dynamics, 5, 2, layout)(networks) for layout in paths)
    assert np.isfinite(first).all()
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize(
    ("text", "G"),
    [
        ("min(a*x, 1 − x, 0.3)", lambda x: np.minimum(np.minimum(1.3 * x, 1 - x), 0.3)),
        ("max(x^2, ln(2 + x))", lambda x: np.maximum(x**2, np.log(2 + x))),
        ("mod(3*x, 0.7) + mod(5, x - 3)", lambda x: 3 * x % 0.7 + 5 % (x - 3)),
        ("x*floor(3*x) + tan(x) + e^x", lambda x: x * np.floor(3 * x) + np.tan(x) + np.exp(x)),
        ("x^67 + (-2)^floor(x)", lambda x: x**67 + (-2) ** np.floor(x)),
    ],
)
def test_piecewise_maps_against_numpy_and_finite_differences(text, G, rng):
    x, h = rng.uniform(-1.2, 1.2, 200), 1e-7
    values, slopes = compiled(text, x)
    assert values == pytest.approx(G(x), rel=1e-13, abs=1e-14)
    assert slopes == pytest.approx((G(x + h) - G(x - h)) / (2 * h), rel=1e-6, abs=1e-7)


def test_mod_is_exact_and_no_function_hides_a_nan():
    x = np.concatenate([np.arange(-50, 50) / 10, [-1e-20, 1e9]])
    assert np.array_equal(compiled("mod(x, 0.1)", x)[0], x % 0.1)
    for text in ("min(log(x), 1)", "max(1, log(x))", "x^(1/2^1)"):
        assert np.isnan(compiled(text, np.array([-1.0]))[0])


def test_a_parameter_may_have_the_name_of_e_or_of_a_newer_function():
    G = Formula.of("e*x + min(x, min)", {"e": 3, "min": 0.5}, None).at(1.0).value
    assert roughly(G, np.array([2.0]), 1.0) == 6.5


def test_a_python_function_is_told_to_be_text():
    with pytest.raises(ValueError, match="a Python function; write it as text"):
        parse(np.tanh, {}, 1.0)


def test_whether_a_formula_uses_a():
    assert all(uses_a(text, {}) for text in ("a*x", "x^a", "2^(a*x)", "x^(a - 1)"))
    assert not uses_a("tanh(alpha*x) + abs(x)", {"alpha": 2})


@pytest.mark.parametrize(
    ("text", "a", "domain", "expected"),
    [
        ("1 - a*abs(x)", 1.2, (-1, 1), False),
        ("a*x*(1 - x**2)", 2.45, (-1, 1), False),
        ("a*sin(pi*x)", 0.95, (0, 1), False),
        ("x*exp(a*(1 - x))", 2.9, (0, 2.5), False),
        ("a/(1 + x**4) + 0.2*x", 10, (0, 12.5), False),
        ("a*x/(1 + x^9.65)", 2, (0, 2), False),
        ("a*x^2/(1 + x^2)", 3, (0, 3), False),
        ("x/sqrt(1 + a*x^2)", 2, (-1, 1), False),
        ("1/(1 + exp(-a*x))", 5, (-1, 1), False),
        ("1/(1 + exp(-a*x))", 800, (-1, 1), True),
        ("x^66", 1, (0, 1), False),
        ("x^66", 1, (-1, 1), True),
        ("a*x/(1 + x^0.8)", 0.3, (0, 2), True),
        ("(x - 0.3)*sqrt(abs(x - 0.3))", 1, (-1, 1), True),
        ("1/(1 + (a/x)^2)", 1, (0, 1), True),
        ("exp(a*x)/(1 + exp(a*x))", 50, (-1, 1), True),
        ("tanh(a*x)", 3, (-1, 1), True),
    ],
)
def test_only_maps_that_may_have_been_wrong_count_as_corrected(text, a, domain, expected):
    assert was_corrected(parse(text, {}, a), a, domain) == expected


TEXTS = st.recursive(
    st.sampled_from(["x", "x", "a", "pi", "2", "0.5", "0", "1"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*"), inner).map(" ".join)
        | st.tuples(st.sampled_from(["", "-", "sin", "cos", "tanh"]), inner).map(
            "{0[0]}({0[1]})".format
        )
        | inner.map("({})^2".format)
        | inner.map("1/(2 + cos({}))".format)
    ),
    max_leaves=8,
)


@given(TEXTS)
def test_any_formula_means_what_python_makes_of_it(text):
    x, names = np.linspace(-1, 1, 9), {**vars(np), "a": 1.3}
    G, tree = (
        eval(f"lambda x: 0*x + {text.replace('^', '**')}", names),
        parse(text, {}, 1.3),
    )
    assert roughly(tree, x, 1.3) == pytest.approx(G(x))
    slope = roughly(derivative(tree), x, 1.3)
    assert slope == pytest.approx(G(x + 1e-20j).imag * 1e20, abs=1e-9)


@given(st.text("xab1.e+-*/^() ,_'[]sin\n#é", max_size=20))
def test_any_text_gives_a_tree_or_a_message(text):
    try:
        derivative(parse(text, {}, 1.0))
    except ValueError as error:
        assert str(error).endswith("^")  # noqa: PT017


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("x^2 + b", 6, "b is unknown"),
        ("1 - a x", 6, "missing"),
        ("a(1 - x)", 0, "write * to multiply"),
        ("2(1 - x)", 0, "write * to multiply"),
        ("1 + sinh(x)", 4, "sinh is an unknown function"),
        ("np.sin(x)", 0, "np.sin is an unknown function"),
        ("sin*x", 0, "sin is a function"),
        ("log(x, 2)", 0, "one argument"),
        ("max(x)", 0, "two or more"),
        ("mod(x, 1, 2)", 0, "two arguments"),
        ("x^2 - 0,5*x", 7, "decimals"),
        ("x % 1", 2, "mod(u, v)"),
        ("x // 2", 0, "only"),
        ("x.real", 0, "only"),
        ("1e999*x", 0, "finite"),
        ("__import__('os')", 11, "no meaning"),
        ("x # why", 2, "no meaning"),
        ("-" * 30 + "x", 20, "over 20 deep"),
    ],
)
def test_a_fault_is_pointed_at(text, place, words):
    with pytest.raises(ValueError, match="\n") as caught:
        parse(text, {}, 1.0)
    assert words in str(caught.value)
    assert str(caught.value).splitlines()[-1] == " " * (4 + place) + "^"


@pytest.mark.parametrize(
    ("keys", "epsilon", "N", "expected", "error", "mean"),
    [
        ({"map": "a*x*(1 - x**2)", "a": 2.45}, 0.1, 10, 0.05836, 0.00074, 0.2132),
        ({"map": "1 - a*abs(x)", "a": 1.2}, 0.2, 6, 0.00761, 0.00019, 0.1668),
        ({"map": "a*sin(pi*x)", "a": 0.95, "domain": [0, 1]}, 0.1, 6, 0.0047, 0.00024, 0.2988),
        (HILL, 0.1, 6, 0.05982, 0.00075, 0.1226),
        (
            {"map": "x*exp(a*(1 - x))", "a": 2.9, "domain": [0, 2.5]},
            0.05,
            10,
            0.1899,
            0.0023,
            0.146,
        ),
    ],
)
def test_against_an_independent_c_program(keys, epsilon, N, expected, error, mean, rng):
    values = lyapunov(Prior.regular(N, 2).draw(30_000, rng).matrices(), epsilon=epsilon, **keys)
    assert abs((values < 0).mean() - expected) < 4 * np.hypot(error, np.sqrt(expected / 30_000))
    assert abs(values.mean() - mean) < 4 * values.std() * np.sqrt(2 / 30_000)


@pytest.mark.parametrize(("text", "N"), [(EVERYTHING, 5), ("1 - a*x^2 + exp(-x*x)/1e9", 19)])
def test_one_orbit_on_every_path_even_where_it_escapes(text, N, rng):
    dynamics = Dynamics(2.05, transient=60, steps=30, map=Formula.of(text, {}, None))
    networks, paths = (
        Prior.regular(N, 2).draw(11, rng),
        {*layouts(N, 2), *layouts(N, 2, single=True)},
    )
    first, *others = (exponent(dynamics, N, 2, layout)(networks) for layout in paths)
    assert all(np.array_equal(first, other, equal_nan=True) for other in others)
    assert np.isfinite(first).any()
    assert np.isnan(first).any() == (N == 19)


def test_gamma_and_its_finite_form_follow_the_same_map(rng):
    W, keys = random_network(4, 2, rng), {**HILL, "epsilon": 0.3, "transient": 0, "steps": 12}

    def states(W):
        x = [6.25 * (1 + np.sin(np.arange(1, 5)))]
        for _ in range(12):
            x.append((0.7 * np.eye(4) + 0.3 * W) @ (10 / (1 + x[-1] ** 4) + 0.2 * x[-1]))
        return np.array(x)

    assert orbit(W, **keys) == pytest.approx(states(W))
    deltas = np.stack([states(W + 1e-20j * d).imag * 1e20 for d in np.eye(16).reshape(16, 4, 4)], 2)
    assert sensitivity(W, **keys) == pytest.approx(
        np.log(np.linalg.norm(deltas[:12], 2, (1, 2)).mean())
    )
    hill = Dynamics(10, 0.3, map=Formula.of(HILL["map"], HILL["parameters"], HILL["domain"]))
    probe = make_probe(hill, 4, 2, Perturbation(0.0, 8))
    assert not responses(probe, Prior.regular(4, 2).draw(9, rng), rng).any()


def test_steep_maps_and_escaping_orbits(rng):
    W = random_network(3, 2, rng)
    steep = lyapunov(W, map="sin(a*x)", a=1e4, epsilon=0, steps=20_000)
    assert steep == pytest.approx(np.log(1e4 / 2), abs=0.6)  # its tangent would overflow
    with pytest.warns(UserWarning, match="leaves its domain"):
        assert np.isnan(lyapunov(W, map="x + exp(-x)"))  # it runs away, with a slope below 1
    with pytest.raises(ValueError, match="not finite at x = -1"):
        lyapunov(W, map="log(x)")


@pytest.mark.parametrize(("N", "expected", "error"), [(8, 0.2761, 0.0014), (9, 0.06672, 0.00079)])
def test_a_ring_against_the_c_program(N, expected, error, rng):
    ring = Prior((2,) * N, tuple(tuple(sorted([(i - 1) % N, (i + 1) % N])) for i in range(N)))
    share = (exponents(Dynamics(), ring.draw(30_000, rng)) < 0).mean()
    assert abs(share - expected) < 4 * np.hypot(error, np.sqrt(expected / 30_000))
