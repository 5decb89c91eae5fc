"""The words in which files name their columns, signs and relations, and how they write numbers."""

import math
import re
from functools import lru_cache

from edgechaos.readers.contents import ACTIVATES, BOTH, INHIBITS, UNKNOWN, Signs, some

_DETAIL = "(node|gene|vertex|neuron|cell|protein|species|taxon)?(id|name|symbol|label)?"
_THING = (
    "(node|gene|protein|vertex|neuron|entity|species|id|name|symbol|genesymbol|v|x|var"
    "|preferredname|(officialsymbol)?interactor)"
)
# For each role, the names of its column as `plain` spells them. An earlier line wins.
COLUMNS = {
    "source": (
        "source",
        "from|src|regulator|tf|tail|(node|gene|protein)(1|a)|source(node|gene|id)",
        "(source|regulator|tf)(gene)?(name|symbol)",
        f"(source|from|src|regulator|regulatory|regulating|tf|transcriptionfactor|pre|presynaptic"
        f"|presyn|upstream|parent|origin|sender|sending|prey|resource|res){_DETAIL}",
        f"sources|regulators|tfs|resources|bodyidpre|preptrootid|prerootid|{_THING}(1|a)"
        f"|(start|starting|begin|first){_THING}{_DETAIL}",
        "kinase|enzyme|ligand|mirna|start|u|i",
    ),
    "target": (
        "target",
        "to|dst|tgt|head|(node|gene|protein)(2|b)|target(node|gene|id)",
        "(target|regulated)(gene)?(name|symbol)",
        f"(target|to|dst|dest|destination|regulated|tg|post|postsynaptic|postsyn|downstream|child"
        f"|receiver|receiving|predator|pred|consumer|con){_DETAIL}",
        f"targets|predators|consumers|bodyidpost|postptrootid|postrootid|{_THING}(2|b)"
        f"|(end|ending|stop|second){_THING}{_DETAIL}",
        "substrate|receptor|gene|end|v|j",
    ),
    "weight": (
        "weight",
        "value|strength|score|sign|effect|w",
        "weights|(edge|link|interaction|connection)(weight|strength)|importance|combinedscore",
        "coef|coefmean|coefficient|correlation|flux|flow|freq|synapses|syncount|nbr|mor",
    ),
    "sign": (
        "signs?|(edge|link|interaction)sign|effect|mor|modeofregulation|polarity",
        "(regulatory)?effect|regulation|(interaction|regulation|edge|link|relation)?type|mode",
        "(shared)?interaction|relation|relationship|function|action|influence|direction|label",
    ),
}

