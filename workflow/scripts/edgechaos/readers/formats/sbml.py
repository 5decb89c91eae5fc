"""SBML-qual: a logical model, whose transitions lead from input species to output species."""

import operator
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element

from edgechaos import logic
from edgechaos.logic import Rule, all_of, any_of, negation
from edgechaos.models.boolean.diagrams import ask, orders_for
from edgechaos.readers import logical, words
from edgechaos.readers.attributes import node_names
from edgechaos.readers.contents import UNKNOWN, Contents, Link, some
from edgechaos.readers.file import File

MAX_LEVEL = 20
_COMPARISONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "lt": operator.lt,
    "leq": operator.le,
    "gt": operator.gt,
    "geq": operator.ge,
}
_JUNCTIONS = {"and": all_of, "or": any_of, "xor": logic.odd_of}


class _NotLogic(Exception):
    """This error says that the mathematics is more than comparisons of levels joined by logic."""


def _without_namespaces(root: Element) -> Element:
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {name.rpartition("}")[2]: x for name, x in element.attrib.items()}
    return root


def _text(element: Element) -> str:
    return (element.text or "").strip()


def _level(element: Element, attribute: str, default: int = 0) -> int:
    text = element.get(attribute, str(default)).strip()
    if not text.isdecimal():
        raise ValueError(f"a {element.tag} has the {attribute} {text!r}, which is no whole number")
    return int(text)


def _species_in(transition: Element, tag: str) -> list[str]:
    return [each.get("qualitativeSpecies", "") for each in transition.iter(tag)]


def _terms(transition: Element) -> list[Element]:
    return [*transition.iter("functionTerm"), *transition.iter("defaultTerm")]


def _levels_compared(transition: Element) -> Iterator[tuple[str, int]]:
    """Yield each species that the transition tests, with a level that the test presumes."""
    for each in transition.iter("input"):
        yield each.get("qualitativeSpecies", ""), _level(each, "thresholdLevel")
    for comparison in transition.iter("apply"):
        tags = [each.tag for each in comparison]
        is_above = tags in (["gt", "ci", "cn"], ["lt", "cn", "ci"])
        numbers = filter(str.isdecimal, map(_text, comparison.findall("cn")))
        for name, number in product(map(_text, comparison.findall("ci")), numbers):
            yield name, int(number) + is_above


def _highest_levels(species: dict[str, Element], transitions: list[Element]) -> dict[str, int]:
    """Return the highest level that each species reaches. Some programs state none, or 0."""
    highest = {name: _level(each, "maxLevel") for name, each in species.items()}
    unstated = {name for name, level in highest.items() if level == 0}
    given: dict[str, list[int]] = defaultdict(list)
    for transition in transitions:
        for name, level in _levels_compared(transition):
            if name in unstated:
                highest[name] = max(highest[name], level)
        for name, term in product(_species_in(transition, "output"), _terms(transition)):
            given[name].append(_level(term, "resultLevel"))
    for name, results in given.items():  # a level that no term gives is never reached
        presumed = highest[name] if name in unstated else _level(species[name], "initialLevel")
        highest[name] = max(presumed, *results)
    return {name: max(level, 1) for name, level in highest.items()}


