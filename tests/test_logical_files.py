"""Logical models in each of their formats: the rules that are kept, and their links."""

import itertools
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_files import links, notes, read, written

from edgechaos import logic

NAMES = ("a", "b", "c", "d")
STATES = [dict(zip(NAMES, x, strict=True)) for x in itertools.product((False, True), repeat=4)]
TREES = st.recursive(
    st.sampled_from(NAMES),
    lambda tree: (
        st.tuples(st.just("not"), tree) | st.tuples(st.sampled_from(["and", "or"]), tree, tree)
    ),
    max_leaves=8,
)


def python(tree):
    """With only the brackets that Python's order of operators needs."""
    if isinstance(tree, str):
        return tree
    looser = {"not": ("and", "or"), "and": ("or",), "or": ()}[tree[0]]
    parts = [f"({python(x)})" if x[0] in looser else python(x) for x in tree[1:]]
    return f"not {parts[0]}" if tree[0] == "not" else f" {tree[0]} ".join(parts)


def symbols(tree):
    return python(tree).replace("not ", "!").replace("and", "&").replace("or", "|")


def functions(tree):
    """As BoolNet can write it."""
    if isinstance(tree, str):
        return tree
    parts = ", ".join(map(functions, tree[1:]))
    return {"not": f"sumlt({parts}, 1)", "and": f"all({parts})", "or": f"any({parts})"}[tree[0]]


@cache
def true_in(tree):
    return [state for state in STATES if eval(python(tree), dict(state))]


def mathml(tree):
    if isinstance(tree, str):
        return f"<apply><eq/><ci> {tree} </ci><cn>1</cn></apply>"
    if tree[0] == "not" and isinstance(tree[1], str):
        return f"<apply><gt/><cn>1</cn><ci>{tree[1]}</ci></apply>"
    return f"<apply><{tree[0]}/>{''.join(map(mathml, tree[1:]))}</apply>"


def term(math, level=1):
    return f'<q:functionTerm q:resultLevel="{level}"><math xmlns="m">{math}</math></q:functionTerm>'


def sbml(transition, default=0, highest=1):
    """Of one transition, whose output is z."""
    species = (f'<q:qualitativeSpecies q:id="{x}" q:maxLevel="{highest}"/>' for x in (*NAMES, "z"))
    return f"""<sbml xmlns:q="qual"><model>{"".join(species)}<q:transition>{transition}
    <q:output q:qualitativeSpecies="z"/><q:defaultTerm q:resultLevel="{default}"/>
    </q:transition></model></sbml>"""


def as_sbml(tree):
    return sbml(term(mathml(tree)))


def as_cnet(tree):
    labels = [f".l {n} {name}" for n, name in enumerate((*NAMES, "z"), 1)]
    rows = [f"{''.join(str(int(x)) for x in s.values())} {int(s in true_in(tree))}" for s in STATES]
    return "\n".join([".v 5", *labels, ".n 5 4 1 2 3 4", *rows])


def as_boolsim(tree):
    terms = ("&".join(x if on else f"^{x}" for x, on in s.items()) for s in true_in(tree))
    return "\n".join([*NAMES, "a&^a -> z", *(f"{each} -> z" for each in terms)])


WRITERS = {
    "x.bnet": lambda tree: f"targets, factors\nz, {symbols(tree)}",
    "functions.bnet": lambda tree: f"z, {functions(tree)}",
    "x.tsv": lambda tree: f"Gene\tRule\nz\t{python(tree)}",
    "x.txt": lambda tree: f"z* = {python(tree)}",
    "x.aeon": lambda tree: "".join(f"{x} -?? z\n" for x in NAMES) + f"$z: {symbols(tree)}",
    "x.cif": lambda tree: f"{symbols(tree)} -> z",
    "x.net": as_boolsim,
    "x.cnet": as_cnet,
    "x.sbml": as_sbml,
    "default.sbml": lambda tree: sbml(term(mathml(("not", tree)), level=0), default=1),
}


def rule_of(graph, node="z"):
    return logic.rules_of(graph)[node]


@given(TREES)
@settings(max_examples=50)
def test_random_rules_come_back_from_every_format_with_their_tables_links_and_signs(tree):
    expected, on = {}, true_in(tree)
    for name in NAMES:
        if effects := {(s | {name: 1} in on) - (s | {name: 0} in on) for s in STATES} - {0}:
            expected[name, "z"] = (None, effects.pop() if len(effects) == 1 else None)
    for name, write in WRITERS.items():
        graph = read(write(tree), name)
        rule = rule_of(graph)
        assert [state for state in STATES if logic.substitute(rule, state)] == on, name
        assert links(graph) == expected, name
        others = {rule for node, rule in graph.nodes(data="rule") if node != "z"}
        assert others <= {"0" if name == "x.net" else None}, name


