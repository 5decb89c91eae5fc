"""What is said of one network's comparison: the method, each ranking, its limits and its causes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from edgechaos.comparison.budget import Question
from edgechaos.comparison.ladder import Explanation, is_ordinary
from edgechaos.comparison.quantities import (
    DERRIDA,
    FEWEST_STABLE,
    GAMMA,
    NEGLIGIBLE,
    OBSERVABLE,
    OF_RULES,
    STABILITY,
    Quantity,
    named,
)
from edgechaos.comparison.ranking import FALSE_ALARMS, FIRM, Ranking

if TYPE_CHECKING:
    import pandas as pd

LISTED = 5  # links, genes or networks
_KEPT = {
    "in_degrees": "each node's number of inputs",
    "degrees": "each node's numbers of inputs and outputs",
    "teams": "each node's numbers of inputs and of outputs to either team",
}
_ON_RUNG = {"wiring": "with its signs shuffled", "teams": "once the teams are kept"}
EXPLAINERS = {"wiring": "the links, whatever their signs,", "teams": "the two teams"}


def null_name(keep: str, quantity: Quantity) -> str:
    """Name, in the plural, the nulls among which a quantity is ranked."""
    if keep == "wiring":
        return "shuffled tables" if quantity in OF_RULES else "shuffled signs"
    return "rewirings within teams" if keep == "teams" else "rewirings"


def number(value: float, decimals: int = 2) -> str:
    return f"{value:z.{decimals}f}".replace("-", "−").replace("inf", "∞")


def _percent(log10_p: float) -> str:
    share = 100 * 10**log10_p
    return f"{share:.3g} %" if share >= 10 else f"{share:.2g} %"


def _numbers(ranking: Ranking) -> tuple[str, str, str]:
    """Write the wiring's value, its error if it has one, and the range of the nulls."""
    low, high = ranking.central
    if ranking.quantity is STABILITY:
        return _percent(ranking.value), "", f"{_percent(low)} to {_percent(high)}"
    # Enough decimals to tell the ends of the range apart.
    spread = high - low
    decimals = min(max(1 - math.floor(math.log10(spread)), 2), 6) if 0 < spread < math.inf else 2
    error = ""
    if math.isfinite(ranking.error) and (
        ranking.error or ranking.quantity not in (DERRIDA, OBSERVABLE)
    ):
        error = f" ± {number(max(ranking.error, 10.0**-decimals), decimals)}"
    central = f"{number(low, decimals)} to {number(high, decimals)}"
    return number(ranking.value, decimals), error, central


def _place(ranking: Ranking) -> str:
    total = len(ranking.null)
    if ranking.tied == total:
        return f"tied with all {total}"
    side, count = ranking.side, max(ranking.below, ranking.above)
    if count == total:
        return f"{side} than all {total}"
    ties = f" and tied with {ranking.tied}" if ranking.tied else ""
    return f"{side} than {count} of {total}{ties}"


def _why_unmeasured(ranking: Ranking, measured: "pd.DataFrame", question: Question) -> str:
    own, quantity = measured.iloc[0], ranking.quantity
    if quantity is OBSERVABLE and measured.member.nunique() > 1:
        return "not ranked, since it is NaN for the network, or for nearly all its nulls"
    if quantity in (*OF_RULES, OBSERVABLE):
        return f"{number(ranking.value)}; not ranked, since the model has no such null but itself"
    counted = f"{own.stable:,.0f} of {own.draws:,.0f}"
    if quantity in question.left_out:
        return "left out, since it is too dear in a network of this size"
    if own.escaped == own.draws and quantity is not STABILITY:
        return "not ranked, since every orbit escapes from the map's domain"
    if quantity is GAMMA and own.stable < FEWEST_STABLE:
        return f"not ranked, since stable draws are too rare ({counted})"
    value = number(ranking.value)
    if quantity is STABILITY:
        value = f"{_percent(ranking.value)} ({counted})"
    if measured.member.nunique() == 1:
        return f"{value}; not ranked, since the wiring has no rewiring but itself"
    if quantity is STABILITY:
        return f"{value}; not ranked, since stable draws are too rare, in most rewirings too"
    lack = "enough stable draws" if quantity is GAMMA else "orbits that do not escape"
    return f"{value}; not ranked, since only {len(ranking.null)} rewirings have {lack}"


