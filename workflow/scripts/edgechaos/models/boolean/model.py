"""A Boolean model, and its rules as a table of gates.

The table is data, so one compiled kernel serves every model, mutant and rewiring.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from edgechaos.logic import Rule, names, parse, substitute
from edgechaos.models.boolean.bits import zeros

MAX_OPERANDS = 100_000  # of all gates together
RANDOM = -1

_Operand = tuple[int, bool]  # a row, and whether it is negated


class Circuit(NamedTuple):
    """A circuit is AND gates whose operands may be negated. A node's last gate is its rule.

    Row n is node n. The results of one node's other gates go in the rows after the nodes.
    """

    first_gate: np.ndarray  # of each node, and then the number of gates
    first_operand: np.ndarray  # of each gate, and then the number of operands
    rows: np.ndarray  # of each operand
    negated: np.ndarray  # of each operand: −1 or 0
    negated_rule: np.ndarray  # of each node: −1 or 0
    height: int  # the rows that are needed
    # For each node, the lanes in which it is held off and those in which it is held on. Or empty.
    held: np.ndarray
    first: np.ndarray  # each node's value in a start: 0, 1, or ``RANDOM``


def _negate(operand: _Operand) -> _Operand:
    return operand[0], not operand[1]


class _Gates:
    """This writes one rule as gates."""

    def __init__(self, places: Mapping[str, int], room: int) -> None:
        self.places, self.room = places, room
        self.gates: list[list[_Operand]] = []

    def every(self, *operands: _Operand) -> _Operand:
        self.room -= len(operands)
        if self.room < 0:
            raise ValueError(
                f"the rules come to more than {MAX_OPERANDS:,} operations, which is the limit; "
                "write the longest ones more briefly, or take a part of the model"
            )
        self.gates.append(list(operands))
        return len(self.places) + len(self.gates) - 1, False

    def some(self, *operands: _Operand) -> _Operand:
        return _negate(self.every(*map(_negate, operands)))

    def odd(self, result: _Operand, *others: _Operand) -> _Operand:
        for other in others:
            result = self.every(self.some(result, other), _negate(self.every(result, other)))
        return result

    def at_least(self, least: int, operands: list[_Operand]) -> _Operand:
        reached: dict[int, _Operand] = {}  # are that many of the operands so far on?
        for seen, operand in enumerate(operands, 1):
            fewest = max(1, least - (len(operands) - seen))
            for count in range(min(seen, least), fewest - 1, -1):
                now = self.every(reached[count - 1], operand) if count > 1 else operand
                reached[count] = self.some(reached[count], now) if count in reached else now
        return reached[least]

    def add(self, rule: Rule) -> _Operand:
        if isinstance(rule, bool):
            return self.every() if rule else self.some()
        if isinstance(rule, str):
            return self.places[rule], False
        operands = [self.add(each) for each in rule.inputs]
        if rule.kind == "not":
            return _negate(operands[0])
        if rule.kind == "atleast":
            return self.at_least(rule.least, operands)
        if rule.kind == "xor":
            return self.odd(*operands)
        return self.every(*operands) if rule.kind == "and" else self.some(*operands)


@dataclass(frozen=True)
class BooleanModel:
    """A model is a rule for each node: node n is ``names[n]``, and follows ``rules[n]``.

    A node whose rule is a constant is *held*: it has that value from the start, and is never
    flipped. An *input* keeps its first value, and all other nodes are *regulated*.
    """

    names: tuple[str, ...]
    rules: tuple[Rule, ...]
    initial: tuple[tuple[str, bool], ...] = ()  # the first values that are not random

    @classmethod
    def of(cls, nodes: Iterable[str], rules: Mapping[str, Rule]) -> Self:
        """Make a model in which a node without a rule is an input, which keeps its state."""
        nodes = tuple(nodes)
        return cls(nodes, tuple(rules.get(name, name) for name in nodes))

    @classmethod
    def written(cls, nodes: Iterable[str], texts: Iterable[str]) -> Self:
        """Make a model from the text of each node's rule."""
        return cls(tuple(nodes), tuple(map(parse, texts)))

    def __len__(self) -> int:
        return len(self.names)

    def fixing(self, values: Mapping[str, int]) -> Self:
        """Return the model in which these nodes are held at these values."""
        held = {name: bool(value) for name, value in values.items()}
        return replace(self, rules=tuple(map(held.get, self.names, self.rules)))

    def starting(self, values: Mapping[str, int]) -> Self:
        """Return the model with these first values. Those of the other nodes are random."""
        return replace(self, initial=tuple((name, bool(x)) for name, x in values.items()))

    @cached_property
    def places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.names)}

    @cached_property
    def sources(self) -> list[list[int]]:
        """List, for each node, the places of the nodes that its rule names."""
        return [[self.places[name] for name in names(rule)] for rule in self.rules]

    @cached_property
    def held(self) -> np.ndarray:
        """List the places of the held nodes."""
        return np.flatnonzero([isinstance(rule, bool) for rule in self.rules])

    @cached_property
    def inputs(self) -> np.ndarray:
        """List the places of the inputs."""
        keeps_state = [
            all(substitute(rule, {name: state}) is state for state in (False, True))
            for name, rule in zip(self.names, self.rules, strict=True)
        ]
        return np.flatnonzero(keeps_state)

    @cached_property
    def regulated(self) -> np.ndarray:
        """List the places of the nodes that are neither held nor inputs."""
        return np.setdiff1d(np.arange(len(self)), [*self.held, *self.inputs])

    @cached_property
    def free(self) -> np.ndarray:
        """List the places of the nodes that can take both values in a run from some start."""
        random_inputs = self.inputs[self.first[self.inputs] == RANDOM]
        return np.union1d(self.regulated, random_inputs)

    @cached_property
    def first(self) -> np.ndarray:
        """List each node's value in a start, or ``RANDOM``."""
        values = dict(self.initial) | {self.names[n]: self.rules[n] is True for n in self.held}
        return np.array([values.get(name, RANDOM) for name in self.names], np.int8)

    def holding_set_inputs(self) -> Self:
        """Return the same dynamics, with each input that has a first value held at it."""
        return self.fixing({self.names[n]: self.first[n] for n in set(self.inputs) - {*self.free}})

    def upstream(self, nodes: Iterable[int]) -> np.ndarray:
        """List the places of these nodes, and of all that can act on them."""
        found, waiting = set[int](), list(nodes)
        while waiting:
            if (node := waiting.pop()) not in found:
                found.add(node)
                waiting += self.sources[node]
        return np.array(sorted(found), np.int64)

    @cached_property
    def circuit(self) -> Circuit:
        gates: list[list[_Operand]] = []
        counts, negated_rule, room = [], [], MAX_OPERANDS
        for rule in self.rules:
            writer = _Gates(self.places, room)
            row, negated = writer.add(rule)
            if not writer.gates:
                writer.every((row, False))
            gates += writer.gates
            counts.append(len(writer.gates))
            negated_rule.append(negated)
            room = writer.room
        operands = np.array([each for gate in gates for each in gate], np.int64).reshape(-1, 2)
        return Circuit(
            first_gate=np.cumsum([0, *counts], dtype=np.uint32),
            first_operand=np.cumsum([0, *map(len, gates)], dtype=np.uint32),
            rows=operands[:, 0].astype(np.uint32),
            negated=-operands[:, 1],
            negated_rule=-np.array(negated_rule, np.int64),
            height=len(self) + max(counts),
            held=zeros(0, 2),
            first=self.first,
        )
