"""Medians and shares over the models, with errors that allow for models being related.

Published models borrow from each other. Those that share many genes form a *family*, and whole
families are resampled. Models that share only an author cannot be told from their files.
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.verdict import Row, as_table
from edgechaos.description.result import CRITICAL

SHARED = 0.5  # of the smaller model's genes, for two to be of one family
_LOOSELY = 0.25  # the same, for an error that the verdicts must bear too
_FEWEST_FAMILIES = 8
_RESAMPLES = 2000
_FOLLOWED = ("derrida", "damage", "knockout", "activity")
_VERSIONS = ("null", "matched", "selected")
_NULLS = {"degrees": "rewirings", "wiring": "shuffled"}
# Park and others, PRX Life 1, 023009 (2023), on the Cell Collective
_PUBLISHED = {"derrida": 0.98, "derrida_regulated": 0.84, "damage": 0.22}


def families(nodes: pd.DataFrame, shared: float) -> pd.Series:
    """Number the wirings so that any chain of related ones is alike."""
    genes = nodes.name.str.casefold().groupby(nodes.wiring, sort=False).agg(frozenset)
    related = nx.empty_graph(genes.index)
    for (one, ours), (other, theirs) in combinations(genes.items(), 2):
        if len(ours & theirs) >= shared * min(len(ours), len(theirs)):
            related.add_edge(one, other)
    groups = nx.connected_components(related)
    return pd.Series({name: number for number, group in enumerate(groups) for name in group})


def over_families(values: pd.Series, family: pd.Series, average: Callable[..., float]) -> Estimate:
    """Take the median or the mean of the models that have a value, with its bootstrap error."""
    values = values.dropna()
    groups = [own.to_numpy(float) for _, own in values.groupby(family)]
    if len(groups) < 2:
        return Estimate(float(average(values)) if groups else math.nan, math.nan, 1)
    picks = np.random.default_rng(0).integers(len(groups), size=(_RESAMPLES, len(groups)))
    spread = np.std([average(np.concatenate([groups[n] for n in pick])) for pick in picks])
    error = spread * math.sqrt(len(groups) / (len(groups) - 1))
    if average is np.mean:  # of shares, which may all be 0 or 1 by luck
        error = max(error, 1 / (len(groups) + 1) / 2)
    return Estimate(float(average(values)), float(error), len(groups) - 1)


def _by_model(selected: pd.DataFrame, wirings: pd.DataFrame, nodes: pd.DataFrame) -> pd.DataFrame:
    version = {name: rows.set_index("wiring") for name, rows in selected.groupby("version")}
    real = version["real"]
    own = ["N", "inputs", "derrida_regulated", *_FOLLOWED, "damage_err", "knockout_err"]
    models = real[own].assign(family=families(nodes, SHARED))
    for name in _VERSIONS:
        models = models.join(version[name][list(_FOLLOWED)].add_suffix(f"_{name}"))
    for (keep, quantity), rows in wirings.set_index("wiring").groupby(["keep", "quantity"]):
        if (keep, quantity) != ("degrees", "derrida"):  # which no rewiring changes
            models[f"{quantity}_rank_{_NULLS[keep]}"] = rows["rank"]
            models[f"{quantity}_p_{_NULLS[keep]}"] = rows.p_value
    return models


def _is_above(one: pd.Series, other: pd.Series) -> pd.Series:
    """Score 1 where one is above the other, and a half for a tie."""
    return (1 + np.sign((one - other).round(6))) / 2


def _statistics(models: pd.DataFrame) -> Iterator[tuple[str, pd.Series, Callable[..., float]]]:
    """List each statistic's name, its value in each model, and how those are averaged."""
    for name in ("derrida_regulated", *_FOLLOWED):
        yield name, models[name], np.median
    from_regulated = models.derrida_regulated * (1 - models.inputs / models.N)
    yield "inputs_share_of_nodes", models.inputs / models.N, np.median
    yield "inputs_share_of_derrida", 1 - from_regulated / models.derrida, np.median
    yield "inputs_raise_derrida", models.derrida - models.derrida_regulated, np.median
    for name in models.filter(like="_rank_"):
        yield name, models[name], np.mean
    for name in _FOLLOWED:
        for version in _VERSIONS:
            values = models[f"{name}_{version}"]
            yield f"{name}_{version}", values, np.median
            yield f"{name}_{version}_above_real", _is_above(values, models[name]), np.mean
    selected, null = models.knockout_selected, models.knockout_null
    yield "knockout_selected_above_null", _is_above(selected, null), np.mean


