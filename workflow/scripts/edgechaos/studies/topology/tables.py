"""Judges whether topology parts small-γ from large-γ networks, and stable ones from the prior."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from edgechaos.analysis.errors import Estimate, jackknifed, student, widening
from edgechaos.analysis.frames import CASE, is_converged, title
from edgechaos.analysis.joint import Population, populations
from edgechaos.analysis.premises import CHAOS, CONVERGED, is_mostly_stable
from edgechaos.analysis.verdict import RISK, Row, as_table

WIRING = (
    "reciprocity",
    "cycles_2",
    "cycles_3",
    "cycles_4",
    "out_degree_spread",
    "weight_concentration",
    "lowest_eigenvalue",
)
SIGNS = ("inhibitory_weight", "feedback_2", "feedback_3")  # only where links have them
ATTRACTOR = ("periodic", "log2_period", "clusters")
BY_GAMMA, BY_STABILITY = "small γ − large γ", "stable − prior"
NEGLIGIBLE = 0.2  # of a feature's standard deviation: the usual bound of a small effect


def _compare(
    p: Population, features: Iterable[str], first: np.ndarray, second: np.ndarray, among: np.ndarray
) -> Iterator[dict[str, Any]]:
    """Return each feature's mean in two groups, and the difference over its spread ``among``."""
    for feature in features:
        values = p[feature]
        known = np.isfinite(values)
        variance = p.mean(values**2, among & known) - p.mean(values, among & known) ** 2
        if variance[0] > 1e-12:  # a feature that never varies is no comparison
            one, other = p.mean(values, first & known), p.mean(values, second & known)
            effect = jackknifed((one - other) / np.sqrt(np.maximum(variance, 1e-12)))
            means = {"first": one[0], "second": other[0]}
            yield {"feature": feature, **means, **effect.columns("effect"), "dof": p.dof}


def _comparisons(p: Population, small: float) -> Iterator[dict[str, Any]]:
    """Compare robust with fragile stable networks, and stable networks with all."""
    of_links = [feature for feature in WIRING + SIGNS if feature in p.networks]
    robust = p.stable & p.small(small)
    fragile = p.stable & (p["gamma"] >= p.quantile("gamma", 1 - small, p.stable)[:, None])
    for row in _compare(p, [*of_links, *ATTRACTOR], robust, fragile, among=p.stable):
        yield {"comparison": BY_GAMMA, **row}
    everyone = np.ones_like(p.stable)
    for row in _compare(p, of_links, p.stable, everyone, among=everyone):
        yield {"comparison": BY_STABILITY, **row}


def comparison_table(
    cases: Iterable[tuple[dict[str, Any], Population]], small: float
) -> pd.DataFrame:
    """Tabulate the differences in standard deviations, with Bonferroni's allowance for all."""
    rows = [{**case, **row} for case, p in cases for row in _comparisons(p, small)]
    columns = [*CASE, "comparison", "feature", "first", "second", "effect", "effect_err", "dof"]
    types = {"dof": int, "effect": float, "effect_err": float}
    table = pd.DataFrame(rows, columns=columns).astype(types)
    t = table.effect / Estimate.read(table, "effect").se
    p_value = 2 * special.stdtr(table.dof, -t.abs())
    table["p_adjusted"] = np.minimum(1, len(table) * p_value)
    table["sigmas"] = student(table.dof, RISK / max(len(table), 1)) / widening(table.dof)
    return table


def verdicts(table: pd.DataFrame, stable: pd.DataFrame) -> Iterator[Row]:
    """Judge whether each difference is negligible."""
    for found in table.to_dict("records"):
        case = {name: found[name] for name in CASE}
        if found["comparison"] == BY_STABILITY:
            claim = "Stable networks do not differ from the prior in topology"
        elif found["feature"] in ATTRACTOR:
            claim = "Small-γ and large-γ networks do not differ in their attractors"
        else:
            claim = "Small-γ and large-γ networks do not differ in topology"
        row = Row(
            claim,
            title(case),
            f"{found['feature']}: {found['comparison']}, in standard deviations",
            Estimate.read(found, "effect"),
            low=-NEGLIGIBLE,
            high=NEGLIGIBLE,
            family=len(table),
        )
        row = row.needs(is_converged(stable, case), CONVERGED)
        if found["comparison"] == BY_STABILITY:  # or else they are the prior, and cannot differ
            row = row.needs(not is_mostly_stable(stable, case), CHAOS)
        yield row


def tables(
    stable_fraction: pd.DataFrame, jackknife: pd.DataFrame, features: pd.DataFrame, small: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the differences, and the verdicts."""
    table = comparison_table(populations(features, jackknife), small)
    return table, as_table(verdicts(table, stable_fraction))
