"""The survey's tables: a row for each model, for each of its ensembles, and for each statistic."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import mean_of, student
from edgechaos.analysis.verdict import RISK, as_table
from edgechaos.studies.survey.claims import CONDITIONS, ORDER, Statistic, claims
from edgechaos.studies.survey.effort import CHAINS
from edgechaos.studies.survey.families import LOOSELY, SHARED, Average, families, over_families

_FOLLOWED = ("derrida", "damage", "knockout", "shift", "activity")
_OF_ENSEMBLES = ("derrida", *ORDER, "shift", "activity")
_VERSIONS = ("null", "matched", "selected")
_NULLS = {"degrees": "rewirings", "wiring": "shuffled"}
# Park and others, PRX Life 1, 023009 (2023), on the Cell Collective
_PUBLISHED = {"derrida": 0.98, "derrida_regulated": 0.84, "damage": 0.22}

# Each has a name, a value in each model, and the way in which those are averaged.
_Listed = Iterator[tuple[str, pd.Series, Average]]


def _has_mixed(chains: pd.DataFrame) -> bool:
    """Say whether the chains from the prior agree with those from the real model."""
    if (chains.start == "drawn").all():
        return True
    from_prior, from_real = (chains[chains.start == start] for start in ("prior", "real"))
    if len(from_prior) < CHAINS / 2:
        return False
    gaps = (mean_of(from_prior[x].to_numpy()) - mean_of(from_real[x].to_numpy()) for x in ORDER)
    return all(abs(x.value) <= x.se * student(x.dof, RISK / len(ORDER)) + 1e-9 for x in gaps)


def _by_ensemble(chains: pd.DataFrame) -> pd.DataFrame:
    rows, sampled = [], chains[chains.sampling == "sampled"]
    for (wiring, ensemble), own in sampled.groupby(["wiring", "ensemble"], sort=False):
        row = {"wiring": wiring, "ensemble": ensemble, "chains": len(own), "mixed": _has_mixed(own)}
        for name in _OF_ENSEMBLES:
            row |= mean_of(own[name].to_numpy()).columns(name)
        rows.append(row)
    values = [name + end for name in _OF_ENSEMBLES for end in ("", "_err")]
    table = pd.DataFrame(rows, columns=["wiring", "ensemble", "chains", "mixed", *values])
    table = table.astype({"mixed": bool} | dict.fromkeys(values, float))
    # Well above 1, robust rules have fitted the starts that the condition uses.
    real_shift = table[table.ensemble == "real"].set_index("wiring")["shift"]
    return table.assign(shift_ratio=table["shift"] / real_shift.reindex(table.wiring).to_numpy())


def _by_model(selected: pd.DataFrame, wirings: pd.DataFrame, nodes: pd.DataFrame) -> pd.DataFrame:
    version = {name: rows.set_index("wiring") for name, rows in selected.groupby("version")}
    real = version["real"]
    own = ["N", "inputs", "derrida_regulated", "derrida_settled", *_FOLLOWED]
    own += ["damage_err", "knockout_err", "log10_tail", "log10_tail_err", "tail_is_bound"]
    first = real.index.to_series().groupby(real["shape"]).transform("first")
    models = real[own].assign(
        family=families(nodes, SHARED), copy_of=first.where(first != real.index, "")
    )
    for name in _VERSIONS:
        models = models.join(version[name][list(_FOLLOWED)].add_suffix(f"_{name}"))
    for (keep, quantity), rows in wirings.set_index("wiring").groupby(["keep", "quantity"]):
        if (keep, quantity) != ("degrees", "derrida"):  # which no rewiring changes
            models[f"{quantity}_rank_{_NULLS[keep]}"] = rows["rank"]
            models[f"{quantity}_p_{_NULLS[keep]}"] = rows.p_value
    return models


def _sampling(chains: pd.DataFrame, ensembles: pd.DataFrame) -> pd.DataFrame:
    """Say of each model whether its ensembles count, or else why not."""
    table = chains.groupby("wiring")[["prior_mean", "sampling"]].first()
    unmixed = ensembles[~ensembles.mixed & ensembles.ensemble.isin(CONDITIONS)]
    table.loc[unmixed.wiring.unique(), "sampling"] = "not mixed"
    return table


def _is_above(one: pd.Series, other: pd.Series) -> pd.Series:
    """Score 1 where one is above the other, and a half for a tie."""
    return (1 + np.sign((one - other).round(6))) / 2


def _of_models(models: pd.DataFrame) -> _Listed:
    for name in ("derrida_regulated", "derrida_settled", *_FOLLOWED):
        yield name, models[name], "median"
    from_regulated = models.derrida_regulated * (1 - models.inputs / models.N)
    yield "inputs_share_of_nodes", models.inputs / models.N, "median"
    yield "inputs_share_of_derrida", 1 - from_regulated / models.derrida, "median"
    yield "inputs_raise_derrida", models.derrida - models.derrida_regulated, "median"
    for name in models.filter(like="_rank_"):
        yield name, models[name], "mean"
    for name in _FOLLOWED:
        for version in _VERSIONS:
            values = models[f"{name}_{version}"]
            yield f"{name}_{version}", values, "median"
            yield f"{name}_{version}_above_real", _is_above(values, models[name]), "mean"
    for name in ("knockout", "shift"):
        selected, null = models[f"{name}_selected"], models[f"{name}_null"]
        yield f"{name}_selected_above_null", _is_above(selected, null), "mean"


def _of_ensembles(ensembles: pd.DataFrame) -> _Listed:
    for name in _OF_ENSEMBLES:
        values = ensembles.pivot(index="wiring", columns="ensemble", values=name)
        values = values.reindex(columns=["prior", *CONDITIONS, "loosely_robust", "real"])
        for ensemble in values:
            yield f"{name}_{ensemble}", values[ensemble], "median"
        if name in ORDER:
            gap = (values.prior - values.real).where(values.prior > values.real)
            for ensemble in CONDITIONS:
                closed = (values.prior - values[ensemble]) / gap
                yield f"{name}_gap_closed_by_{ensemble}", closed, "median"
            yield f"{name}_rise_when_looser", values.loosely_robust - values.robust, "median"


def tables(
    selected: pd.DataFrame, chains: pd.DataFrame, wirings: pd.DataFrame, nodes: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    ensembles = _by_ensemble(chains)
    models = _by_model(selected, wirings, nodes).join(_sampling(chains, ensembles))
    distinct = models[models.copy_of == ""]
    sampled = ensembles[ensembles.wiring.isin(distinct.index)]
    mixed = sampled[sampled.mixed & (sampled.wiring.map(distinct.sampling) == "sampled")]
    with_unmixed = {name: values for name, values, _ in _of_ensembles(sampled)}

    loose, alone = families(nodes, LOOSELY), pd.Series(range(len(models)), models.index)
    statistics, rows = {}, []
    for name, values, average in (*_of_models(distinct), *_of_ensembles(mixed)):
        estimate = of_all = over_families(values, models.family, average)
        if name in with_unmixed:
            of_all = over_families(with_unmixed[name], models.family, average)
        loosely = over_families(values, loose, average)
        statistics[name] = Statistic(estimate, loosely, of_all)
        rows.append(
            {
                "statistic": name,
                "average": average,
                **estimate.columns("value"),
                "dof": estimate.dof,
                "err_if_unrelated": over_families(values, alone, average).error,
                "err_if_loosely_related": loosely.error,
                "published": _PUBLISHED.get(name, math.nan),
                "models": int(values.notna().sum()),
                "value_with_unmixed": of_all.value,
            }
        )
    return pd.DataFrame(rows), models.reset_index(), ensembles, as_table(claims(statistics))