@pytest.mark.parametrize(
    ("text", "is_on"),
    [
        ("all(a, b, !c)", lambda a, b, c, d: a and b and not c),
        ("any(a, b) & d", lambda a, b, c, d: (a or b) and d),
        ("maj(a, b, c, d)", lambda *states: sum(states) > 2),
        ("sumgt(a, b, c, 1)", lambda a, b, c, d: a + b + c > 1),
        ("sumlt(a, b, !c, 2)", lambda a, b, c, d: a + b + (not c) < 2),
        ("a ^ b | c & d", lambda a, b, c, d: a != b or (c and d)),
    ],
)
def test_boolnets_functions(text, is_on):
    rule = rule_of(read(f"targets, factors\nz, {text}"))
    for state in STATES:
        assert logic.substitute(rule, state) == is_on(*state.values())


def test_a_rule_that_is_written_is_read_back():
    text = 'a & !(b | "Ca2+c") ^ atleast(2, "say ""no""", "1", !e) | !f'
    assert logic.write(logic.parse(text)) == text
    assert logic.names(logic.parse(text)) == ["a", "b", "Ca2+c", 'say "no"', "1", "e", "f"]


def test_a_name_without_effect_is_no_link_and_a_constant_is_kept():
    graph = read("a, b | (b & c)\nb, 0\nc, a", "x.bnet")
    assert links(graph) == written("b->a; a->c")
    assert dict(graph.nodes(data="rule")) == {"a": "b", "b": "0", "c": "a"}
    assert "no links: c on a" in notes(graph)


def test_signs_are_exact_in_a_wide_rule():
    """Each x is written with both signs, and only activates."""
    text = " | ".join(f"x{n} & y{n} | !x{n} & y{n} & !off" for n in range(30))
    signs = {source: sign for source, _, sign in read(f"z, {text}", "x.bnet").edges(data="sign")}
    assert signs == {"off": -1, **{f"{name}{n}": 1 for name in "xy" for n in range(30)}}


def test_the_names_that_biologists_write():
    graph = read("H+ATPase* = not Ca2+c and Ara-\nCa2+c* = CYCD3;1")
    assert links(graph) == written("Ca2+c-|H+ATPase; CYCD3;1->Ca2+c") | {
        ("Ara-", "H+ATPase"): (None, 1)
    }
    assert graph.nodes["H+ATPase"]["rule"] == '!"Ca2+c" & "Ara-"'


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("x.txt", "CYCD3;1, CYCA2;3 & !b\nb, CYCD3;1", "CYCA2;3->CYCD3;1; b-|CYCD3;1; CYCD3;1->b"),
        ("x.sif", "a&^b -> c\n^c -> a", "a->c; b-|c; c-|a"),
        ("x.sif", "R&D -> c\nc -| a", "R&D->c; c-|a"),
        ("x.txt", "a and b -> c\nnot c -> a", "a->c; b->c; c-|a"),
        ("x.net", "a -> c\nb -| c", "a->c; b-|c"),
    ],
    ids=range(5),
)
def test_rules_are_told_from_lists_of_links(name, content, expected):
    assert links(read(content, name)) == written(expected)


def test_in_sbml_the_function_decides():
    stated = '<q:input q:qualitativeSpecies="a" q:sign="negative"/>'
    graph = read(sbml(stated + term(mathml("a")) + term(mathml(("not", "b"))), highest=0))
    assert links(graph) == written("a->z; b-|z")
    assert "contradict their rule's function, which was followed: a on z" in notes(graph)


def test_sbml_with_three_levels_keeps_its_signs_and_not_its_rules():
    high = "<apply><geq/><ci>a</ci><cn>2</cn></apply>"
    low = "<apply><lt/><ci>b</ci><cn>1</cn></apply>"
    graph = read(sbml(term(high, 2) + term(low, 1), highest=2))
    assert links(graph) == written("a->z; b-|z")
    assert logic.rules_of(graph) == {}
    assert "more than two levels" in notes(graph)


def test_sbml_without_functions_keeps_its_stated_signs():
    signs = {"a": "positive", "b": "negative", "c": "dual"}
    inputs = (f'<q:input q:qualitativeSpecies="{x}" q:sign="{s}"/>' for x, s in signs.items())
    assert links(read(sbml("".join(inputs)))) == written("a->z; b-|z; c>z")


