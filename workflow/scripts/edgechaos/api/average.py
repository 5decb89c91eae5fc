"""``run.average``: which stored networks answer a question at each size, and what to warn of."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from edgechaos.analysis import average as averages
from edgechaos.analysis.average import FEWEST_NETWORKS, Average, Formula, names_in
from edgechaos.analysis.frames import CASE, each_case, rows_of, title
from edgechaos.analysis.joint import Population, populations
from edgechaos.api.keywords import warn
from edgechaos.api.load_networks import networks_in
from edgechaos.models.maps.own_observable import OwnObservable

Table = Callable[[str], pd.DataFrame]


class _Stored(NamedTuple):
    case: dict[str, Any]
    population: Population
    sampled_by: set[str]  # the columns whose rare values were sought


def _weighted(networks: pd.DataFrame) -> Population:
    return Population.weighted(networks, networks.mass, networks.replica.max() + 1)


def _of_tails(table: Table) -> Iterator[_Stored]:
    for case, own in each_case(table("rare_networks")):
        (observable,) = rows_of(table("rarity"), case).observable
        yield _Stored(case, _weighted(own), {"value", observable})


def _of_walks(table: Table, names: list[str], needs_gamma: bool) -> Iterator[_Stored]:
    """The walks of every size stored networks, and those of a few sizes have a γ too."""
    if "samples" in names and not needs_gamma:
        # Masses count only within a bin of λ, so two samples of it can simply be joined.
        stored = pd.concat([table(x) for x in ("samples", "tail_samples") if x in names])
    elif "networks" in names:
        stored = table("networks")
        stored = stored[stored.mass > 0].assign(log_mass=lambda rows: np.log(rows.mass))
    else:
        return
    for case, population in populations(stored.reset_index(drop=True), table("jackknife")):
        yield _Stored(case, population, {"lambda"})


def _as_formula(given: Any) -> Formula:
    if isinstance(given, str):
        return given.replace("λ", "lambda").replace("γ", "gamma")
    if not callable(given):
        raise TypeError(f"write the name of a column, a formula or a function of W, not {given!r}")
    return lambda rows: OwnObservable(given)(networks_in(rows))


def _best(stored: _Stored, deep: pd.DataFrame, what: Formula, where: Formula | None) -> Average:
    """Take the networks of the tail of γ where they tell more. All of those are stable."""
    found = averages.average(stored.population, what, where, stored.sampled_by)
    if where is None or deep.empty or len(own := rows_of(deep, stored.case)) == 0:
        return found
    p = stored.population
    if (averages.evaluated(where, p.networks[~p.stable]) == 1).any():
        return found
    other = averages.average(_weighted(own), what, where, {"gamma"})
    return other if other.effective > found.effective else found


def _warn_of(found: Average, stored: _Stored, where: Formula | None) -> None:
    name = title(stored.case)
    if found.nan_share > 0:
        warn(f"{name}: {found.nan_share:.2%} of the networks give NaN, and are left out")
    if found.is_sound:
        return
    columns = names_in(where) & {"lambda", "gamma"}
    if wanted := sorted(columns - stored.sampled_by) or sorted(columns):
        remedy = f'sample with observable="{wanted[0]}", and the threshold of the condition'
    elif callable(where):
        remedy = "sample with a graded form of the condition as the observable"
    else:
        remedy = "sample with the observable of the condition, or with more replicas"
    few = f"is worth {found.effective:.1f} independent networks"
    if found.effective >= FEWEST_NETWORKS:
        few = "rests on a few of the replicas"
    warn(f"{name}: this average {few}, so neither it nor its error can be trusted; {remedy}")


def average(table: Table, names: list[str], what: Any, where: Any) -> pd.DataFrame:
    """Return a row for each case. ``table`` gives any of the run's tables, which have ``names``."""
    what, where = _as_formula(what), None if where is None else _as_formula(where)
    used = names_in(what) | names_in(where)
    stored: list[_Stored] = []
    if "jackknife" in names and not ("value" in used and "rare_networks" in names):
        stored += _of_walks(table, names, needs_gamma="gamma" in used)
    if "rare_networks" in names:
        stored += _of_tails(table)
    if not stored:
        raise ValueError("this run has stored no networks that have those columns")
    has_deep = "robust_networks" in names and "gamma" in names_in(where)
    deep = table("robust_networks") if has_deep else pd.DataFrame()
    rows = []
    for each in stored:
        found = _best(each, deep, what, where)
        _warn_of(found, each, where)
        rows.append({**each.case, **found.estimate.columns("value"), "effective": found.effective})
    return pd.DataFrame(rows, columns=[*CASE, "value", "value_err", "effective"])
