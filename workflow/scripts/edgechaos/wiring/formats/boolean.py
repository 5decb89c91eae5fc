"""Boolean rules, one a line: `a, b & !c` (.bnet), `a<tab>b and not c`, or `a* = b and not c`."""

import re
from collections import Counter
from typing import NamedTuple

from edgechaos.wiring import logic, words
from edgechaos.wiring.file import File
from edgechaos.wiring.formats.header import ends_in
from edgechaos.wiring.links import Contents, Link, shown, some
from edgechaos.wiring.table import content_lines

# BooleanNet may start a rule with its rank, as in `1: a* = b`.
_RULE = re.compile(
    rf"(?:\d+\s*:\s*)?(?P<target>{logic.NAME})\s*"
    r"(?P<mark>(?:\*|'|\(t\s*\+\s*1\))\s*=|:?=(?!>)|[,;\t:]|\s)\s*(?P<rule>.*)"
)
_HEADER = re.compile(
    "(targets?|genes?|nodes?|variables?|components?|species)"
    "(factors|(boolean|logical|update)?(rules?|functions?|expressions?|formulas?))(probabilities)?"
)
_OPERATOR = re.compile(r"[!~&|¬∧∨]|\b(and|or|not)\b|\w ?[*+] ?\w|^\(.*\)$|\t\(", re.IGNORECASE)
_HINT = re.compile("factors|rule|expression|formula|=", re.IGNORECASE)
_NEGATION = re.compile(r"(^|[\s(&|])([!~¬]|not\b)", re.IGNORECASE)
_INITIAL = re.compile(rf"({logic.NAME}\s*=\s*)+(true|false|random|0|1)", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    text: str
    target: str  # empty if the line is no rule
    mark: str
    rule: str


def _lines(file: File) -> list[Line]:
    lines = []
    # BooleanNet's files may have Python's docstrings.
    source = re.sub(r'(?ms)^""".*?"""$', lambda match: "\n" * match[0].count("\n"), file.text)
    for number, text in content_lines(source):
        text = re.sub(r'"|(?<!\w)#.*', "", text).strip().rstrip(",;\t ")
        match = _RULE.fullmatch(text)
        target, mark, rule = match.groups() if match else ("", "", "")
        lines.append(Line(number, text, target, mark, re.sub(r"\(t\)", "", rule)))
    return lines


def _is_header(line: Line) -> bool:
    return bool(_HEADER.fullmatch(words.plain(line.text)))


def _is_edge_header(line: Line, others: list[Line]) -> bool:
    """Is it `source,target`, which someone has put above the rules?"""
    fields = re.split(r"[,;\s]+", line.text)
    if not ends_in(fields):
        return False
    return {name for x in others for name in re.findall(logic.NAME, x.text)}.isdisjoint(fields)


def _is_compound(line: Line, sources: set[str]) -> bool:
    """Has it operators that are no part of a name, such as `birds and bats`, seen as a source?"""
    if not _OPERATOR.search(line.rule) or line.rule in sources:
        return False
    if re.search(r"[,;\t]", re.sub(r"\(.*\)", "", line.rule)):  # there is a further column
        return False
    if line.mark == " ":
        try:
            logic.parse(line.rule)
        except ValueError:
            return False
    return True


def recognises(file: File) -> bool:
    if not _HINT.search(file.text[:10_000]) and not _OPERATOR.search(file.text):
        return False  # quickly, for a long edge list
    lines = _lines(file)
    headers = [line for line in lines[:2] if _is_header(line)]
    if any(_HINT.search(line.text) for line in headers):
        return True
    if 2 * sum("=" in line.mark for line in lines) > len(lines):
        return True
    targets = {line.target for line in lines}
    sources = {row.fields[0] for row in file.table.rows}
    quoted = {row.line for row in file.table.rows if '" "' in row.text}
    compound = [x for x in lines if x.number not in quoted and _is_compound(x, sources)]
    if not compound:
        return False
    rules = [
        line
        for line in compound
        if line.rule[0] in "!~" or not targets.isdisjoint(re.findall(logic.NAME, line.rule))
    ]
    one_each = len(targets) == len(lines)
    negated = any(_NEGATION.search(line.rule) for line in rules)
    has_edge_header = _is_edge_header(lines[0], lines[1:])
    if headers or (one_each and (negated or len(rules) > 1) and not has_edge_header):
        return True
    if negated or 2 * len(rules) > len(lines) or (one_each and (rules or not has_edge_header)):
        line = (rules or compound)[0]
        raise ValueError(
            f"line {line.number} looks like a Boolean rule. If it is one, set "
            f"`format: boolean`. If {shown(line.rule)} is a name, set `format: edges`"
        )
    return False


def read(file: File) -> Contents:
    lines = _lines(file)
    start = max((n + 1 for n, line in enumerate(lines[:2]) if _is_header(line)), default=0)
    if lines and not start and _is_edge_header(lines[0], lines[1:]):
        start = 1
    probabilistic = any(words.plain(line.text).endswith("probabilities") for line in lines[:start])
    lines = lines[start:]
    contents = Contents([], ends=("the names in a rule", "the node that it updates"))
    if any("*" in line.mark for line in lines):  # then `a = True` is an initial state
        for line in lines:
            if _INITIAL.fullmatch(line.text):
                contents.nodes += [name.strip() for name in line.text.split("=")[:-1]]
        lines = [line for line in lines if not _INITIAL.fullmatch(line.text)]
    for line in lines:
        if not line.target:
            raise ValueError(f"line {line.number}, {shown(line.text)}, is not a node and its rule")
        text = re.sub(r",\s*[\d.]+$", "", line.rule) if probabilistic else line.rule
        try:
            signs = logic.input_signs(logic.parse(text))
        except ValueError as error:
            raise ValueError(
                f"line {line.number}: in the rule for {line.target}, {error}. A rule has names, "
                "brackets, and (&), or (|), xor (^) and not (!)"
            ) from None
        contents.nodes.append(line.target)
        contents.links += [Link(name, line.target, signs=signs[name]) for name in signs]
    counts = Counter(line.target for line in lines)
    if repeated := [name for name, count in counts.items() if count > 1]:
        contents.notes.append(f"these have several rules, and the inputs of all: {some(repeated)}")
    if inputs := sorted({link.source for link in contents.links} - counts.keys()):
        contents.notes.append(f"these stand in rules, and have none of their own: {some(inputs)}")
    if idle := [f"{link.source} on {link.target}" for link in contents.links if not link.signs]:
        contents.notes.append(
            f"these links cancel out in their rule, and have no sign: {some(idle)}"
        )
    return contents
