"""A logical model's links and signs come from what its rules do, however they are written."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from edgechaos import logic
from edgechaos.logic import Gate, Rule
from edgechaos.models.boolean.diagrams import Diagrams, ask, orders_for
from edgechaos.readers.contents import (
    ACTIVATES,
    BOTH,
    INHIBITS,
    UNKNOWN,
    Contents,
    Link,
    Signs,
    some,
)

Effects = dict[str, Signs]  # for each name on which a rule depends


def _mentions(rule: Rule, signs: Signs = ACTIVATES) -> Iterator[tuple[str, Signs]]:
    """Yield each name with its sign as written. It inhibits under an odd number of negations."""
    if isinstance(rule, str):
        yield rule, signs
    elif isinstance(rule, Gate):
        if rule.kind == "not":
            signs = Signs(-sign for sign in signs)
        for each in rule.inputs:
            yield from _mentions(each, BOTH if rule.kind == "xor" else signs)


def effects_in(rule: Rule, target: str) -> Effects:
    """Say whether turning each name on can turn the rule on, or off. Idle names are left out."""
    written = dict(_mentions(rule))
    if not isinstance(rule, Gate) or len(written) == rule.size:
        return written  # where no name stands twice, nothing can cancel

    def exactly(diagrams: Diagrams) -> Effects:
        whole, found = diagrams.of(rule), {}
        for name in written:
            off, on = diagrams.halves(whole, name)
            if off != on:
                found[name] = UNKNOWN if on.implies(off) else ACTIVATES
                found[name] |= UNKNOWN if off.implies(on) else INHIBITS
        return found

    return ask(target, orders_for(rule), exactly)


def effects_on_each(rules: list[tuple[str, Rule]], node_of: Callable = str) -> dict[str, Effects]:
    """Unite the effects in all rules of each target. ``node_of`` gives the node behind a name."""
    effects: dict[str, Effects] = defaultdict(dict)
    for target, rule in rules:
        known = effects[target]
        for name, signs in effects_in(rule, target).items():
            known[node_of(name)] = known.get(node_of(name), UNKNOWN) | signs
    return effects


def not_kept(why: str) -> str:
    return f"CHECK: the rules are not kept, only their links and signs, since {why}"


def _pairs(links: list[Link]) -> str:
    return some(dict.fromkeys(f"{link.source} on {link.target}" for link in links))


def true_links(stated: list[Link], effects: dict[str, Effects], notes: list[str]) -> list[Link]:
    """Return the links that the rules make, in the file's order. A node with none keeps its own."""
    links: dict[tuple[str, str], Link] = {}
    idle, contradicted = [], []
    for link in stated:
        if link.target in effects and link.source not in effects[link.target]:
            idle.append(link)
        else:
            earlier = links.get((link.source, link.target), link)
            links[link.source, link.target] = link._replace(signs=link.signs | earlier.signs)
    for target, sources in effects.items():
        for source, signs in sources.items():
            link = links.get((source, target), Link(source, target))
            if link.signs not in (UNKNOWN, signs):
                contradicted.append(link)
            links[source, target] = link._replace(signs=signs)
    if idle:
        count = len({(link.source, link.target) for link in idle})
        notes.append(f"{count} names have no effect on their rule, so are no links: {_pairs(idle)}")
    if contradicted:
        notes.append(
            f"CHECK: {len(contradicted)} stated signs contradict their rule's function, which was "
            f"followed: {_pairs(contradicted)}"
        )
    return list(links.values())


def _pruned(rule: Rule, effects: Effects) -> Rule:
    """Return the same function without the names that have no effect on it."""
    if idle := [name for name in logic.names(rule) if name not in effects]:
        rule = logic.substitute(rule, dict.fromkeys(idle, False))
    if len(effects) == 1:  # so that an input is known by its rule, even if that was `a & a`
        [(name, signs)] = effects.items()
        return name if signs == ACTIVATES else logic.negation(name)
    return rule


def settle(contents: Contents) -> None:
    """Let the rules decide the links. They are kept if each regulated node has just one."""
    rules = list(dict.fromkeys(contents.rules))
    effects = effects_on_each(rules)
    contents.nodes = contents.names
    contents.links = true_links(contents.links, effects, contents.notes)
    contents.rules = []
    counts = Counter(target for target, _ in rules)
    if several := [target for target, count in counts.items() if count > 1]:
        contents.notes.append(not_kept(f"these have several rules: {some(several)}"))
    elif lacking := sorted({link.target for link in contents.links} - counts.keys()):
        contents.notes.append(not_kept(f"these have links and no known rule: {some(lacking)}"))
    else:
        contents.rules = [(target, _pruned(rule, effects[target])) for target, rule in rules]
        if inputs := sorted(set(contents.nodes) - counts.keys()):
            contents.notes.append(
                f"{len(inputs)} nodes have no rule, so are inputs: {some(inputs)}"
            )
        if fixed := [f"{name} = {rule:d}" for name, rule in contents.rules if type(rule) is bool]:
            contents.notes.append(f"{len(fixed)} nodes are constant: {some(fixed)}")
