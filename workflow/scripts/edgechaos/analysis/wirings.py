"""Is a wiring more often stable, and more robust, than its null model?"""

from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, jackknifed, mean_of
from edgechaos.analysis.frames import CASE, rows_of
from edgechaos.analysis.joint import Population, populations
from edgechaos.analysis.verdict import Row

# For each quantity: the column of the file's own network, and words for lower, higher and neither.
QUANTITIES = {
    "log10_p": (None, "less often stable", "more often stable", "stable as often"),
    "gamma_median": ("gamma", "more robust", "less robust", "as robust"),
    "lambda_mean": ("lambda", "lower in mean λ", "higher in mean λ", "the same in mean λ"),
}


def _measures(point: pd.Series, p: Population) -> dict[str, tuple[Estimate, np.ndarray]]:
    """Each quantity, and the networks that it is about."""
    finite = np.isfinite(p["lambda"])
    # The jackknife is unsound for a median, so the spread of the replicas' own medians is used.
    own = [
        p.quantile("gamma", 0.5, p.stable & (p["replica"] == n))[0] for n in range(len(p.mass) - 1)
    ]
    spread = mean_of(np.array(own))
    median = Estimate(p.quantile("gamma", 0.5, p.stable)[0], spread.se, max(spread.dof, 1))
    return {
        "log10_p": (Estimate.read(point, "log10_p"), p.stable),
        "gamma_median": (median, p.stable),
        "lambda_mean": (jackknifed(p.mean(p["lambda"], finite)), finite),
    }


def _answer(quantity: str, gap: Row, points: pd.DataFrame) -> tuple[str, str]:
    _, lower, higher, alike = QUANTITIES[quantity]
    missing = points[points.p_stable.isna()]
    if quantity != "lambda_mean" and len(missing):
        bounds = " or ".join(
            p.wiring + f" (P < {p.p_stable_upper:.1g})" * (p.p_stable_upper < 1)
            for p in missing.itertuples()
        )
        what = "stability" if quantity == "log10_p" else "robustness"
        return (
            "unmeasured",
            f"{what} cannot be compared: no stable network was measured in {bounds}",
        )
    if np.isnan(gap.estimate.error):
        return "unmeasured", f"{quantity} cannot be compared: it has no value, or no error"
    if not (points.converged | points.p_stable.isna()).all():
        return "undecided", f"not shown to be {lower} or {higher}: sampling did not converge"
    if gap.verdict == "undecided":
        return "undecided", f"{alike} as chance, within the errors"
    verdict, words = ("higher", higher) if gap.verdict == "holds" else ("lower", lower)
    return verdict, f"{words} than chance"


def tables(
    stable_fraction: pd.DataFrame,
    jackknife: pd.DataFrame,
    gamma: pd.DataFrame,
    given: pd.DataFrame,
    names: dict[str, list[str]],
) -> list[pd.DataFrame]:
    sampled, rows = {case["wiring"]: p for case, p in populations(gamma, jackknife)}, []
    for name in names:
        pair = [name, f"{name}_rewired"]
        points = stable_fraction.set_index("wiring", drop=False).loc[pair]
        ours, nulls = (_measures(points.loc[each], sampled[each]) for each in pair)
        own, p = rows_of(given, {"wiring": name}), sampled[name]
        for quantity, (column, *_) in QUANTITIES.items():
            (value, among), (null, _) = ours[quantity], nulls[quantity]
            gap = Row("", name, quantity, value - null, low=0, family=len(QUANTITIES) * len(names))
            row: dict[str, Any] = {**points.iloc[0][CASE], "quantity": quantity}
            row |= (
                value.columns("value") | null.columns("null") | gap.estimate.columns("difference")
            )
            row["verdict"], row["answer"] = _answer(quantity, gap, points)
            row["own"] = own[column].item() if column and len(own) else np.nan
            below = p.mean(p[column] < row["own"], among)[0] if column else np.nan
            rows.append({**row, "own_rank": np.nan if np.isnan(row["own"]) else below})
    nodes = [(wiring, *node) for wiring, own in names.items() for node in enumerate(own)]
    return [pd.DataFrame(rows), pd.DataFrame(nodes, columns=["wiring", "node", "name"])]
