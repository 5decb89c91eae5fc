"""Boolean rules, one a line: `a, b & !c` (.bnet), `a<tab>b and not c`, or `a* = b and not c`."""

import re
from typing import NamedTuple

from edgechaos import logic
from edgechaos.readers import words
from edgechaos.readers.contents import Contents, shown, some
from edgechaos.readers.file import File
from edgechaos.readers.formats.expressions import NAME, read_rule
from edgechaos.readers.formats.header import ends_in
from edgechaos.readers.table import code_lines

# A name may hold ; or :, so these part it from its rule only on a line with no other mark.
_RULES = [
    re.compile(
        r"(?:(?P<rank>\d+)\s*:\s*)?"  # BooleanNet's, as in `1: a* = b`
        rf"(?P<target>{logic.QUOTED}|{name})\s*(?P<mark>{mark})\s*(?P<rule>.*)"
    )
    for name, mark in [
        (NAME, r"(?:\*|'|\(t\s*\+\s*1\))\s*=|:?=(?!>)|[,\t]"),
        (r"\w[\w./+-]*", r"[;:]|\s"),
    ]
]
_HEADER = re.compile(
    "(targets?|genes?|nodes?|variables?|components?|species)"
    "(factors|(boolean|logical|update)?(rules?|functions?|expressions?|formulas?))(probabilities)?"
)
_OPERATOR = re.compile(
    r"[!~&|¬∧∨]|\b(and|or|not)\b|\b(all|any|maj|sumgt|sumlt|sumis)\(|\w ?[*+] ?\w|^\(.*\)$|\t\(",
    re.IGNORECASE,
)
_HINT = re.compile("factors|rule|expression|formula|=", re.IGNORECASE)
_NEGATION = re.compile(r"(^|[\s(&|])([!~¬]|not\b)", re.IGNORECASE)
_INITIAL = re.compile(rf"({NAME}\s*=\s*)+(true|false|random|0|1|\([\d.,\s]+\))", re.IGNORECASE)
_HOW_TO_WRITE = (
    "A rule has names, brackets, and (&), or (|), xor (^) and not (!); put an odd name in double "
    "quotes"
)
_PROBABILISTIC = (
    "it is a probabilistic Boolean network, which is not read. Keep one rule for each node, "
    "without its probability; or keep them all without it, to read only their links"
)


class Line(NamedTuple):
    number: int
    text: str
    rank: str = ""
    target: str = ""  # empty if the line is no rule
    mark: str = ""
    rule: str = ""


def _lines(file: File) -> list[Line]:
    lines = []
    # BooleanNet's files may have Python's docstrings.
    source = re.sub(r'(?ms)^""".*?"""$', lambda match: "\n" * match[0].count("\n"), file.text)
    for number, text in code_lines(source):
        text = text.rstrip(",;\t ")
        if re.fullmatch(logic.QUOTED, text):  # as a spreadsheet saves a line in one cell
            text = logic.unquoted(text)
        match = next(filter(None, (pattern.fullmatch(text) for pattern in _RULES)), None)
        if not match:
            lines.append(Line(number, text))
            continue
        target, rule = logic.unquoted(match["target"]), match["rule"].replace("(t)", "")
        lines.append(Line(number, text, match["rank"] or "", target, match["mark"], rule))
    # CSV puts a whole rule in quotes, where we would take it for one name.
    targets = {line.target for line in lines}
    for place, line in enumerate(lines):
        if (inner := logic.unquoted(line.rule)) not in targets and _is_formula(inner):
            lines[place] = line._replace(rule=inner)
    return lines


def _is_formula(text: str) -> bool:
    return bool(
        _OPERATOR.search(text) or re.fullmatch(r"(?i)0|1|true|false|.*(\^| xor |\().*", text)
    )


def _is_header(line: Line) -> bool:
    return bool(_HEADER.fullmatch(words.plain(line.text)))