def _at_another_gain(ranking: Ranking, a: float, other: Ranking) -> str:
    if other.verdict == ranking.verdict:
        return f"survives at a = {a:g}"
    if other.is_firm:
        return f"is REVERSED at a = {a:g}"
    if not other.rankable:
        return f"cannot be tested at a = {a:g}"
    way = "the same way" if other.side == ranking.side else "the OTHER way"
    if other.p_value > 0.5:
        return f"is gone at a = {a:g} ({_place(other)}, p = {other.p_value:.2g})"
    return f"points {way} at a = {a:g}, but not firmly ({_place(other)}, p = {other.p_value:.2g})"


def _survival(ranking: Ranking, elsewhere: Mapping[float, Ranking]) -> str:
    if elsewhere and all(other.verdict == ranking.verdict for other in elsewhere.values()):
        return f". This survives at {' and at '.join(f'a = {a:g}' for a in elsewhere)}"
    outcomes = [_at_another_gain(ranking, a, other) for a, other in elsewhere.items()]
    return f". This {', and '.join(outcomes)}" if outcomes else ""


def answer(
    ranking: Ranking,
    measured: "pd.DataFrame",
    question: Question,
    elsewhere: Mapping[float, Ranking],
) -> str:
    """Put a ranking in one line. ``elsewhere`` has the rankings at other values of a."""
    quantity, own = ranking.quantity, measured.iloc[0]
    if not ranking.rankable:
        return f"{quantity.words}: {_why_unmeasured(ranking, measured, question)}"
    value, error, central = _numbers(ranking)
    if quantity is DERRIDA and own.keep != "wiring" and not question.network.has_constants:
        return f"{quantity.words} {value}{error}, as in every rewiring: its rules decide it"
    if quantity is STABILITY:
        error = f" ({own.stable:,.0f} of {own.draws:,.0f})"
    nulls = null_name(own.keep, quantity)
    line = f"{quantity.words} {value}{error}; {nulls} {central}; "
    line += f"{_place(ranking)} (p = {ranking.p_value:.2g})"
    finding = quantity.finding(ranking.side)
    if ranking.is_firm:
        return f"{line}: {finding} than chance{_survival(ranking, elsewhere)}"
    if 2 / (len(ranking.null) + 1) > FIRM:
        return f"{line}: undecided, and too few rewirings have a value for a verdict"
    if ranking.p_value <= FALSE_ALARMS:
        return (
            f"{line}: undecided. It leans towards being {finding}, but a verdict takes p ≤ {FIRM}"
        )
    return f"{line}: undecided"


def why(first: Ranking, rungs: Mapping[str, Ranking], found: Explanation) -> str:
    """Say where a quantity with a firm verdict stands on each higher rung."""
    steps = []
    for keep, rung in rungs.items():
        if not rung.rankable:
            steps.append(f"cannot be ranked {_ON_RUNG[keep]}")
            continue
        standing = f"still {rung.side}" if rung.side == first.side else f"even {rung.side}"
        standing = "ordinary" if is_ordinary(rung) else standing
        steps.append(f"{standing} {_ON_RUNG[keep]} ({_numbers(rung)[2]})")
    ending = "no rung explains it"
    if found.by != "none":
        part = "it" if found.is_whole else f"{found.share:.0%} of the difference".replace("%", " %")
        ending = f"{EXPLAINERS[found.by]} explain {part}"
    line = f"{first.quantity.words} {_numbers(first)[0]}"
    return f"{line} is {', and '.join(steps)}: {ending}" if steps else f"{line}: {ending}"


def method(question: Question, in_detail: bool = True) -> str:
    """Say what the nulls are. ``in_detail`` adds what depends on the network's size."""
    count, words = question.budget.rewirings, question.words()
    nulls = " ".join(
        f"In {count} nulls the links stay, and {words.shuffled} shuffled."
        if keep == "wiring"
        else f"{count} rewirings keep {_KEPT[keep]}{words.also_kept}."
        for keep in question.nulls
    )
    return nulls + words.effort + words.by_size * in_detail


