"""SBML-qual: a logical model, whose transitions lead from input species to output species."""

import operator
from xml.etree.ElementTree import Element

from edgechaos.wiring import logic, words
from edgechaos.wiring.attributes import node_names
from edgechaos.wiring.file import File
from edgechaos.wiring.formats import xml
from edgechaos.wiring.links import UNKNOWN, Contents, Link, Signs

_COMPARISONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "lt": operator.lt,
    "leq": operator.le,
    "gt": operator.gt,
    "geq": operator.ge,
}


class _NotBoolean(Exception):
    """The mathematics is more than logic on nodes that are on or off."""


def _without_namespaces(root: Element) -> Element:
    for element in root.iter():
        element.tag = xml.local(element.tag)
        element.attrib = {xml.local(name): value for name, value in element.attrib.items()}
    return root


def _text(element: Element) -> str:
    return (element.text or "").strip()


def _comparison(kind: str, operands: list[Element], thresholds: dict[str, str]) -> logic.Rule:
    sides = [thresholds.get(_text(each), _text(each)) for each in operands]
    names = [side for side in sides if not words.is_number(side)]
    if len(sides) != 2 or len(names) != 1 or not names[0]:
        raise _NotBoolean

    def holds(level: int) -> bool:
        left, right = (level if side == names[0] else words.number(side) or 0 for side in sides)
        return _COMPARISONS[kind](left, right)

    if holds(0) == holds(1):
        raise _NotBoolean
    return [names[0]] if holds(1) else [names[0], logic.Gate("not", 1)]


def _rule(math: Element, thresholds: dict[str, str]) -> logic.Rule:
    backwards: logic.Rule = []
    pending = list(math)[:1]
    while pending:
        element = pending.pop()
        kind, operands = (element[0].tag, element[1:]) if len(element) else (element.tag, [])
        if kind in ("true", "false"):
            backwards.append(kind == "true")
        elif kind in _COMPARISONS:
            backwards += reversed(_comparison(kind, operands, thresholds))
        elif (kind in ("and", "or", "xor") and operands) or (kind == "not" and len(operands) == 1):
            backwards.append(logic.Gate(kind, len(operands)))
            pending += operands
        else:
            raise _NotBoolean
    return backwards[::-1]


def _signs_in_rule(transition: Element, levels: dict[str, str]) -> dict[str, Signs]:
    """The sign of each input, if the transition is one Boolean rule."""
    terms = list(transition.iter("functionTerm"))
    inputs = list(transition.iter("input"))
    thresholds = {each.get("id", ""): each.get("thresholdLevel", "1") for each in inputs}
    thresholds = {name: level for name, level in thresholds.items() if name not in levels}
    math = terms[0].find("math") if len(terms) == 1 else None
    if math is None:
        return {}
    try:
        signs = logic.input_signs(_rule(math, thresholds))
    except _NotBoolean:
        return {}
    if any(levels.get(name) != "1" for name in signs):
        return {}
    if terms[0].get("resultLevel") == "0":  # the rule says when the node is off
        return {name: Signs(-sign for sign in each) for name, each in signs.items()}
    return signs


def read(file: File) -> Contents:
    root = _without_namespaces(xml.parse(file.text, "SBML"))
    species = {each.get("id", ""): each.attrib for each in root.iter("qualitativeSpecies")}
    if not species:
        raise ValueError(
            "it is SBML without qualitative species, such as a model of reactions. Only SBML-qual "
            "is read; write who acts on whom as an edge list"
        )
    contents = Contents([], ends=("the inputs of a transition", "its outputs"))
    names = node_names(species, contents.notes)
    levels = {name: attributes.get("maxLevel", "1") for name, attributes in species.items()}
    contents.nodes = list(names.values())
    for transition in root.iter("transition"):
        mentioned = [_text(each) for each in transition.iter("ci") if _text(each) in species]
        stated: dict[str, Signs] = dict.fromkeys(mentioned, UNKNOWN)
        for each in transition.iter("input"):
            name, signs = each.get("qualitativeSpecies", ""), words.signs_of(each.get("sign", ""))
            stated[name] = stated.get(name, UNKNOWN) | (signs or UNKNOWN)
        outputs = [each.get("qualitativeSpecies", "") for each in transition.iter("output")]
        if unknown := [name for name in (*stated, *outputs) if name not in species]:
            raise ValueError(
                f"the transition {transition.get('id', '')} has the species {unknown[0]!r}, "
                "which is not declared"
            )
        derived = {} if all(stated.values()) else _signs_in_rule(transition, levels)
        contents.links += [
            Link(names[source], names[target], signs=signs or derived.get(source, UNKNOWN))
            for target in outputs
            for source, signs in stated.items()
        ]
    return contents
