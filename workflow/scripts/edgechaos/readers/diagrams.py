"""Exact answers about a Boolean rule of any width, from the binary decision diagrams of dd."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from itertools import pairwise
from typing import Any

from edgechaos import logic
from edgechaos.logic import Gate, Rule
from edgechaos.readers.contents import ACTIVATES, INHIBITS, UNKNOWN, Signs

MAX_NAMES = 1_000
MAX_NODES = 50_000  # of one diagram
Diagram = Any  # dd's Function


def _manager() -> Any:
    """Return a manager of diagrams: in C where dd has a wheel, and else in Python."""
    try:
        from dd import cudd
    except ImportError:
        from dd import autoref

        return autoref.BDD()
    # With the default sizes, making a manager takes far longer than most rules do.
    manager = cudd.BDD(memory_estimate=2**22, initial_cache_size=2**8)
    # These bound the time that it spends on a rule before it gives up.
    manager.configure(max_memory=2**25, max_swaps=20_000, max_cache_hard=2**18, loose_up_to=2**19)
    return manager


class _TooLarge(RuntimeError):
    """This error says that a diagram is past our limits. dd raises others if it is past its own."""


@contextmanager
def diagrams_for(target: str, names: list[str]) -> Iterator["Diagrams"]:
    """Provide diagrams for the rule of this node. What is too large becomes a ValueError."""
    try:
        if len(names) > MAX_NAMES:
            raise _TooLarge
        yield Diagrams(names)
    except (RuntimeError, ValueError) as error:
        traceback.clear_frames(error.__traceback__)  # dd wants diagrams freed before their manager
        raise ValueError(
            f"the rule for {target} is too intricate: the limits are {MAX_NAMES:,} different names "
            f"and a decision diagram of {MAX_NODES:,} nodes. Give parts of it nodes of their own"
        ) from None


def _checked(diagram: Diagram) -> Diagram:
    if diagram.dag_size > MAX_NODES:
        raise _TooLarge
    return diagram


class Diagrams:
    def __init__(self, names: list[str]) -> None:
        self.names, self.bdd = names, _manager()
        self.bdd.declare(*names)

    def of(self, rule: Rule) -> Diagram:
        bdd = self.bdd
        if not isinstance(rule, Gate):
            return bdd.var(rule) if isinstance(rule, str) else bdd.true if rule else bdd.false
        if rule.kind == "not":
            return ~self.of(rule.inputs[0])
        inputs = map(self.of, reversed(rule.inputs))  # a diagram grows cheaply at its top
        if rule.kind != "atleast":
            return reduce(lambda u, v: _checked(bdd.apply(rule.kind, u, v)), inputs)
        if rule.least * len(rule.inputs) > 2 * MAX_NODES:  # the count of steps below
            raise _TooLarge
        reached = [bdd.true] + [bdd.false] * rule.least  # at k: are k or more on so far?
        for each in inputs:
            reached[1:] = [bdd.ite(each, fewer, same) for fewer, same in pairwise(reached)]
            _checked(reached[rule.least // 2])  # among the largest
        return _checked(reached[-1])

    def _halves(self, diagram: Diagram, name: str) -> tuple[Diagram, Diagram]:
        """Return the diagram with the name off, and with it on."""
        return self.bdd.let({name: False}, diagram), self.bdd.let({name: True}, diagram)

    def effects(self, rule: Rule) -> dict[str, Signs]:
        diagram, found = self.of(rule), {}
        for name in self.names:
            off, on = self._halves(diagram, name)
            if off != on:
                found[name] = UNKNOWN if on <= off else ACTIVATES
                found[name] |= UNKNOWN if off <= on else INHIBITS
        return found

    def of_rows(self, inputs: list[str], rows: list[str]) -> Diagram:
        """Return the diagram that is on where a row of a truth table, such as `1-0`, fits."""
        bdd, diagram = self.bdd, self.bdd.false
        cells = [{"1": bdd.var(name), "0": ~bdd.var(name), "-": bdd.true} for name in inputs]
        for row in rows:
            fits = bdd.true
            for cell, meanings in zip(reversed(row), reversed(cells), strict=True):
                fits &= meanings[cell]
            diagram = _checked(diagram | fits)
        return diagram

    def is_possible(self, diagram: Diagram) -> bool:
        return bool(diagram != self.bdd.false)

    def as_rule(self, diagram: Diagram) -> Rule:
        """Return a sum of products from which no name can be dropped (Minato and Morreale)."""
        bdd = self.bdd

        def cover(must: Diagram, may: Diagram, place: int) -> tuple[Diagram, list[Rule]]:
            """Find products of the names from here on, which cover `must` and stay in `may`."""
            if must == bdd.false:
                return bdd.false, []
            if may == bdd.true:
                return bdd.true, [True]
            name = self.names[place]
            (must_off, must_on), (may_off, may_on) = (self._halves(u, name) for u in (must, may))
            off, needing_off = cover(must_off & ~may_on, may_off, place + 1)
            on, needing_on = cover(must_on & ~may_off, may_on, place + 1)
            left = (must_off & ~off) | (must_on & ~on)
            rest, products = cover(left, may_off & may_on, place + 1)
            return bdd.ite(bdd.var(name), on, off) | rest, [
                *(logic.all_of([name, each]) for each in needing_on),
                *(logic.all_of([logic.negation(name), each]) for each in needing_off),
                *products,
            ]

        return logic.any_of(cover(diagram, diagram, 0)[1])
