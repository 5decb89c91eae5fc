"""Exact answers about a Boolean rule of any width, from the binary decision diagrams of AEON."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import TypeVar

from biodivine_aeon import Bdd, BddVariableSet

from edgechaos import logic
from edgechaos.logic import Gate, Rule

MAX_NAMES = 1_000
MAX_NODES = 200_000  # of one diagram
_MOST_STEPS = 100_000  # to count the votes of one threshold
_JOINS = {"and": Bdd.l_and, "or": Bdd.l_or, "xor": Bdd.l_xor}

TooLarge = InterruptedError  # as AEON calls a diagram that is past its limit
Answer = TypeVar("Answer")


class Diagrams:
    """This makes diagrams over some names, whose order decides how large they get."""

    def __init__(self, names: Sequence[str]) -> None:
        self.context = BddVariableSet(len(names))
        self.variables = dict(zip(names, self.context.variable_ids(), strict=True))
        self.true, self.false = self.context.mk_true(), self.context.mk_false()

    def of(self, rule: Rule) -> Bdd:
        if isinstance(rule, bool):
            return self.true if rule else self.false
        if isinstance(rule, str):
            return self.context.mk_literal(self.variables[rule], True)
        if rule.kind == "not":
            return self.of(rule.inputs[0]).l_not()
        inputs = map(self.of, reversed(rule.inputs))  # a diagram grows cheaply at its top
        if rule.kind != "atleast":
            return reduce(lambda u, v: _JOINS[rule.kind](u, v, MAX_NODES), inputs)
        if rule.least * len(rule.inputs) > _MOST_STEPS:
            raise TooLarge
        reached = [self.true] + [self.false] * rule.least  # at k: are k or more on so far?
        for each in inputs:
            reached[1:] = [
                each.l_and(fewer, MAX_NODES).l_or(same, MAX_NODES)
                for fewer, same in pairwise(reached)
            ]
        return reached[-1]

    def halves(self, diagram: Bdd, name: str) -> tuple[Bdd, Bdd]:
        """Return the diagram with the name off, and with it on."""
        variable = self.variables[name]
        return diagram.r_restrict({variable: False}), diagram.r_restrict({variable: True})

    def of_rows(self, inputs: list[str], rows: list[str]) -> Bdd:
        """Return the diagram that is on where a row of a truth table, such as `1-0`, fits."""
        parts = deque([self.false])
        for row in rows:
            cells = {
                (self.variables[name], x == "1")
                for name, x in zip(inputs, row, strict=True)
                if x != "-"
            }
            if len(clause := dict(cells)) == len(cells):  # or else it gives one input both values
                parts.append(self.context.mk_conjunctive_clause(clause))
        while len(parts) > 1:  # in pairs, since each union copies both its sides
            parts.append(parts.popleft().l_or(parts.popleft(), MAX_NODES))
        return parts[0]

    def as_rule(self, diagram: Bdd) -> Rule:
        """Return a sum of products from which no name can be dropped (Minato and Morreale)."""
        names = list(self.variables)

        def cover(must: Bdd, may: Bdd, place: int) -> tuple[Bdd, list[Rule]]:
            """Find products of the names from here on, which cover `must` and stay in `may`."""
            if must.is_false():
                return self.false, []
            if may.is_true():
                return self.true, [True]
            name = names[place]
            (must_off, must_on), (may_off, may_on) = (self.halves(u, name) for u in (must, may))
            off, needing_off = cover(must_off.l_and_not(may_on), may_off, place + 1)
            on, needing_on = cover(must_on.l_and_not(may_off), may_on, place + 1)
            left = must_off.l_and_not(off).l_or(must_on.l_and_not(on))
            rest, products = cover(left, may_off.l_and(may_on), place + 1)
            logic.check_size(len(needing_on) + len(needing_off) + len(products))
            return Bdd.if_then_else(self.of(name), on, off).l_or(rest), [
                *(logic.all_of([name, each]) for each in needing_on),
                *(logic.all_of([logic.negation(name), each]) for each in needing_off),
                *products,
            ]

        return logic.any_of(cover(diagram, diagram, 0)[1])


def orders_for(rule: Rule) -> list[list[str]]:
    """Return orders of a rule's names that may keep its diagram small, the written one first."""

    def walk(part: Rule, key: Callable[[Gate], int]) -> list[str]:
        if not isinstance(part, Gate):
            return logic.names(part)
        inputs = sorted(part.inputs, key=lambda x: key(x) if isinstance(x, Gate) else 0)
        return list(dict.fromkeys(name for each in inputs for name in walk(each, key)))

    keys = (lambda gate: -gate.depth), (lambda gate: -gate.size), (lambda gate: gate.size)
    return [logic.names(rule), *(walk(rule, key) for key in keys)]


def ask(target: str, orders: list[list[str]], question: Callable[[Diagrams], Answer]) -> Answer:
    """Answer a question about a node's rule, with the first order of names that allows it."""
    for names in dict.fromkeys(map(tuple, orders)):
        try:
            if len(names) <= MAX_NAMES:
                return question(Diagrams(names))
        except (TooLarge, RecursionError, logic.TooLarge):
            continue
    raise ValueError(
        f"the rule for {target} is too intricate: the limits are {MAX_NAMES:,} different names "
        f"and a decision diagram of {MAX_NODES:,} nodes. Give parts of it nodes of their own"
    )
