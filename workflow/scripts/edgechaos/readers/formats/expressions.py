"""A rule as modellers write it, with words for operators and odd names that have no quotes."""

import re
from collections.abc import Collection

from edgechaos import logic
from edgechaos.logic import Rule, Syntax, at_least, count, negation
from edgechaos.readers import words
from edgechaos.readers.contents import Contents, Link, shown, some

NAME = r"\w(?:[\w./+:;-]*[\w+-])?"  # such as NF-kB, ERK1/2, Ca2+c, Ara- or CYCD3;1
_TOKEN = re.compile(rf"{logic.QUOTED}|{NAME}|&&|\|\||<?=>|\S")
_OPERATORS = {
    **dict.fromkeys(("not", "~", "¬"), "!"),
    **dict.fromkeys(("and", "&&", "∧"), "&"),
    **dict.fromkeys(("or", "||", "∨"), "|"),
    "xor": "^",
    "{": "(",
    "}": ")",
}
_CONSTANTS = {"0": "0", "1": "1", "false": "0", "true": "1"}


def _more_than(given: list[Rule]) -> Rule:
    return at_least(count(given[-1]) + 1, given[:-1])


def _fewer_than(given: list[Rule]) -> Rule:
    return negation(at_least(count(given[-1]), given[:-1]))


BOOLNET = Syntax(
    logic.SYNTAX.operators,
    {
        **logic.SYNTAX.functions,
        "all": logic.all_of,
        "any": logic.any_of,
        "maj": lambda given: at_least(len(given) // 2 + 1, given),
        "sumgt": _more_than,
        "sumlt": _fewer_than,
        "sumis": lambda given: negation(logic.any_of([_more_than(given), _fewer_than(given)])),
    },
)


def _check_name(name: str, targets: Collection[str]) -> None:
    """Refuse what has the form of a name, and is made of the names of other nodes."""
    if (level := re.fullmatch(r"(.+):\d", name)) and level[1] in targets:
        raise ValueError(f"{shown(name)} is a level of a node; export such a model as SBML-qual")
    if name not in targets and "+" in name and all(part in targets for part in name.split("+")):
        raise ValueError(f"{shown(name)} may be a name or a sum; quote a name, and write | for or")


def _may_be_arithmetic(name: str, targets: Collection[str]) -> bool:
    """Say whether it is an input such as `0.5`, or `a+x` or `a-b` where a and b have rules."""
    if name in targets:
        return False
    if words.is_number(name):
        return not any(map(words.is_number, targets))
    known = [part in targets for part in re.split(r"\b[+-]\b", name)]
    return any(known) if "+" in name else all(known)


def read_rule(
    contents: Contents, target: str, text: str, targets: Collection[str], syntax: Syntax = BOOLNET
) -> Rule:
    """Parse the text, and state a link from each name in it. `targets` are the nodes with rules."""
    _check_name(target, targets)
    logic.check_size(len(re.findall(NAME, text)))
    tokens, names, unquoted = _TOKEN.findall(text), [], set[str]()
    for place, token in enumerate(tokens):
        word = token.lower()
        if word in _OPERATORS and token not in targets:
            tokens[place] = _OPERATORS[word]
        elif word in _CONSTANTS and token not in targets:
            tokens[place] = _CONSTANTS[word]
        elif tokens[place + 1 : place + 2] != ["("] and re.match(r'\w|".', token):
            names.append(name := logic.unquoted(token))
            tokens[place] = logic.quoted(name)
            if name == token:
                unquoted.add(name)
    for name in sorted(unquoted):
        _check_name(name, targets)
    rule = logic.parse(" ".join(tokens), syntax)
    used = set(logic.names(rule))  # a threshold is not among them
    if odd := sorted(name for name in unquoted & used if _may_be_arithmetic(name, targets)):
        contents.notes.append(f"CHECK: in the rule for {target}, these are names: {some(odd)}")
    last_mentions = reversed(dict.fromkeys(reversed(names)))
    sources = [name for name in last_mentions if name in used or not name.isdecimal()]
    contents.links += [Link(source, target) for source in sources]
    return rule
