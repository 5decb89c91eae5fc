"""The descriptions of many models, as one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import Any

import pandas as pd

from edgechaos.comparison.wording import number
from edgechaos.description.result import TABLES, Description, reading
from edgechaos.fingerprint import digest, sources
from edgechaos.storage.journal import Journal

MOST_STATES = 100  # attractors of each model, whose states are kept
_WORDS = {
    "derrida": "one step after a flip (derrida)",
    "derrida_regulated": "the same, but inputs are not flipped",
    "damage": "in the long run (damage)",
    "lambda_mean": "mean λ",
}
_MODULES = [f"edgechaos.description.{name}" for name in ("of_maps", "of_rules", "collection")]


def _as_plain(described: Description) -> dict[str, Any]:
    described = replace(described, states=described.states.query(f"attractor <= {MOST_STATES}"))
    own = {name: getattr(described, name) for name in TABLES if name != "cycles"}
    tables = {name: table.to_dict("list") for name, table in own.items() if table is not None}
    tables["regime"]["starts"] = [described.starts or 0] * len(described.regime)
    intact = described.wild_type and _as_plain(described.wild_type)
    return {"tables": tables, "fixed": dict(described.fixed), "wild_type": intact}


def _from_plain(plain: dict[str, Any]) -> Description:
    tables: dict[str, Any] = {name: pd.DataFrame(table) for name, table in plain["tables"].items()}
    intact = plain["wild_type"] and _from_plain(plain["wild_type"])
    return Description(**tables, starts=None, fixed=plain["fixed"], wild_type=intact)


def remembered(task: Any, work: Callable[[], Description], journal: Journal | None) -> Description:
    """Keep as much of a description as a collection holds. Its ``starts`` go into ``regime``."""
    if journal is None:
        return _from_plain(_as_plain(work()))
    return _from_plain(journal.result([task, digest(sources(_MODULES))], lambda: _as_plain(work())))


def joined(each: Sequence[Description]) -> Description:
    """Join descriptions. The margin that a reading needs then allows for their number."""
    tables: dict[str, Any] = {}
    for name in TABLES:
        if parts := [table for own in each if (table := getattr(own, name)) is not None]:
            tables[name] = pd.concat([x for x in parts if len(x)] or parts, ignore_index=True)
    if "proved" in tables["attractors"]:  # a map's groups of draws have no such column
        tables["attractors"]["proved"] = tables["attractors"].proved.isin([True])
    regime, margin = tables["regime"], max(2, NormalDist().inv_cdf(1 - 0.025 / len(each)))
    for row in regime[regime.quantity.isin(list(_WORDS)[:2])].itertuples():
        regime.loc[row.Index, "reading"] = reading(row.value, row.value_err, margin)
    intact = [own.wild_type for own in each if own.wild_type]
    wild_type = joined(intact) if intact else None
    return Description(**tables, starts=None, fixed=each[0].fixed, wild_type=wild_type)


def summary(whole: Description) -> Iterator[str]:
    regime, mutation = whole.regime, f" with {whole.label}" if whole.fixed else ""
    yield ""
    yield f"Where are they{mutation}? The median, the range, and how many are of each kind."
    for quantity, words in _WORDS.items():
        if len(rows := regime[regime.quantity == quantity]):
            median, low, high = map(number, rows.value.agg(["median", "min", "max"]))
            kinds = ", ".join(f"{n} {word}" for word, n in rows.reading.value_counts().items())
            gain = f" at a = {rows.a.iloc[0]:g}" if quantity == "lambda_mean" else ""
            yield f"  {words + gain:<39}{median} ({low} to {high}): {kinds}"
    found = whole.attractors.assign(is_fixed=whole.attractors.kind == "fixed_point").groupby("file")
    starts = regime.groupby("file").starts.first()
    lost = (found.basin.sum().reindex(starts.index, fill_value=0) < 1 - 1e-9).sum()
    yield ""
    yield (
        f"Where do they settle? The median number of attractors is {found.size().median():,.0f}, "
        f"and {found.is_fixed.all().sum()} have only fixed points."
    )
    yield (
        f"  {(starts == 0).sum()} are exact, and {(starts > 0).sum()} sampled, so more may exist. "
        + (f"In {lost}, some starts found none." if lost else "Every start found one.")
    )
    yield f"  The table of states has the {MOST_STATES} attractors of each with the largest basins."
    yield ""
    yield "Which genes matter? The table of nodes has them, with each file's most important first."