def cautions(measured: "pd.DataFrame", question: Question) -> Iterator[str]:
    """Say what limits the comparison as a whole."""
    own, rewired, network = measured.iloc[0], measured.iloc[1:], question.network
    distinct, itself = rewired.member.nunique(), int((rewired.member == own.member).sum())
    others = [len(set(row) - {node}) for node, row in enumerate(network.sources)]
    advice = ""
    if own.keep == "degrees" and any(0 < count < len(others) - 1 for count in others):
        advice = " The option keep, set to in_degrees, leaves more freedom."
    elif network.weights:
        advice = " If the file lists every pair, the option min_weight keeps the strong links."
    if itself == len(rewired):
        yield f"No other wiring was found that keeps all that this null model keeps.{advice}"
    elif distinct < len(rewired) / 2 or itself:
        yield (
            f"This wiring has few rewirings: {distinct} of the {len(rewired)} differ, and it is "
            f"itself drawn {itself} times, each of which counts against a verdict.{advice}"
        )
    if own.mutual > max(0.5, rewired.mutual.quantile(0.95)):
        yield (
            f"CHECK: {own.mutual:.0%} of its links run both ways, against "
            f"{rewired.mutual.mean():.0%} in the rewirings. If the file is undirected, or gives no "
            "direction for some links, that alone may explain a verdict."
        )
    if "escaped" in measured and measured.escaped.any():
        yield (
            f"{own.escaped / own.draws:.1%} of its orbits escape from the map's domain, and "
            f"{(rewired.escaped / rewired.draws).mean():.1%} of the rewirings'. They count as not "
            "stable, and are left out of the other quantities."
        )


def link_name(source: str, target: str, sign: int) -> str:
    return f"{source} {'⊣' if sign < 0 else '→'} {target}"


