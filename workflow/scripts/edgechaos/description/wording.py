"""A description in plain words, with its numbers. A mutant stands beside its wild type."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.comparison.wording import number
from edgechaos.description.result import Describer, Description

_WIDTH = 100
_ATTRACTORS, _NODES = 4, 5  # that are listed
_LETTERS = 50  # for the names in one attractor
KINDS = {  # one, and several
    "fixed_point": ("fixed point", "fixed points"),
    "cycle": ("cycle", "cycles"),
    "wandering": ("complex attractor", "complex attractors"),
    "marginal": ("marginal", "marginal"),
    "chaos": ("chaos", "chaos"),
    "escaped": ("escaped", "escaped"),
}


def percent(share: float) -> str:
    """Write a share as a percentage, which is never rounded to none or all."""
    if 0.995 <= share < 1 - 1e-9:
        return "over 99 %"
    return f"{100 * share:.0f} %" if share >= 0.095 else f"{100 * share:.2g} %"


def estimate(value: float, error: float, exact_decimals: int = 2) -> str:
    if math.isnan(value):
        return "none"
    if not error > 0:
        return number(value, exact_decimals)
    decimals = min(max(-math.floor(math.log10(error)), 1), 3)
    return f"{number(value, decimals)} ± {number(max(error, 10.0**-decimals), decimals)}"


def columns(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield ("  " + "   ".join(map(str.ljust, row, widths))).rstrip()


def paragraph(text: str, indent: str = "  ") -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent or "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _some(names: Sequence[str], letters: int) -> str:
    """List as many whole names as fit."""
    count = max(1, int(np.searchsorted(np.cumsum([len(name) + 2 for name in names]), letters)))
    rest = len(names) - count
    return ", ".join(names) if rest < 2 else f"{', '.join(names[:count])} and {rest:,} more"


def both(described: Description) -> list[Description]:
    """Return the wild type and then the mutant, or else the one description."""
    return [described.wild_type, described] if described.wild_type else [described]


def kind_of(attractor: Any) -> str:
    if attractor.kind == "cycle":
        return f"cycle of {attractor.period:,}" if attractor.period else "long cycle"
    return KINDS[attractor.kind][0] + ("" if getattr(attractor, "proved", True) else ", not proved")


# Where does it settle?


def counted(count: int, one: str, several: str) -> str:
    return f"{count:,} {one if count == 1 else several}"


def shortfall(described: Description, lost: str, otherwise: str = "") -> str:
    """Say what share of the starts are ``lost``, and whether more attractors must exist."""
    table, starts, line = described.attractors, described.starts, ""
    assert starts
    unsettled = round(starts * (1 - table.basin.sum())) / starts
    if unsettled:
        line += f". {percent(unsettled)} of the starts {lost}"
    else:
        line += otherwise
    alone = (np.round(table.basin * starts) == 1).sum() / starts
    if alone >= 0.05 and not described.is_complete:
        line += f". {percent(alone)} ended where no other did, so there are more"
    return line


def _contents(activity: pd.Series, kind: str, largest: pd.Series | None) -> str:
    """Say which nodes are on, or, if that is shorter, how it differs from the largest."""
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
    yield from columns(rows)


def shifts(described: Description) -> pd.DataFrame:
    """List the nodes whose mean activity the mutation clearly changes, the most changed first."""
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
        return (
            f"{described.short_label} makes no clear change to the mean activity of any other node."
        )
    listed = ", ".join(
        f"{x.node} ({x.activity_intact:.2f}→{x.activity:.2f})"
        for x in changed.head(_NODES).itertuples()
    )
    count = counted(len(changed), "other node", "other nodes")
    return f"{described.short_label} changes the mean activity of {count}, most of all: {listed}."


def _readouts(described: Description) -> Iterator[str]:
    assert described.readouts is not None
    yield "What do the readouts show? The share of the time that each is on in settled runs."
    rows = [["", "control", *([described.short_label, "change"] if described.fixed else [])]]
    for readout, own in described.readouts.groupby("readout", sort=False):
        values = [estimate(x.value, x.value_err, 3) for x in own.itertuples()]
        changes = [estimate(x.change, x.change_err, 3) for x in own.iloc[1:].itertuples()]
        rows.append([str(readout), *values, *changes])
    yield from columns(rows)
    if unsettled := max(each.unsettled for each in both(described)):
        yield f"  WARNING: up to {percent(unsettled)} of the runs did not settle, and are left out."


# Which genes matter?


def _mattering(described: Description) -> Iterator[str]:
    nodes, where = described.nodes, f" with {described.short_label}" if described.wild_type else ""
    top = nodes[nodes.off + nodes.on > 0].head(3 if where else _NODES)
    if top.empty:
        why = "holding one changed no other" if nodes.off.notna().any() else "all orbits escaped"
        yield f"Which genes matter{where}? None was seen to, since {why}."
        return
    yield (
        f"Which genes matter{where}? How many of the other {len(nodes) - 1:,} end differently "
        "when one is held."
    )
    yield from columns(
        [x.node, f"off: {estimate(x.off, x.off_err)}", f"on: {estimate(x.on, x.on_err)}"]
        for x in top.itertuples()
    )


def answers(described: Description, describer: Describer) -> Iterator[str]:
    """Say all that follows the introduction."""
    yield ""
    yield from describer.regime(described)
    yield ""
    openings = ["Where does it settle?"]
    if described.wild_type:
        openings = ["Where does it settle? As the wild type:", f"With {described.short_label}:"]
    for opening, each in zip(openings, both(described), strict=True):
        yield paragraph(f"{opening} {describer.census(each)}.", "")
        yield from _settling(each, _ATTRACTORS // len(both(described)))
    if described.wild_type:
        yield paragraph(_mutation(described))
    if (listed := described.states.attractor.nunique()) < len(described.attractors):
        yield f"  The table of states has only the {listed:,} with the largest basins."
    if described.readouts is not None:
        yield ""
        yield from _readouts(described)
    yield ""
    yield from _mattering(described)