@pytest.mark.parametrize(
    "text",
    [
        "a 1 AND1\nb -1 AND1\nAND1 1 and2\nc 1 and2\nand2 1 z",
        "a 1 a+!b+c\nb -1 a+!b+c\nc 1 a+!b+c\na+!b+c 1 z",
    ],
)
def test_cellnopts_gates_are_no_nodes(text):
    graph = read(text, "x.sif")
    assert links(graph) == written("a->z; b-|z; c->z")
    on = [state for state in STATES if logic.substitute(rule_of(graph), state)]
    assert on == true_in(("and", ("and", "a", "c"), ("not", "b")))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Node a { logic = !b; }", "MaBoSS"),
        ("$u_a = 1;\na.istate = 0;", "MaBoSS"),
        ("Cyclin D* = a\na* = not b", "put an odd name in double quotes"),
        ("<gxl><graph/></gxl>", "GINsim.*SBML-qual"),
        ("targets, factors, probabilities\na, b, 0.5\na, !b, 0.5", "probabilistic"),
        ("targets, factors\na, __import__('os')", "in the rule for a"),
        (f"a = {'(b & (c | ' * 200}d{'))' * 200}", "nested more than 100 deep"),
        ("a = " + " | ".join(f"x{n} & x{n + 1}" for n in range(1500)), "1,000 different names"),
    ],
    ids=range(8),
)
def test_what_is_not_read_is_refused_by_its_name(content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


def test_brackets_and_negations_that_cancel_may_go_to_any_depth():
    assert links(read(f"a = {'!(' * 5001}b{')' * 5001}")) == written("b-|a")


def qual(levels, condition, threshold=1):
    """SBML-qual in which c follows the condition, b follows a, and a is an input."""
    species = "".join(f'<qualitativeSpecies id="{x}" {levels.get(x, "")}/>' for x in "abc")
    transitions = "".join(
        f'<transition><input id="t" qualitativeSpecies="a" thresholdLevel="{threshold}"/>'
        f'<output qualitativeSpecies="{target}"/><defaultTerm resultLevel="0"/>'
        f'<functionTerm resultLevel="1"><math>{math}</math></functionTerm></transition>'
        for target, math in (("b", "<apply><geq/><ci>a</ci><ci>t</ci></apply>"), ("c", condition))
    )
    return f"<sbml><model>{species}{transitions}</model></sbml>"


def is_on(name):
    return f"<apply><eq/><ci>{name}</ci><cn>1</cn></apply>"


@pytest.mark.parametrize(
    ("name", "text", "rules"),
    [
        ("x.txt", "a = {b AND NOT a} OR c\nb = NOT a", {"a": "b & !a | c", "b": "!a"}),
        ("x.bnet", "a, !b# represses\nb, a", {"a": "!b", "b": "a"}),
        ("x.bnet", "Not, !b\nb, Not & not c", {"Not": "!b", "b": "Not & !c"}),
        ("x.txt", "A = True\nB = not A\n1: A* = not B", {"A": "!B"}),
        ("x.net", "a & ^b -> c\nc -> b", {"a": "0", "b": "c", "c": "a & !b"}),
        ("x.cnet", ".v 2\n# x\n.n 1 1 2\n0 1\n# y\n.n 2 1 1\n1 1", {"x": "!y", "y": "x"}),
        ("x.sbml", qual({"b": 'maxLevel="2"'}, is_on("b")), {"b": "a", "c": "b"}),
        (
            "x.sbml",
            qual({}, f"<apply><neq/>{is_on('a')}{is_on('b')}</apply>"),
            {"b": "a", "c": "!a & b | a & !b"},
        ),
    ],
)
def test_what_other_tools_write_keeps_its_rules(name, text, rules):
    assert {node: rule for node, rule in read(text, name).nodes(data="rule") if rule} == rules


def test_a_threshold_shows_a_level_that_is_not_declared():
    graph = read(qual({}, is_on("b"), threshold=2), "x.sbml")
    assert links(graph) == written("a->b; b->c")
    assert "more than two levels: a" in notes(graph)


def test_start_and_end_name_the_columns_and_neets_tables_are_named():
    assert links(read("start node,end node,sign\na,b,+\nb,a,-")) == written("a->b; b-|a")
    with pytest.raises(ValueError, match="truth table of Neet"):
        read("## a, b\n# a (b)\n1\n# b (a)\n0\n")
