"""Boolean rules, as trees and as text. The text is parsed, and never run.

A rule is written as ``a & !(b | "Ca2+c") ^ atleast(2, c, d, !e)``:

- ``!`` (not), ``&`` (and), ``^`` (exclusive or) and ``|`` (or) bind in that order.
- ``atleast(k, ...)`` is on when k or more of the rest are, so that a threshold stays short.
- ``0`` and ``1`` are the constants.
- A name that is not a plain word stands in double quotes, in which a quote is doubled.

In a graph, a node's attribute ``rule`` holds such a text. An *input* has no rule, or its own name
as its rule, and keeps its state. A *constant* has the rule ``0`` or ``1``. In what `read_network`
returns, a rule names just the nodes on which it depends, and those are the node's predecessors.
So only an input that has its own name as its rule has a self-loop.
"""

import re
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    import networkx as nx

MAX_SIZE = 250_000  # names in one rule, each time that they stand there
MAX_DEPTH = 100  # gates within gates; in ((a | b) | c) there is one

Kind = Literal["not", "and", "xor", "or", "atleast"]


@dataclass(frozen=True)
class Gate:
    """A gate combines rules. The functions below make gates, and leave no constant in them."""

    kind: Kind
    inputs: tuple["Rule", ...]  # one for not, and else two or more
    least: int = 0  # for atleast, how many of them must be on
    depth: int = field(default=1, compare=False, repr=False)
    size: int = field(default=1, compare=False, repr=False)


Rule = str | bool | Gate  # text is a node's name


class TooLarge(ValueError):
    """This error says that a rule is past one of the limits."""


def check_size(size: int) -> None:
    if size > MAX_SIZE:
        raise TooLarge(f"it is more than {MAX_SIZE:,} names long, which is the limit")


def _gate(kind: Kind, inputs: list[Rule], least: int = 0) -> Gate:
    gates = [each for each in inputs if isinstance(each, Gate)]
    depth = 1 + max((gate.depth for gate in gates), default=0)
    size = len(inputs) - len(gates) + sum(gate.size for gate in gates)
    check_size(size)
    if depth > MAX_DEPTH:
        raise TooLarge(f"it is nested more than {MAX_DEPTH} deep, which is the limit")
    return Gate(kind, tuple(inputs), least, depth, size)


def _joined(kind: Kind, rules: Iterable[Rule], neutral: bool) -> Rule:
    inputs: list[Rule] = []
    for rule in rules:
        if isinstance(rule, Gate) and rule.kind == kind:
            inputs += rule.inputs
        elif not isinstance(rule, bool):
            inputs.append(rule)
    if len(inputs) < 2:
        return inputs[0] if inputs else neutral
    return _gate(kind, inputs)


def negation(rule: Rule) -> Rule:
    if isinstance(rule, bool):
        return not rule
    if isinstance(rule, Gate) and rule.kind == "not":
        return rule.inputs[0]
    return _gate("not", [rule])


def all_of(rules: Iterable[Rule]) -> Rule:
    rules = list(rules)
    return False if False in rules else _joined("and", rules, True)


def any_of(rules: Iterable[Rule]) -> Rule:
    rules = list(rules)
    return True if True in rules else _joined("or", rules, False)


def odd_of(rules: Iterable[Rule]) -> Rule:
    rules = list(rules)
    rest = _joined("xor", rules, False)
    return negation(rest) if rules.count(True) % 2 else rest


def at_least(least: int, rules: Iterable[Rule]) -> Rule:
    rules = list(rules)
    least -= rules.count(True)
    inputs: list[Rule] = [rule for rule in rules if not isinstance(rule, bool)]
    if not 0 < least <= len(inputs):
        return least <= 0
    if least == 1:
        return any_of(inputs)
    return all_of(inputs) if least == len(inputs) else _gate("atleast", inputs, least)


def names(rule: Rule) -> list[str]:
    """Return the names in a rule, each once, in the order in which they are written."""
    if isinstance(rule, Gate):
        return list(dict.fromkeys(name for each in rule.inputs for name in names(each)))
    return [rule] if isinstance(rule, str) else []


def substitute(rule: Rule, values: Mapping[str, Rule]) -> Rule:
    """Return the rule with these names replaced by other names, rules or constants."""
    if not isinstance(rule, Gate):
        return values.get(rule, rule) if isinstance(rule, str) else rule
    inputs = [substitute(each, values) for each in rule.inputs]
    if rule.kind == "not":
        return negation(inputs[0])
    if rule.kind == "atleast":
        return at_least(rule.least, inputs)
    return {"and": all_of, "xor": odd_of, "or": any_of}[rule.kind](inputs)


# As text

_SYMBOLS = {"and": "&", "xor": "^", "or": "|"}
_BINDING = {"or": 0, "xor": 1, "and": 2, "not": 3, "atleast": 3}


def quoted(name: str) -> str:
    is_plain = re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name)
    return name if is_plain else '"' + name.replace('"', '""') + '"'


def write(rule: Rule) -> str:
    if not isinstance(rule, Gate):
        return quoted(rule) if isinstance(rule, str) else str(int(rule))
    if rule.kind == "atleast":
        return f"atleast({rule.least}, {', '.join(map(write, rule.inputs))})"
    parts = []
    for each in rule.inputs:
        is_looser = isinstance(each, Gate) and _BINDING[each.kind] < _BINDING[rule.kind]
        parts.append(f"({write(each)})" if is_looser else write(each))
    return f"!{parts[0]}" if rule.kind == "not" else f" {_SYMBOLS[rule.kind]} ".join(parts)