_SYMBOLS = {
    ACTIVATES: ("+", "++", "->", "-->", "=>", "→"),
    INHIBITS: ("-", "–", "-|", "--|", "⊣"),
    BOTH: ("+-", "-+", "+/-", "-/+", "±"),
    UNKNOWN: ("", "?", "+?", "-?", "->?", "-|?", "-??"),
}
_SIGN_WORDS = {
    ACTIVATES: "activat(e|es|ed|ion|or|ing)|act|stimulat(e|es|ion|ory)|induc(e|es|tion|er)"
    "|promot(e|es|ion)|excit(e|es|ation|atory)|exc|enhances?|increases?|positive(regulation)?|pos"
    "|plus|up|upregulat(e|es|ion)(activity|quantity.*)?",
    INHIBITS: "inhibit(s|ed|ion|or|ory|ing)?|inh|(re|sup)press(es|ed|ion|or|ing|ive)?|rep"
    "|(in|de)activat(e|es|ion)|decreases?|negative(regulation)?|neg|minus"
    "|down|downregulat(e|es|ion)(activity|quantity.*)?",
    BOTH: "dual|both|mixed|ambiguous|activationrepression|repressionactivation",
    UNKNOWN: "unknown|unk|unsigned|unspecified|undefined|unclear|none|null|na|nan",
}
_GAP_JUNCTION = re.compile(r"electric(al)?(synapse|junction|coupling)?|gapj(u?nction|n|ct)s?")
_UNDIRECTED = re.compile(
    r"ppi?|(un|non-?|bi)direct(ed|ional)|mutual|gap|[eg]j|--|<-+>|↔"
    r"|interacts[-_]with|in[-_]complex[-_]with|neighbor[-_]of|reacts[-_]with",
    re.IGNORECASE,
)
# Kinds of links that are known to say nothing of a sign. The last are WormAtlas's.
_SIGNLESS = re.compile(
    "pd|directed|regulat(es|ion)|interact(s|ion|swith)|bind(s|ing)|controls.*"
    "|chem(ical)?(synapse)?|send|sp?|rp?|nmj"
)
_SYNTAX = re.compile(r"(?i)^[!~^¬$]|[&={}∧∨]|->|-\||\|\||[+*|^] ?!|^(and|or|not|xor)_?\d*$")
_JOINTS = re.compile(r"(?<=\S) ?[+*|^] ?(?=\S)| (?:and|or|xor) |^not ", re.IGNORECASE)
BACKWARDS = {"<-": "->", "<--": "->", "←": "->", "|-": "-|", "|--": "-|"}
_NUMBER = re.compile(r"[+\-–]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
YES_OR_NO = dict.fromkeys(("1", "1.0", "true", "t", "yes", "y"), True)
YES_OR_NO |= dict.fromkeys(("0", "0.0", "false", "f", "no", "n"), False)


def plain(name: str) -> str:
    """Put a name in lower case, without punctuation or the `2)` that numbers some columns."""
    return re.sub(r"^\d+\)|[\W_]", "", name.lower())


def columns_for(role: str, header: list[str]) -> list[int]:
    """Return the places in this header that could have the role, the likeliest first."""
    names = [plain(name) for name in header]
    matches = (
        place
        for pattern in COLUMNS[role]
        for place, name in enumerate(names)
        if re.fullmatch(pattern, name)
    )
    return list(dict.fromkeys(matches))


def is_common(role: str, name: str) -> bool:
    """Say whether it is one of the role's commonest names, and so hardly that of a node."""
    return any(re.fullmatch(pattern, plain(name)) for pattern in COLUMNS[role][:2])


def is_vague(name: str) -> bool:
    """Say whether it is one of the rarest names for a source or a target, such as `enzyme`."""
    return any(re.fullmatch(COLUMNS[role][-1], plain(name)) for role in ("source", "target"))


def number(text: str) -> float | None:
    """Return the value of a text that is a finite number. A comma is a decimal mark."""
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text.replace(",", ".").replace("–", "-"))
    return value if math.isfinite(value) else None


def is_number(text: str) -> bool:
    return number(text) is not None


@lru_cache(maxsize=1024)
def signs_of(text: str) -> Signs | None:
    """Return what a word or symbol says of a link's sign, or None if it is not about signs."""
    for signs, symbols in _SYMBOLS.items():
        if text in symbols or re.fullmatch(_SIGN_WORDS[signs], plain(text)):
            return signs
    return None


def is_gap_junction(text: str) -> bool:
    return bool(_GAP_JUNCTION.fullmatch(plain(text)))


def is_undirected(relation: str) -> bool:
    return bool(_UNDIRECTED.fullmatch(relation)) or is_gap_junction(relation)


def may_hide_sign(relation: str) -> bool:
    """Say whether it is a kind of link that we do not know, such as `blocks`."""
    is_known = signs_of(relation) is not None or is_undirected(relation) or number(relation) == 0
    return not is_known and not _SIGNLESS.fullmatch(plain(relation))


def is_relation(text: str) -> bool:
    """Say whether it is a known word for a kind of link, and so unlikely to be a node."""
    others = ("pd", "directed", *BACKWARDS)
    return bool(signs_of(text)) or is_undirected(text) or text.lower() in others


def _looks_like_logic(name: str, names: set[str]) -> bool:
    """Say whether a name looks like a rule. `Ca2+c` does only if a part of it is a node too."""
    if _SYNTAX.search(name):
        return True
    if name.endswith(":2"):  # the second level of a node
        return f"{name[:-2]}:1" in names
    parts = _JOINTS.split(name)
    return len(parts) > 1 and any(part.strip(" ()!") in names for part in parts)


def logic_in_names(names: set[str]) -> list[str]:
    """Return a note on the nodes that may be pieces of a rule, if there are any."""
    odd = {name for name in names if _looks_like_logic(name, names)}
    if sum(map(is_number, names)) <= 2 < len(names):  # `CycD, 0` is a rule, unless all are numbers
        odd |= names & {"0", "1"}
    if not odd:
        return []
    return [f"CHECK: these were read as names, but look like logic: {some(sorted(odd))}"]