class _Row(Row):
    """A claim whose rival estimate has the error of looser families."""

    def rule(self) -> str:
        text = f"{self.span()}, by its margin"
        if self.decide() != self.judge(self.estimate):
            text += f"; it {self.judge(self.estimate)} unless looser families are taken"
        return text


def _claims(estimates: dict[str, Estimate], loosely: dict[str, Estimate]) -> Iterator[Row]:
    def row(
        claim: str, case: str, name: str, low: float = -math.inf, high: float = math.inf
    ) -> Row:
        made = _Row(claim, case, name, estimates[name], low, high, rivals=(loosely[name],))
        enough = estimates[name].dof + 1 >= _FEWEST_FAMILIES
        return made.needs(enough, f"{_FEWEST_FAMILIES} families of models")

    cases = {"derrida": "one step", "derrida_regulated": "one step without the inputs"}
    for name, case in (cases | {"damage": "the long run"}).items():
        yield row("real models are critical", case, name, *CRITICAL)
    yield row("inputs raise the sensitivity in one step", "all", "inputs_raise_derrida", low=0)

    advantages = {
        "knockout": "real models are more robust to the loss of a link than their nulls",
        "damage": "real models heal a flip better than their nulls",
        "derrida": "real models are less sensitive in one step than their nulls",
    }
    for quantity, claim in advantages.items():
        for nulls, case in (("rewirings", "by their wiring"), ("shuffled", "by their logic")):
            if (name := f"{quantity}_rank_{nulls}") in estimates:
                yield row(claim, case, name, high=0.5)

    works = row(
        "selection makes a null more robust", "all", "knockout_selected_above_null", high=0.5
    )
    yield works
    claim = "selection for robustness brings a null to where the real model is"
    for quantity, case in (("derrida", "one step"), ("damage", "the long run")):
        # It would then lie about as often above the real model as below.
        starts_away = not 0.25 < estimates[f"{quantity}_null_above_real"].value < 0.75
        for version, when in (("matched", "when as robust"), ("selected", "at the end")):
            name = f"{quantity}_{version}_above_real"
            brings = row(claim, f"{case}, {when}", name, 0.25, 0.75)
            brings = brings.needs(works.verdict == "holds", "a selection that works")
            yield brings.needs(
                starts_away or brings.verdict != "holds", "nulls that start elsewhere"
            )


def tables(
    selected: pd.DataFrame, wirings: pd.DataFrame, nodes: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    models = _by_model(selected, wirings, nodes)
    loose, alone = families(nodes, _LOOSELY), pd.Series(range(len(models)), models.index)
    estimates, loosely, rows = {}, {}, []
    for name, values, average in _statistics(models):
        estimate = estimates[name] = over_families(values, models.family, average)
        loosely[name] = over_families(values, loose, average)
        rows.append(
            {
                "statistic": name,
                "average": average.__name__,
                **estimate.columns("value"),
                "dof": estimate.dof,
                "err_if_unrelated": over_families(values, alone, average).error,
                "err_if_loosely_related": loosely[name].error,
                "published": _PUBLISHED.get(name, math.nan),
                "models": int(values.notna().sum()),
            }
        )
    return pd.DataFrame(rows), models.reset_index(), as_table(_claims(estimates, loosely))
