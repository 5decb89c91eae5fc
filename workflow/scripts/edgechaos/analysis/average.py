"""Averages over the stored networks of a run, and whether enough of them carry the answer."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, as_share, effective_count, jackknifed
from edgechaos.analysis.joint import Population

FEWEST_NETWORKS = 30  # of equal mass, that an average must be worth
_FEWEST_REPLICAS = 0.4  # the same for the replicas, as a share of their number
_TRIED_MEMBERS = 20

Formula = str | Callable[[pd.DataFrame], np.ndarray]


def names_in(formula: Formula | None) -> set[str]:
    return (
        set(re.findall(r"(?<![\w.])[A-Za-z_]\w*", formula)) if isinstance(formula, str) else set()
    )


def evaluated(formula: Formula, networks: pd.DataFrame) -> np.ndarray:
    """Return a value for each network. In text, `lambda` is a column and not Python's word."""
    if callable(formula):
        return formula(networks)
    numbers = networks.select_dtypes("number")
    text = re.sub(r"`?\blambda\b`?", "`lambda`", formula.replace("−", "-"))
    try:
        return np.broadcast_to(np.asarray(numbers.eval(text, engine="python"), float), len(numbers))
    except Exception as error:  # pandas raises many kinds
        known = ", ".join(x for x in ("value", "lambda", "gamma") if x in numbers)
        raise ValueError(
            f"{formula!r} cannot be worked out ({error}); write a formula in the columns {known}, "
            'such as "-0.05 <= lambda < 0", or pass a function of W'
        ) from None


@dataclass(frozen=True)
class Average:
    estimate: Estimate
    effective: float  # how many independent networks of equal mass it is worth
    is_sound: bool
    nan_share: float  # of the networks that meet the condition, which are left out


def _could_meet(p: Population, where: Formula, among: np.ndarray, sampled_by: set[str]) -> Any:
    """Return the networks that, for all that their sampled observable says, might meet it."""
    others = [name for name in names_in(where) - sampled_by if name in p.networks]
    if isinstance(where, str) and not others:
        return among
    could = np.ones(len(among), bool)
    if isinstance(where, str):
        could = among.copy()
        members = p.networks.loc[among, others]
        for _, member in members.iloc[:: max(1, len(members) // _TRIED_MEMBERS)].iterrows():
            could |= evaluated(where, p.networks.assign(**member)) == 1
    if sampled_by == {"lambda"}:  # stable and chaotic networks are seldom alike
        could &= p["lambda"] <= np.fmax.reduce(p["lambda"][among], initial=0)
    return could


def _merged_mass(p: Population, among: np.ndarray) -> np.ndarray:
    """Return the mass of each different network. A walker that stayed put was stored again."""
    _, copies = np.unique(p["lambda"][among], return_inverse=True)
    is_own = ~np.isfinite(p["lambda"][among])  # different networks share −∞ and NaN
    copies = np.where(is_own, len(copies) + np.arange(len(copies)), copies)
    return np.bincount(copies, p.mass[0, among])


def _kish(mass: np.ndarray) -> float:
    return effective_count(mass / mass.max()) if mass.any() else 0.0


def average(p: Population, what: Formula, where: Formula | None, sampled_by: set[str]) -> Average:
    """Return the mean of ``what`` over the networks that meet the condition ``where``."""
    among = p.mass[0] > 0
    if where is not None:
        met = evaluated(where, p.networks)
        if not np.isin(met, (0, 1)).all():
            raise ValueError('where must be true or false for each network, as "lambda < 0" is')
        among &= met == 1
    if not among.any():
        return Average(Estimate(np.nan, np.nan), 0.0, False, 0.0)
    values = np.full(len(among), np.nan)
    values[among] = evaluated(what, p.networks[among])
    nan_share = p.mean(np.isnan(values), among)[0]
    counted = among & ~np.isnan(values)

    mass = _merged_mass(p, counted)
    effective = _kish(mass)
    if where is not None and mass.any():
        # Many light networks can meet the condition while heavy ones that do were never stored.
        rivals = _merged_mass(p, _could_meet(p, where, among, sampled_by) | among)
        effective = min(effective, mass.sum() / rivals.sum() * _kish(rivals))
    replicas = _kish(np.bincount(p["replica"][counted], p.mass[0, counted]))
    is_sound = effective >= FEWEST_NETWORKS and replicas >= _FEWEST_REPLICAS * (p.dof + 1)
    estimate = jackknifed(p.mean(values, counted))
    if np.isin(values[counted], (0, 1)).all():
        estimate = as_share(estimate, effective)
    return Average(estimate, effective, is_sound, nan_share)
