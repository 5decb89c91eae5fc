"""Do small-γ and large-γ networks differ in topology, and stable ones from the prior?"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from edgechaos.analysis.claims import CONVERGED
from edgechaos.analysis.errors import Estimate, jackknifed, student, widening
from edgechaos.analysis.frames import CASE, is_converged, title
from edgechaos.analysis.joint import Population, populations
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
ATTRACTOR = ("periodic", "log2_period", "clusters")
BY_GAMMA, BY_STABILITY = "small γ − large γ", "stable − prior"
NEGLIGIBLE = 0.2  # of a feature's standard deviation: the usual bound of a small effect


def _comparisons(p: Population, small: float) -> Iterator[dict[str, Any]]:
    large = p.stable & (p["gamma"] >= p.quantile("gamma", 1 - small, p.stable)[:, None])
    everything = np.ones_like(p.stable)
    for comparison, first, second, scale, features in (
        (BY_GAMMA, p.stable & p.small(small), large, p.stable, WIRING + ATTRACTOR),
        (BY_STABILITY, p.stable, everything, everything, WIRING),
    ):
        for feature in features:
            values = p[feature]
            known = np.isfinite(values)
            one, other = p.mean(values, first & known), p.mean(values, second & known)
            variance = p.mean(values**2, scale & known) - p.mean(values, scale & known) ** 2
            if variance[0] > 1e-12:  # a feature that never varies is no comparison
                effect = jackknifed((one - other) / np.sqrt(np.maximum(variance, 1e-12)))
                means = {"first": one[0], "second": other[0], **effect.columns("effect")}
                yield {
                    "comparison": comparison,
                    "feature": feature,
                    **means,
                    "dof": len(p.mass) - 2,
                }


def comparison_table(
    cases: Iterable[tuple[dict[str, Any], Population]], small: float
) -> pd.DataFrame:
    """Differences in standard deviations, with Bonferroni's allowance for all rows of the table."""
    rows = [{**case, **row} for case, p in cases for row in _comparisons(p, small)]
    columns = [*CASE, "comparison", "feature", "first", "second", "effect", "effect_err", "dof"]
    table = pd.DataFrame(rows, columns=columns).astype(
        {"dof": int, "effect": float, "effect_err": float}
    )
    p_value = 2 * special.stdtr(
        table.dof, -(table.effect / Estimate.read(table, "effect").se).abs()
    )
    table["p_adjusted"] = np.minimum(1, len(table) * p_value)
    table["sigmas"] = student(table.dof, RISK / max(len(table), 1)) / widening(table.dof)
    return table


def verdicts(table: pd.DataFrame, stable: pd.DataFrame) -> Iterator[Row]:
    for row in table.to_dict("records"):
        claim = "Stable networks do not differ from the prior in topology"
        if row["comparison"] == BY_GAMMA:
            what = "topology" if row["feature"] in WIRING else "their attractors"
            claim = f"Small-γ and large-γ networks do not differ in {what}"
        statistic = f"{row['feature']}: {row['comparison']}, in standard deviations"
        estimate, case = Estimate.read(row, "effect"), {name: row[name] for name in CASE}
        span = -NEGLIGIBLE, NEGLIGIBLE
        verdict = Row(claim, title(case), statistic, estimate, *span, family=len(table))
        yield verdict.needs(is_converged(stable, case), CONVERGED)


def tables(
    stable_fraction: pd.DataFrame, jackknife: pd.DataFrame, features: pd.DataFrame, small: float
) -> Any:
    table = comparison_table(populations(features, jackknife), small)
    return table, as_table(verdicts(table, stable_fraction))