def _is_edge_header(line: Line, others: list[Line]) -> bool:
    """Say whether the line is a header such as `source,target` above the rules."""
    fields = re.split(r"[,;\s]+", line.text)
    if not ends_in(fields):
        return False
    return {name for x in others for name in re.findall(NAME, x.text)}.isdisjoint(fields)


def _is_compound(line: Line, sources: set[str]) -> bool:
    """Say whether the rule has operators that are no part of a name such as `birds and bats`."""
    if not _OPERATOR.search(line.rule) or line.rule in sources:
        return False
    separators = r"[,\t]" if line.mark in ",\t" else r"[,;\t]"  # CYCD3;1 is a name
    if re.search(separators, re.sub(r"\(.*\)", "", line.rule)):  # there is a further column
        return False
    if line.mark == " ":
        try:
            read_rule(Contents([]), line.target, line.rule, ())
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
    if 2 * sum("=" in line.mark or "* =" in line.text for line in lines) > len(lines):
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
        if line.rule[0] in "!~" or not targets.isdisjoint(re.findall(NAME, line.rule))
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


def _without_probability(line: Line) -> Line:
    match = re.fullmatch(r"(.*?)\s*,\s*([\d.]+(?:[eE]-?\d+)?)", line.rule)
    if match and words.number(match[2]) != 1:
        raise ValueError(f"line {line.number} has the probability {match[2]}, so {_PROBABILISTIC}")
    return line._replace(rule=match[1]) if match else line


def _without_protocol(lines: list[Line], contents: Contents) -> list[Line]:
    """Drop BooleanNet's first values, which have no star, and note its order of updates."""
    starts = {line for line in lines if line.mark == "=" or _INITIAL.fullmatch(line.text)}
    rules = [line for line in lines if line not in starts]
    targets, held = {line.target for line in rules}, []
    for line in lines:
        if line in starts:
            *names, state = (part.strip() for part in line.text.split("="))
            contents.nodes += names
            held += [name for name in names if name not in targets and state.lower() != "random"]
        elif "Random" in re.findall(NAME, line.rule) and "Random" not in targets:
            raise ValueError(f"line {line.number} has Random in its rule, so {_PROBABILISTIC}")
    if held:
        contents.notes.append(
            f"CHECK: initial states are not used, so these may be on or off: {some(held)}. To hold "
            f"one on, give it the rule `{held[0]}* = True`"
        )
    elif len(rules) < len(lines):
        contents.notes.append("its initial states are not used")
    if len({line.rank for line in rules} - {""}) > 1:
        contents.notes.append(
            "CHECK: the ranks of its rules, which order the updates, are not used"
        )
    return rules


def read(file: File) -> Contents:
    lines = _lines(file)
    start = max((n + 1 for n, line in enumerate(lines[:2]) if _is_header(line)), default=0)
    if lines and not start and _is_edge_header(lines[0], lines[1:]):
        start = 1
    lines = lines[start:]
    contents = Contents([], ends=("the names in a rule", "the node that it updates"))
    if any("*" in line.mark for line in lines):
        lines = _without_protocol(lines, contents)
    targets = {line.target for line in lines}
    for line in map(_without_probability, lines):
        if not line.target:
            raise ValueError(
                f"line {line.number}, {shown(line.text)}, is not a node and its rule. "
                f"{_HOW_TO_WRITE}"
            )
        if re.search(r"\[\s*(-\d|\w\s*=)|\btime(is|lt|gt)\(", line.rule):
            raise ValueError(
                f"line {line.number} is a temporal rule of BoolNet, which is not read. Write a "
                "delay as a chain of nodes"
            )
        try:
            rule = read_rule(contents, line.target, line.rule, targets)
        except ValueError as error:
            hint = "" if isinstance(error, logic.TooLarge) else f". {_HOW_TO_WRITE}"
            raise ValueError(
                f"line {line.number}: in the rule for {line.target}, {error}{hint}"
            ) from None
        contents.nodes.append(line.target)
        contents.rules.append((line.target, rule))
    if both := sorted(targets & {"0", "1"}):
        contents.notes.append(f"CHECK: in rules, {some(both)} was read as a node, not a constant")
    return contents