class _Functions:
    """This turns MathML into Boolean rules.

    A species has a switch for each level above 0, and is at level k if just its first k switches
    are on. So a switch that is turned on never lowers the level, and has the species' own effects.
    """

    def __init__(self, highest: dict[str, int], names: dict[str, str]) -> None:
        self.switches = {
            species: [names[species], *(f"{names[species]}\n{k}" for k in range(2, top + 1))]
            for species, top in highest.items()
            if top <= MAX_LEVEL
        }
        self.thresholds: dict[str, int] = {}  # an input's id stands for its thresholdLevel

    def _values(self, element: Element, depth: int = 0) -> list[tuple[float, Rule]]:
        """Return each value that the element can have, and when it has it."""
        if element.tag == "apply" and len(element):  # a condition, compared with another
            holds = self._condition(element, depth + 1)
            return [(0, negation(holds)), (1, holds)]
        text = _text(element)
        if element.tag == "ci" and text in self.switches:
            switches = self.switches[text]
            return [
                (level, all_of([*switches[:level], *map(negation, switches[level : level + 1])]))
                for level in range(len(switches) + 1)
            ]
        if element.tag in ("true", "false"):
            return [(element.tag == "true", True)]
        value = self.thresholds.get(text) if element.tag == "ci" else words.number(text)
        if value is None or len(element):
            raise _NotLogic
        return [(value, True)]

    def _condition(self, element: Element, depth: int = 0) -> Rule:
        if element.tag != "apply" or not len(element):
            return any_of(when for value, when in self._values(element) if value)
        kind, operands = element[0].tag, element[1:]
        if depth > logic.MAX_DEPTH:
            raise ValueError(f"it is nested more than {logic.MAX_DEPTH} deep, which is the limit")
        if kind in _COMPARISONS and len(operands) == 2:
            left, right = (self._values(each, depth) for each in operands)
            holds = _COMPARISONS[kind]
            return any_of(all_of([u, v]) for x, u in left for y, v in right if holds(x, y))
        if kind in _JUNCTIONS:
            operands = _flattened(kind, operands)
        parts = [self._condition(each, depth + 1) for each in operands]
        if kind in _JUNCTIONS:
            return _JUNCTIONS[kind](parts)
        if kind == "not" and len(parts) == 1:
            return negation(parts[0])
        if kind == "implies" and len(parts) == 2:
            return any_of([negation(parts[0]), parts[1]])
        raise _NotLogic

    def terms(self, transition: Element) -> list[tuple[int, Rule]]:
        """Return each level that the terms other than the default give, and when."""
        for each in (*transition.iter("input"), *transition.iter("output")):
            if each.get("transitionEffect") in ("consumption", "production"):  # a Petri net
                raise _NotLogic
        inputs = [each for each in transition.iter("input") if "id" in each.attrib]
        self.thresholds = {each.attrib["id"]: _level(each, "thresholdLevel", 1) for each in inputs}
        found = []
        for term in transition.iter("functionTerm"):
            if (math := term.find("math/*")) is None:
                raise _NotLogic
            found.append((_level(term, "resultLevel"), self._condition(math)))
        return found


def _flattened(kind: str, operands: list[Element]) -> list[Element]:
    """Return the operands of a long sum, which programs write as pairs within pairs."""
    flat, pending = [], operands[::-1]
    while pending:
        element = pending.pop()
        if len(element) and element[0].tag == kind:
            pending += element[:0:-1]
        else:
            flat.append(element)
    return flat


def _is_possible(rule: Rule, target: str) -> bool:
    if isinstance(rule, bool):
        return rule
    return ask(target, orders_for(rule), lambda diagrams: not diagrams.of(rule).is_false())


def _reaching(
    terms: list[tuple[int, Rule]], default: int, target: str, notes: list[str]
) -> list[Rule]:
    """Return, for each level from 1 up, the rule by which the output is at least so high."""
    rules, overlaps = [], False
    for level in sorted({1, default, *(result for result, _ in terms)} - {0}):
        high = any_of(when for result, when in terms if result >= level)
        low = any_of(when for result, when in terms if result < level)
        overlaps |= _is_possible(all_of([high, low]), target)
        if default < level:
            rules.append(high)
        else:
            rules.append(any_of([high, negation(low)]) if overlaps else negation(low))
    if overlaps:
        notes.append(f"CHECK: terms for {target} can hold at once; the highest level then counts")
    return rules


