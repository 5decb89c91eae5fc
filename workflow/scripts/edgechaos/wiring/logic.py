"""Boolean rules: their text is parsed, and never run, for the sign of each input."""

import re
from functools import reduce
from operator import and_, or_, xor
from typing import NamedTuple

from edgechaos.wiring.links import ACTIVATES, BOTH, INHIBITS, UNKNOWN, Signs, shown

NAME = r"\w(?:[\w./-]*\w)?(?:\+(?![\w(]))?"  # such as NF-kB, ERK1/2 or Ca2+
_TOKEN = re.compile(rf"{NAME}|&&|\|\||\S")
_SPELLINGS = {
    "not": ("not", "!", "~", "¬"),
    "and": ("and", "&", "&&", "∧"),
    "xor": ("xor", "^"),
    "or": ("or", "|", "||", "∨"),
}
_OPERATORS = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings}
_BINDING = {"(": 0, "or": 1, "xor": 2, "and": 3, "not": 4}
_CONSTANTS = {"0": False, "1": True, "false": False, "true": True}
_MAX_TABULATED = 18  # inputs; the truth table has 2 to this power bits


class Gate(NamedTuple):
    kind: str  # not, and, xor or or
    inputs: int


# In postfix order, so that no depth of brackets can exhaust Python's stack. Text is a node's name.
Rule = list[str | bool | Gate]


def parse(text: str) -> Rule:
    """By the shunting-yard method. The ValueError names the word at fault."""
    rule: Rule = []
    pending: list[str] = []

    def close(binding: int) -> None:
        while pending and _BINDING[pending[-1]] >= binding:
            kind = pending.pop()
            rule.append(Gate(kind, 1 if kind == "not" else 2))

    wants_operand = True
    for token in _TOKEN.findall(text):
        operator = _OPERATORS.get(token.lower())
        if wants_operand and (operator == "not" or token == "("):
            pending.append(operator or token)
        elif wants_operand and not operator and re.match(r"\w", token):
            rule.append(_CONSTANTS.get(token.lower(), token))
            wants_operand = False
        elif not wants_operand and operator and operator != "not":
            close(_BINDING[operator])
            pending.append(operator)
            wants_operand = True
        elif not wants_operand and token == ")":
            close(1)
            if not pending:
                raise ValueError("a bracket closes that was never opened")
            pending.pop()
        else:
            expected = "a name" if wants_operand else "an operator"
            raise ValueError(f"{shown(token)} stands where {expected} should")
    close(1)
    if wants_operand or pending:
        raise ValueError("it ends too early" if wants_operand else "a bracket is never closed")
    return rule


def _written_signs(rule: Rule) -> dict[str, Signs]:
    """An input inhibits where it stands under an odd number of negations."""
    found: dict[str, Signs] = {}
    contexts = [ACTIVATES]
    for step in reversed(rule):
        signs = contexts.pop()
        if isinstance(step, Gate):
            if step.kind == "not":
                signs = Signs(-sign for sign in signs)
            contexts += [BOTH if step.kind == "xor" else signs] * step.inputs
        elif isinstance(step, str):
            found[step] = found.get(step, UNKNOWN) | signs
    return dict(reversed(found.items()))


def _true_signs(rule: Rule, names: list[str]) -> dict[str, Signs]:
    """From the truth table, held as one integer with a bit for each state of the inputs."""
    states, is_on = 1, dict[str, int]()
    for name in names:
        is_on = {other: bits | bits << states for other, bits in is_on.items()}
        is_on[name] = (2**states - 1) << states
        states *= 2
    always, stack = 2**states - 1, list[int]()
    for step in rule:
        if not isinstance(step, Gate):
            stack.append(is_on[step] if isinstance(step, str) else always if step else 0)
        elif step.kind == "not":
            stack.append(always ^ stack.pop())
        else:
            operands = [stack.pop() for _ in range(step.inputs)]
            stack.append(reduce({"and": and_, "or": or_, "xor": xor}[step.kind], operands))
    [table], found = stack, {}
    for place, name in enumerate(names):
        with_it, without = (table & is_on[name]) >> 2**place, table & ~is_on[name]
        found[name] = ACTIVATES if with_it & ~without else UNKNOWN
        found[name] |= INHIBITS if without & ~with_it else UNKNOWN
    return found


def input_signs(rule: Rule) -> dict[str, Signs]:
    """For each name in the rule, whether turning it on can turn the rule on, or off."""
    written = _written_signs(rule)
    if BOTH not in written.values() or len(written) > _MAX_TABULATED:
        return written
    # `a or (not a and b)` has a in both forms, and yet a only activates.
    true = _true_signs(rule, list(written))
    return {name: true[name] if signs == BOTH else signs for name, signs in written.items()}