def _joined(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def _teams(table: "pd.DataFrame", links: "pd.DataFrame", genes: "pd.DataFrame") -> Iterator[str]:
    row = table.iloc[0]
    signed = int(((links.source != links.target) & (links.sign != 0)).sum())
    shares = row.frustration, row.frustration_low, row.frustration_high
    own, low, high = (f"{share * signed:,.0f}" for share in shares)
    against = (
        f", against {low} to {high} in {null_name(row.keep, named(table.quantity)[row.quantity])}"
    )
    against = "" if math.isnan(row.frustration_high) else against
    yield (
        f"Frustration {row.frustration:.3f}: the best split into two teams, with activation within "
        f"and inhibition between, frustrates {own} of its {signed:,} signed links{against}."
    )
    for team, label in ((1, "team 1"), (2, "team 2"), (0, "either team")):
        if names := sorted(genes.name[genes.team == team]):
            rest = f" and {len(names) - 15:,} more" if len(names) > 16 else ""
            yield f"  {label}: {', '.join(names[:15] if rest else names)}{rest}"


def _standing_out(kind: str, parts: "pd.DataFrame", names: Sequence[str], like: str) -> str:
    count = int(parts.stands_out.sum())
    top = parts[parts.stands_out if count else parts.excess > NEGLIGIBLE].head(
        LISTED if count else 3
    )
    if top.empty:
        return f"No {kind}'s loss matters more than {like} in the nulls."
    listed = ", ".join(
        f"{name} ({row.knockout:#.3g} against {row.null:#.3g})"
        for name, row in zip(names, top.itertuples(), strict=False)
    )
    if parts.p_value.isna().all():
        return (
            f"It has too many {kind}s to test each. Furthest above {like} in the nulls: {listed}."
        )
    if count == 0:
        return f"No {kind} stands out against {like} in the nulls. Nearest to it: {listed}."
    rest = f" and {count - LISTED} more" if count > LISTED else ""
    return f"Critical {kind}s, whose loss matters more than {like} in the nulls: {listed}{rest}."


def _with_own_weights(
    table: "pd.DataFrame", links: "pd.DataFrame", question: Question
) -> Iterator[str]:
    """Say where the weights in the file, if it has any, lie among the draws."""
    opening = f"With the file's own weights{question.words().start}"
    for row in table[table.own.notna()].itertuples():
        symbol = named(table.quantity)[row.quantity].symbol
        place = f", above {row.own_rank:.0%} of the draws" if row.own_rank >= 0 else ""
        yield f"{opening}, {symbol} is {number(row.own)}{place}."
    top = links[links.own > 0].sort_values("own", ascending=False, kind="stable").head(LISTED)
    listed = [f"{link_name(x.source, x.target, x.sign)} ({x.own:#.3g})" for x in top.itertuples()]
    if listed:
        yield f"{opening}, the orbit moves most after the loss of {_joined(listed)}."


def _findings(rows: "pd.DataFrame", among: "pd.DataFrame") -> str:
    quantities = named(among.quantity)
    return _joined(quantities[row.quantity].finding(row.verdict) for row in rows.itertuples())


def _conclusion_on_maps(table: "pd.DataFrame", ladder: "pd.DataFrame") -> Iterator[str]:
    climbed = table[table.explained_by != "untested"]
    if climbed.empty:
        return
    yield "Why? A null that keeps the cause would remove the difference."
    yield from (f"  {line}." for line in climbed.why)
    if math.isnan(table.frustration.iloc[0]):
        yield "  It has no signs, so there are neither signs to shuffle nor teams to keep."
    elif "teams" not in set(ladder.keep):
        yield "  Its teams fit no better than those of its rewirings, so they were not tried."
    parts = []
    for (by, in_full), rows in climbed.groupby(["explained_by", "explained_in_full"], sort=False):
        verb = "explain" if in_full else "largely explain"
        who = "no rung explains" if by == "none" else f"{EXPLAINERS[by]} {verb}"
        parts.append(f"{who} why it is {_findings(rows, table)}")
    yield f"So {'; '.join(parts)}."


def _conclusion_on_rules(table: "pd.DataFrame") -> Iterator[str]:
    firm = table[table.verdict.isin(["higher", "lower"])]
    if firm.empty or table.keep.nunique() == 1:
        return
    parts = []
    for keep, cause in (("wiring", "logic"), ("degrees", "wiring")):
        rows = firm[firm.keep == keep]
        effect = f"makes it {_findings(rows, table)}" if len(rows) else "has no firm effect"
        parts.append(f"its {cause} {effect}")
    yield f"So {'; '.join(parts)}."


def conclusion(table: "pd.DataFrame", ladder: "pd.DataFrame") -> list[str]:
    """Say why it differs from chance, ending in one sentence."""
    has_rules = DERRIDA.name in set(table.quantity)
    return list(_conclusion_on_rules(table) if has_rules else _conclusion_on_maps(table, ladder))


def _of_wild_type(table: "pd.DataFrame") -> Iterator[str]:
    for row in table.dropna(subset="wild_type").drop_duplicates("quantity").itertuples():
        quantity = named(table.quantity)[row.quantity]
        value = f"{quantity.shown(row.wild_type):.0f} %"
        if quantity is not STABILITY:
            error = f" ± {number(max(row.wild_type_err, 0.01))}" if row.wild_type_err > 0 else ""
            value = number(row.wild_type) + error
        yield f"{quantity.words} {value}"


def remarks(tables: Mapping[str, "pd.DataFrame"], question: Question) -> Iterator[str]:
    """Say all that follows the verdicts and the cautions."""
    table = tables["wirings"]
    if "wild_type" in table:
        yield f"Without the mutation: {'; '.join(_of_wild_type(table))}."
    if "links" not in tables:  # a user's observable has none
        return
    links, genes = tables["links"], tables["genes"]
    if question.network.has_signs:
        yield from _teams(table, links, genes)
    names = [link_name(x.source, x.target, x.sign) for x in links.head(LISTED).itertuples()]
    if table.verdict[table.quantity == "knockout"].iloc[0] != "unmeasured":
        yield _standing_out("link", links, names, "links into the same node")
        yield _standing_out("gene", genes, list(genes.name), "the same gene")
    yield from _with_own_weights(table, links, question)
    yield from conclusion(table, tables["ladder"])


def at_the_floor(table: "pd.DataFrame") -> Iterator[str]:
    """Say so if a p-value is as low as it can be."""
    if len(rows := table[table["rank"].isin([0, 1])]):
        least, count = rows.p_value.max(), rows.rewirings.min()
        yield (
            f"p = {least:.2g} is the least that {count} nulls can give. `--rarity`, or "
            "`rarity=True`, finds out how rare it really is."
        )


def verdicts(table: "pd.DataFrame") -> Iterator[str]:
    """List the answers, under a heading for each null if there are several."""
    for keep, rows in table.groupby("keep", sort=False):
        if table.keep.nunique() > 1:
            is_logic = keep == "wiring"
            yield "Is it the logic?" if is_logic else "Is it the wiring?"
        yield from (f"  {answer}." for answer in rows.answer)
