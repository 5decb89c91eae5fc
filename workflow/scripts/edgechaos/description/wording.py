"""A description in plain words, with its numbers. A mutant stands beside its wild type."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.comparison.wording import number
from edgechaos.description.result import Description
from edgechaos.models.boolean.attractors import LONGEST

_WIDTH = 100
_ATTRACTORS, _NODES = 4, 5  # that are listed
_LETTERS = 50  # for the names in one attractor
_MEASURES = (
    "  one step later (derrida)",
    "  the same, but inputs are not flipped",
    "  in the long run (damage)",
)
_LONG_RUN = {
    "heals": "In the long run, damage mostly heals.",
    "persists": "In the long run, damage neither clearly heals nor spreads.",
    "spreads": "In the long run, damage spreads.",
    "undefined": "All its nodes are inputs.",
}
_KINDS = {  # one, and several
    "fixed_point": ("fixed point", "fixed points"),
    "cycle": ("cycle", "cycles"),
    "wandering": ("wandering attractor", "wandering attractors"),
    "marginal": ("marginal", "marginal"),
    "chaos": ("chaos", "chaos"),
    "escaped": ("escaped", "escaped"),
}


def percent(share: float) -> str:
    """Neither none nor all, unless it is."""
    if 0.995 <= share < 1 - 1e-9:
        return "over 99 %"
    return f"{100 * share:.0f} %" if share >= 0.095 else f"{100 * share:.2g} %"


def _estimate(value: float, error: float) -> str:
    if math.isnan(value):
        return "none"
    if not error > 0:
        return number(value)
    decimals = min(max(-math.floor(math.log10(error)), 1), 3)
    return f"{number(value, decimals)} ± {number(max(error, 10.0**-decimals), decimals)}"


def _columns(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield ("  " + "   ".join(map(str.ljust, row, widths))).rstrip()


def _paragraph(text: str, indent: str = "  ") -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent or "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _some(names: Sequence[str], letters: int) -> str:
    """As many whole names as fit."""
    count = max(1, int(np.searchsorted(np.cumsum([len(name) + 2 for name in names]), letters)))
    rest = len(names) - count
    return ", ".join(names) if rest < 2 else f"{', '.join(names[:count])} and {rest:,} more"


def both(described: Description) -> list[Description]:
    """The wild type first, if there is a mutant."""
    return [described.wild_type, described] if described.wild_type else [described]


def kind_of(attractor: Any) -> str:
    if attractor.kind == "cycle":
        return f"cycle of {attractor.period:,}" if attractor.period else "long cycle"
    return "wandering" if attractor.kind == "wandering" else _KINDS[attractor.kind][0]


# Where is it?


def _regime_of_rules(described: Description) -> Iterator[str]:
    one_step, _, long_run = described.regime.reading
    where = f" with {described.label}" if described.wild_type else ""
    yield _paragraph(f"Where is it{where}? In one step it is {one_step}. {_LONG_RUN[long_run]}", "")
    labels = (each.label if described.wild_type else "" for each in both(described))
    rows = [["nodes that differ after one is flipped (1 is the edge)", *labels]]
    for place, words in enumerate(_MEASURES):
        found = (each.regime.iloc[place] for each in both(described))
        rows.append([words, *(f"{_estimate(x.value, x.value_err)} {x.reading}" for x in found)])
    yield from _columns(rows)
    if any(each.regime.reading.iloc[-1] in ("persists", "spreads") for each in both(described)):
        yield "  Lasting damage need not be chaos: a new attractor or a shift of phase counts too."


def _regime_of_maps(described: Description) -> Iterator[str]:
    own = described.regime.iloc[0]
    line = f"Where is it? At a = {own.a:g} it is {own.reading}"
    if intact := described.wild_type:
        line += f" with {described.label}, and {intact.regime.reading[0]} as the wild type"
    choice = (
        " The gain a is our choice, and λ = 0 is the edge."
        if described.gains is not None
        else " λ = 0 is the edge."
    )
    yield _paragraph(f"{line}.{choice}", "")
    table = described.regime if described.gains is None else described.gains
    kinds = [kind for kind in _KINDS if f"share_{kind}" in set(table.quantity)]
    if not table.value[table.quantity == "share_escaped"].any():
        kinds.remove("escaped")
    parts = [(f"a = {a:g}", part) for a, part in table.groupby("a")]
    if intact:
        parts.append((f"wild type, a = {own.a:g}", intact.regime))
    heading = described.label if intact else ""
    rows = [[heading, "mean λ", *(_KINDS[kind][1] for kind in kinds), ""]]
    for label, part in parts:
        values, first = part.set_index("quantity").value, part.iloc[0]
        shares = (percent(values[f"share_{kind}"]) for kind in kinds)
        rows.append([label, _estimate(first.value, first.value_err), *shares, first.reading])
    yield from _columns(rows)


# Where does it settle?


def _counted(count: int, one: str, several: str) -> str:
    return f"{count:,} {one if count == 1 else several}"


def _census(described: Description, update: str | None) -> str:
    """``update`` is None for a map."""
    table, starts = described.attractors, described.starts
    if update is None:
        groups = _counted(len(table), "group", "groups")
        line = f"{starts:,} random draws end in {groups}, by which genes are on"
        lost = "escaped from the map's domain"
    else:
        counts = table.kind.value_counts()
        kinds = [_counted(counts[kind], *_KINDS[kind]) for kind in _KINDS if kind in counts]
        line = " and ".join(kinds) or "no attractor was found"
        if counts.get("cycle", 0) > 1:
            line += f" (of up to {table.period.max():,} steps)"
        if starts is None:
            return f"{line}; exact, from every state."
        line += f"; sampled, from {starts:,} random starts"
        if described.has_all_fixed_points:
            line += ", so others may exist, but no other fixed point"
        else:
            line += ", so others may exist"
        lost = f"found no cycle of up to {LONGEST:,} steps"
        lost = lost if update == "sync" else "had yet to settle"
    assert starts
    unsettled = round(starts * (1 - table.basin.sum())) / starts
    if unsettled:
        line += f". {percent(unsettled)} of the starts {lost}"
    elif update:
        line += ". Every start found one"
    if (alone := (np.round(table.basin * starts) == 1).sum() / starts) >= 0.05:
        line += f". {percent(alone)} ended where no other did, so there are more"
    return f"{line}."


def _contents(activity: pd.Series, kind: str, largest: pd.Series | None) -> str:
    """Which nodes are on, or else how it differs from the largest attractor, if that is shorter."""
    between = "neither on nor off" if kind == "fixed_point" else "oscillating"

    def roles(of: pd.Series) -> pd.Series:
        return pd.Series(np.select([of > 1 - 1e-9, of < 1e-9], ["on", "off"], between), of.index)

    own = roles(activity)
    opening, named = "", own[own != "off"]
    if largest is not None and 0 < len(differing := own[own != roles(largest)]) < len(named):
        opening, named = "as the first, but ", differing
    parts = [
        f"{role}: {_some(list(named.index[named == role]), _LETTERS // named.nunique())}"
        for role in ("on", "off", between)
        if role in named.to_numpy()
    ]
    return opening + "; ".join(parts) or "all off"


def _settling(described: Description, count: int) -> Iterator[str]:
    rows, largest = [], None
    for row in described.attractors.head(count).itertuples():
        activity = described.activity_in(row.attractor)
        rows.append([percent(row.basin), kind_of(row), _contents(activity, row.kind, largest)])
        largest = activity if largest is None else largest
    yield from _columns(rows)


def shifts(described: Description) -> pd.DataFrame:
    """The nodes whose mean activity the mutation changes beyond doubt, the most changed first."""
    assert described.wild_type
    table = described.nodes.merge(described.wild_type.nodes, on="node", suffixes=("", "_intact"))
    table["shift"] = (table.activity - table.activity_intact).abs()
    doubt = np.maximum(4 * np.hypot(table.activity_err, table.activity_err_intact), 0.01)
    table = table[(table["shift"] > doubt) & ~table.node.isin(list(described.fixed))]
    return table.sort_values(["shift", "node"], ascending=[False, True])


def _mutation(described: Description) -> str:
    if any(each.nodes.activity.isna().any() for each in both(described)):
        return "Activities cannot be compared, since no start settled."
    changed = shifts(described)
    if changed.empty:
        return f"{described.label} makes no clear change to the mean activity of any other node."
    listed = ", ".join(
        f"{x.node} ({x.activity_intact:.2f}→{x.activity:.2f})"
        for x in changed.head(_NODES).itertuples()
    )
    count = _counted(len(changed), "other node", "other nodes")
    return f"{described.label} changes the mean activity of {count}, most of all: {listed}."


# Which genes matter?


def _mattering(described: Description) -> Iterator[str]:
    nodes, where = described.nodes, f" with {described.label}" if described.wild_type else ""
    top = nodes[nodes.off + nodes.on > 0].head(3 if where else _NODES)
    if top.empty:
        why = "holding one changed no other" if nodes.off.notna().any() else "all orbits escaped"
        yield f"Which genes matter{where}? None was seen to, since {why}."
        return
    yield (
        f"Which genes matter{where}? How many of the other {len(nodes) - 1:,} end differently "
        "when one is held."
    )
    yield from _columns(
        [x.node, f"off: {_estimate(x.off, x.off_err)}", f"on: {_estimate(x.on, x.on_err)}"]
        for x in top.itertuples()
    )


def answers(described: Description, update: str | None) -> Iterator[str]:
    """The lines after the preamble. ``update`` is None for a map."""
    yield ""
    yield from _regime_of_rules(described) if update else _regime_of_maps(described)
    yield ""
    openings = ["Where does it settle?"]
    if described.wild_type:
        openings = ["Where does it settle? As the wild type:", f"With {described.label}:"]
    for opening, each in zip(openings, both(described), strict=True):
        yield _paragraph(f"{opening} {_census(each, update)}", "")
        yield from _settling(each, _ATTRACTORS // len(both(described)))
    if described.wild_type:
        yield _paragraph(_mutation(described))
    if (listed := described.states.attractor.nunique()) < len(described.attractors):
        yield f"  The table of states has only the {listed:,} with the largest basins."
    yield ""
    yield from _mattering(described)