def _stated_links(transition: Element, names: dict[str, str]) -> list[Link]:
    inputs, outputs = _species_in(transition, "input"), _species_in(transition, "output")
    if unknown := [name for name in (*inputs, *outputs) if name not in names]:
        raise ValueError(
            f"the transition {transition.get('id', '')} has the species {unknown[0]!r}, "
            "which is not declared"
        )
    stated = {_text(each): UNKNOWN for each in transition.iter("ci") if _text(each) in names}
    for name, each in zip(inputs, transition.iter("input"), strict=True):
        stated[name] = stated.get(name, UNKNOWN) | (words.signs_of(each.get("sign", "")) or UNKNOWN)
    return [
        Link(names[source], names[target], signs=signs)
        for target in outputs
        for source, signs in stated.items()
    ]


def _add_rules(
    contents: Contents, transitions: list[Element], functions: _Functions, names: dict[str, str]
) -> None:
    """Add a rule for each level above 0 of each output."""
    unread, without_default = [], []
    for transition in filter(_terms, transitions):
        defaults = [_level(term, "resultLevel") for term in transition.iter("defaultTerm")]
        for target in (names[name] for name in _species_in(transition, "output")):
            try:
                terms = functions.terms(transition)
                rules = _reaching(terms, max(defaults, default=0), target, contents.notes)
            except _NotLogic:
                unread.append(target)
                continue
            except ValueError as error:
                raise ValueError(f"in the transition to {target}, {error}") from None
            contents.rules += [(target, rule) for rule in rules]
            if not defaults:
                without_default.append(target)
    if unread:
        contents.notes.append(
            f"CHECK: the functions of these are more than comparisons of up to {MAX_LEVEL} levels, "
            f"so their stated links and signs stand: {some(unread)}"
        )
    if without_default:
        contents.notes.append(f"CHECK: 0 stands in for the default term of {some(without_default)}")


def _links_of_levels(contents: Contents) -> None:
    effects = logical.effects_on_each(contents.rules, lambda switch: switch.partition("\n")[0])
    contents.links = logical.true_links(contents.links, effects, contents.notes)
    contents.rules = []


def read(file: File) -> Contents:
    root = _without_namespaces(file.as_xml("SBML"))
    species = {each.get("id", ""): each for each in root.iter("qualitativeSpecies")}
    if not species:
        raise ValueError(
            "it is SBML without qualitative species, such as a model of reactions. Only SBML-qual "
            "is read; write who acts on whom as an edge list"
        )
    contents = Contents([], ends=("the inputs of a transition", "its outputs"))
    names = node_names({name: each.attrib for name, each in species.items()}, contents.notes)
    contents.nodes = list(names.values())
    transitions = list(root.iter("transition"))
    contents.links = [link for each in transitions for link in _stated_links(each, names)]
    if contents.links and root.find(".//functionTerm") is None:  # default terms only fill a place
        contents.notes.append(logical.not_kept("it has no function terms"))
        return contents

    highest = _highest_levels(species, transitions)
    _add_rules(contents, transitions, _Functions(highest, names), names)
    updated = {name for each in transitions for name in _species_in(each, "output")}
    fixed = {name for name, each in species.items() if each.get("constant") in ("true", "1")}
    if both := sorted(names[name] for name in fixed & updated):
        contents.notes.append(f"CHECK: these are constant, yet follow a transition: {some(both)}")
    started = [name for name, each in species.items() if "initialLevel" in each.attrib]
    held = [name for name in started if name in fixed and name not in updated]
    contents.rules += [(names[name], _level(species[name], "initialLevel") > 0) for name in held]
    if len(held) < len(started):
        contents.notes.append("its initial states are not used")
    if unused := [names[x] for x in species if _level(species[x], "maxLevel") > highest[x]]:
        contents.notes.append(f"no term gives these their highest level: {some(unused)}")
    if graded := [names[name] for name, top in highest.items() if top > 1]:
        _links_of_levels(contents)
        contents.notes.append(logical.not_kept(f"these have more than two levels: {some(graded)}"))
    elif not contents.rules:
        contents.notes.append(logical.not_kept("none of its functions was read"))
    return contents
