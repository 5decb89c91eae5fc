"""Exact asynchronous attractors, as decision diagrams of their states.

The search is that of Xie and Beerel (IEEE Trans. CAD 19, 1225, 2000), on a model that is first
reduced as by Tonello and Paulevé (CMSB 2023). It runs on the diagrams of AEON, whose own search
has no bound on its work. Ours counts the nodes of every diagram that it makes, and not the time,
so it gives up at the same point on every machine.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import networkx as nx
import numpy as np
from biodivine_aeon import Bdd, BddPartialValuation, BddValuation, BddVariable

from edgechaos.models.boolean.diagrams import MAX_NODES, Diagrams, TooLarge
from edgechaos.models.boolean.model import BooleanModel

MOST_LISTED = 4096
MOST_WORK = 10**8  # nodes of diagrams, which take about 10 seconds
_OVERHEAD = 50  # of one operation, in nodes
_LARGEST_REDUCED = 2000  # nodes, of a rule into which another has been put

Rules = dict[BddVariable, Bdd]


def _both(left: bool | None, right: bool | None) -> bool | None:
    return False if False in (left, right) else left and right


def _order(model: BooleanModel) -> list[int]:
    """Order the nodes so that each stands near its sources, which keeps the diagrams small."""
    graph = nx.DiGraph(dict(enumerate(model.sources)))
    return list(nx.dfs_postorder_nodes(graph))


class Search:
    """This finds the attractors of one model. Each step may raise ``TooLarge``."""

    def __init__(self, model: BooleanModel) -> None:
        model = model.holding_set_inputs()
        order = _order(model)
        self.diagrams = diagrams = Diagrams([model.names[n] for n in order])
        self._order, self._places = np.array(order), np.argsort(order)
        self._variables = [diagrams.variables[name] for name in model.names]
        self._rules = {self._variables[n]: diagrams.of(model.rules[n]) for n in reversed(order)}
        self._inputs = len(model.inputs)
        self.work = 0  # a caller may reset it, to grant a new budget
        self.found: list[Bdd] = []  # the complex attractors
        self._known = diagrams.false  # the states of all that were found

    def _paid(self, diagram: Bdd) -> Bdd:
        """Count a diagram towards the limits."""
        self.work += len(diagram) + _OVERHEAD
        if self.work > MOST_WORK or len(diagram) > MAX_NODES:
            raise TooLarge
        return diagram

    def _on(self, variable: BddVariable) -> Bdd:
        return self.diagrams.context.mk_literal(variable, True)

    def _valuation(self, state: np.ndarray) -> BddValuation:
        return BddValuation(self.diagrams.context, state[self._order].tolist())

    def _moves(self, rules: Rules) -> Rules:
        """Return the states in which each node would change."""
        moves = {node: self._paid(rule.l_xor(self._on(node))) for node, rule in rules.items()}
        return {node: states for node, states in moves.items() if not states.is_false()}

    def _grown(self, moves: Rules, states: Bdd, within: Bdd | None, is_wary: bool) -> Bdd:
        has_grown = True
        while has_grown:
            has_grown = False
            for node, moving in moves.items():
                if within is None:
                    more = Bdd.apply2(states, moving, _both, flip_output=node, limit=MAX_NODES)
                else:
                    more = Bdd.apply2(states, moving, _both, flip_left=node, limit=MAX_NODES)
                    more = self._paid(more).l_and(within, MAX_NODES)
                grown = self._paid(states.l_or(self._paid(more), MAX_NODES))
                if not grown.structural_eq(states):
                    states, has_grown = grown, True
                    if is_wary:
                        break
        return states

    def _reach(self, moves: Rules, states: Bdd, within: Bdd | None = None) -> Bdd:
        """Return all states that these lead to, or those ``within`` a set that lead to these.

        Sweeps over all nodes are quickest. If their diagrams grow too large, we go back to the
        first node after every gain, which takes more steps and keeps the diagrams smaller.
        """
        with suppress(TooLarge):
            return self._grown(moves, states, within, is_wary=False)
        return self._grown(moves, states, within, is_wary=True)

    def _reduced(self) -> tuple[Rules, list[tuple[BddVariable, Bdd]]]:
        """Put rules in the place of nodes that do not read themselves. Return the rest, and those.

        Every attractor of the model then holds one of the reduced model.
        """
        rules, removed = dict(self._rules), []
        reads = {node: rule.support_set() for node, rule in rules.items()}
        read_by = {node: set[BddVariable]() for node in rules}
        for node, sources in reads.items():
            for source in sources:
                read_by[source].add(node)
        kept = set[BddVariable]()
        while choices := [node for node in rules if node not in reads[node] and node not in kept]:
            node = min(choices, key=lambda each: len(reads[each]) * len(read_by[each]))
            self.work += len(rules)
            changed = {x: self._paid(rules[x].substitute(node, rules[node])) for x in read_by[node]}
            if any(len(rule) > _LARGEST_REDUCED for rule in changed.values()):
                kept.add(node)
                continue
            removed.append((node, rules.pop(node)))
            rules |= changed
            for target in (node, *changed):
                for source in reads[target]:
                    read_by[source].discard(target)
                reads[target] = changed[target].support_set() if target in changed else set()
                for source in reads[target]:
                    read_by[source].add(target)
        return rules, removed

    def _candidates(self) -> Iterator[BddValuation]:
        """Yield a state in each attractor of the reduced model, with the other nodes filled in."""
        rules, removed = self._reduced()
        context, moves = self.diagrams.context, self._moves(rules)
        left = at_rest = context.mk_conjunctive_clause({node: False for node, _ in removed})

        def completed(state: BddValuation) -> BddValuation:
            for node, rule in reversed(removed):
                state[node] = rule(state)
            return state

        for moving in moves.values():
            at_rest = self._paid(at_rest.l_and_not(moving, MAX_NODES))
        yield from map(completed, at_rest.valuation_iterator())
        left = left.l_and_not(self._reach(moves, at_rest, left))
        choices = left
        while not left.is_false():
            pivot = (left if choices.is_false() else choices).witness()
            basin = self._reach(moves, Bdd(pivot), left)
            # If the pivot leads to states that do not lead back, an attractor lies among those.
            choices = self._reach(moves, Bdd(pivot)).l_and_not(basin, MAX_NODES)
            if choices.is_false():
                yield completed(pivot)
            left = self._paid(left.l_and_not(basin, MAX_NODES))

    def candidates(self) -> np.ndarray:
        """Return states, (count, nodes), among which every attractor has one."""
        if 2**self._inputs > MOST_LISTED:  # each choice of inputs has an attractor
            raise TooLarge
        states = [each.values() for each in islice(self._candidates(), MOST_LISTED + 1)]
        if len(states) > MOST_LISTED:
            raise TooLarge
        return np.array(states)[:, self._places]

    def examine(self, state: np.ndarray, free: np.ndarray) -> None:
        """Add to ``found`` the attractor that a state is in, if it is in a new one.

        Only the ``free`` nodes can ever change in a run from it.
        """
        valuation = self._valuation(state)
        if self._known(valuation):
            return
        frozen = {self._variables[n]: bool(state[n]) for n in np.flatnonzero(~free)}
        space = BddPartialValuation(self.diagrams.context, frozen)
        rules = {x: rule.r_restrict(space) for x, rule in self._rules.items() if x not in frozen}
        moves = self._moves(rules)
        onwards = self._reach(moves, Bdd(valuation))
        if self._reach(moves, Bdd(valuation), onwards).structural_eq(onwards):
            self._known = self._paid(self._known.l_or(onwards))
            self.found.append(onwards)

    def place_of(self, state: np.ndarray) -> int:
        """Return the place in ``found`` of the attractor that holds a state, or −1."""
        valuation = self._valuation(state)
        if not self._known(valuation):
            return -1
        return next(n for n, states in enumerate(self.found) if states(valuation))

    def outlines(self) -> np.ndarray:
        """Return one state of each attractor that was found, and the nodes that move in it."""
        rows = np.zeros((2, len(self.found), len(self._variables)), bool)
        for n, states in enumerate(self.found):
            frozen = states.clause_necessary().to_dict()
            rows[0, n] = np.array(states.witness().values())[self._places]
            rows[1, n] = [each not in frozen for each in self._variables]
        return rows
