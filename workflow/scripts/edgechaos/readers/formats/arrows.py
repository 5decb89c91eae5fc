"""Logical models that are written with arrows: those of boolSim and CIF, and of AEON."""

import re
from collections import defaultdict

from edgechaos import logic
from edgechaos.logic import Rule, Syntax, negation
from edgechaos.readers.contents import ACTIVATES, INHIBITS, UNKNOWN, Contents, Link, shown, some
from edgechaos.readers.file import File
from edgechaos.readers.formats.expressions import NAME, read_rule
from edgechaos.readers.logical import not_kept
from edgechaos.readers.table import code_lines

_TERM = re.compile(rf"(?P<condition>.*\S)\s*(?P<arrow>->|-\|)\s*(?P<target>{NAME}|{logic.QUOTED})")
_REGULATION = re.compile(r"(?P<source>\w+)\s*-(?P<head>[>|?])\??\s*(?P<target>\w+)")
_FUNCTION = re.compile(r"\$\s*(?P<target>\w+)\s*:(?P<rule>.*)")
_AEON = Syntax(
    {
        "<=>": lambda sides: logic.odd_of([*sides, len(sides) % 2 == 0]),
        "=>": lambda sides: logic.any_of([negation(sides[0]), sides[1]]),
        "|": logic.any_of,
        "&": logic.all_of,
        "^": logic.odd_of,
    },
    {},
)


def _conditions(file: File) -> list[str]:
    """Return what stands before the arrows, if most lines that are more than a name have one."""
    if "->" not in file.text and "-|" not in file.text:
        return []
    texts = [text for _, text in code_lines(file.text) if not re.fullmatch(NAME, text)]
    terms = [_TERM.fullmatch(text) for text in texts]
    found = [term["condition"] for term in terms if term]
    return found if 2 * len(found) > len(terms) else []


def is_boolsim(file: File) -> bool:
    """Recognise boolSim. Plain arrows are SIF too, so they need its suffix or the user's word."""
    if file.suffix in (".net", ".cif", ".boolsim") or file.options.format == "boolean":
        return bool(_conditions(file))
    # In a file that is called SIF, R&D is a name.
    operator = r"(^|&) ?[!^]" if file.suffix == ".sif" else r"^[!^]|^not |&| \| "
    return any(re.search(operator, condition) for condition in _conditions(file))


def is_aeon(file: File) -> bool:
    return file.suffix == ".aeon" or bool(re.search(r"(?m)^[ \t]*\$ *\w+ *:", file.text))


def read_boolsim(file: File) -> Contents:
    contents = Contents([], ends=("the names before an arrow", "the node after it"))
    terms = []
    for number, text in code_lines(file.text):
        if term := _TERM.fullmatch(text):
            terms.append((number, term["condition"], term["arrow"], logic.unquoted(term["target"])))
        elif re.fullmatch(NAME, text):
            contents.nodes.append(text)
        else:
            raise ValueError(
                f"line {number}, {shown(text)}, is not a condition, -> or -|, and a node. If the "
                "file lists plain links, set `format: sif`"
            )
    by_target: dict[str, dict[str, list[Rule]]] = {term[-1]: defaultdict(list) for term in terms}
    for number, condition, arrow, target in terms:
        condition = re.sub(rf"({logic.QUOTED})|\^", lambda match: match[1] or "!", condition)
        try:
            by_target[target][arrow].append(read_rule(contents, target, condition, by_target))
        except ValueError as error:
            raise ValueError(f"line {number}: in the condition for {target}, {error}") from None
    for target, by_arrow in by_target.items():
        activated = logic.any_of(by_arrow["->"] or [True])
        inhibited = logic.any_of(by_arrow["-|"])
        contents.rules.append((target, logic.all_of([activated, negation(inhibited)])))
    unruled = [name for name in contents.names if name not in by_target]
    if unruled and file.suffix not in (".cif", ".sif"):  # in those, such a node is an input
        contents.rules += [(name, False) for name in unruled]
        contents.notes.append(
            f"CHECK: no arrow leads to these, so they are always off, as in boolSim and bioLQM: "
            f"{some(unruled)}. To make one an input, add `{unruled[0]} -> {unruled[0]}`"
        )
    contents.notes.append("a node is on if one of its -> holds, or it has none, and no -| holds")
    return contents


def read_aeon(file: File) -> Contents:
    contents = Contents([], ends=("the regulators", "the node that they regulate"))
    lines = code_lines(file.text)
    targets = {match["target"] for _, text in lines if (match := _FUNCTION.fullmatch(text))}
    for number, text in lines:
        if arrow := _REGULATION.fullmatch(text):
            signs = {">": ACTIVATES, "|": INHIBITS, "?": UNKNOWN}[arrow["head"]]
            contents.links.append(Link(arrow["source"], arrow["target"], signs=signs))
        elif not (function := _FUNCTION.fullmatch(text)):
            raise ValueError(f"line {number}, {shown(text)}, is neither `a -> b` nor `$b: a`")
        elif re.search(r"\w\s*\(", function["rule"]):  # as in f(a, b), which AEON leaves open
            contents.nodes.append(function["target"])
        else:
            target = function["target"]
            try:
                rule = read_rule(contents, target, function["rule"], targets, _AEON)
            except ValueError as error:
                raise ValueError(f"line {number}: in the rule for {target}, {error}") from None
            contents.rules.append((target, rule))
    if not contents.rules:
        contents.notes.append(not_kept("it has no update functions"))
    return contents