def count(argument: Rule) -> int:
    """Return the whole number that the parser took for a name or a constant."""
    if isinstance(argument, bool) or (isinstance(argument, str) and argument.isdecimal()):
        return int(argument)
    raise ValueError(f"{write(argument)[:60]!r} stands where a whole number should")


Combine = Callable[[list[Rule]], Rule]


class Syntax(NamedTuple):
    operators: Mapping[str, Combine]  # the loosest first; all but => must be associative
    functions: Mapping[str, Combine]


SYNTAX = Syntax(
    {"|": any_of, "^": odd_of, "&": all_of},
    {"atleast": lambda given: at_least(count(given[0]), given[1:])},
)
QUOTED = r'"(?:[^"]|"")++"'
_TOKEN = re.compile(rf"({QUOTED}|\w+)|(<?=>|\S)")  # a name or a mark


def unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if re.fullmatch(QUOTED, word) else word


class _Chain(NamedTuple):
    """A chain holds operands with one operator between them, and may still grow."""

    operator: str
    operands: deque[Rule]


class _Parser:
    """The parser uses the shunting-yard method, since programs nest brackets by thousands."""

    def __init__(self, syntax: Syntax) -> None:
        self.syntax = syntax
        self.binding = {mark: n for n, mark in enumerate(["(", ",", *syntax.operators, "!"])}
        self.operands: list[Rule | _Chain] = []
        self.marks = ["("]  # operators and brackets that wait for their right side
        self.functions: list[Combine | None] = [None]  # of each open bracket

    def open(self, function: str | None = None) -> None:
        if function and function.lower() not in self.syntax.functions:
            raise ValueError(f"there is no function {function[:60]!r}")
        self.functions.append(self.syntax.functions[function.lower()] if function else None)
        self.marks.append("(")

    def close(self) -> None:
        self.apply_tighter_than("(")
        self.marks.pop()
        if function := self.functions.pop():
            self.operands.append(function(list(self._pop_chain(","))))

    def apply_tighter_than(self, mark: str) -> None:
        while self.binding[self.marks[-1]] > self.binding[mark]:
            operator = self.marks.pop()
            if operator == "!":
                self.operands.append(negation(self.pop()))
                continue
            right, left = self._pop_chain(operator), self._pop_chain(operator)
            if len(left) < len(right):  # the shorter is copied
                right.extendleft(reversed(left))
                self.operands.append(_Chain(operator, right))
            else:
                left.extend(right)
                self.operands.append(_Chain(operator, left))

    def pop(self) -> Rule:
        top = self.operands.pop()
        if isinstance(top, _Chain):
            return self.syntax.operators[top.operator](list(top.operands))
        return top

    def _pop_chain(self, operator: str) -> deque[Rule]:
        top = self.operands[-1]
        if isinstance(top, _Chain) and top.operator == operator and operator != "=>":
            self.operands.pop()
            return top.operands
        return deque([self.pop()])


def parse(text: str, syntax: Syntax = SYNTAX) -> Rule:
    """Return the rule in a text, or raise a ValueError that names the word or limit at fault."""
    tokens = _TOKEN.findall(text)
    check_size(sum(1 for word, _ in tokens if word))
    parser, wants_operand, function = _Parser(syntax), True, None
    for (word, mark), (_, following) in zip(tokens, [*tokens[1:], ("", "")], strict=False):
        if wants_operand and mark == "!":
            parser.marks.append(mark)
        elif wants_operand and mark == "(":
            parser.open(function)
            function = None
        elif wants_operand and word and following == "(":
            function = unquoted(word)
        elif wants_operand and word:
            parser.operands.append(word == "1" if word in ("0", "1") else unquoted(word))
            wants_operand = False
        elif not wants_operand and (
            mark in syntax.operators or (mark == "," and parser.functions[-1])
        ):
            parser.apply_tighter_than(mark)
            parser.marks.append(mark)
            wants_operand = True
        elif not wants_operand and mark == ")":
            if len(parser.functions) == 1:
                raise ValueError("a bracket closes that was never opened")
            parser.close()
        else:
            expected = "a name" if wants_operand else "an operator"
            raise ValueError(f"{unquoted(word or mark)[:60]!r} stands where {expected} should")
    if wants_operand or len(parser.functions) > 1:
        raise ValueError("it ends too early" if wants_operand else "a bracket is never closed")
    parser.close()
    return parser.pop()


def rules_of(graph: "nx.Graph") -> dict[str, Rule]:
    """Return the rule of each node that has one, by the node's name as text."""
    rules, known = {}, {str(node) for node in graph}
    for node, text in graph.nodes(data="rule"):
        if text is None:
            continue
        try:
            rule = rules[str(node)] = parse(str(int(text) if isinstance(text, bool) else text))
        except ValueError as error:
            raise ValueError(
                f'in the rule for {node}, {error}. Write it as in `a & !(b | "Ca2+")`'
            ) from None
        if unknown := [name for name in names(rule) if name not in known]:
            raise ValueError(f"the rule for {node} has {unknown[0]!r}, which is no node")
    return rules
