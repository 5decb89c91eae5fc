"""Do the quoted errors match the scatter between seeds, and is there a bias?"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, as_share, jackknifed, leave_one_out, mean_of
from edgechaos.analysis.frames import each_case, title
from edgechaos.analysis.reweighting import SOLID
from edgechaos.analysis.verdict import Row, Ruled, Verdict, as_table

_SEEDS = 30


def scatter_ratio(values: np.ndarray, errors: np.ndarray) -> Estimate:
    """The standard deviation between seeds over the root mean square of their standard errors."""
    centred = values - values.mean()
    sums = np.column_stack([np.ones(len(values)), centred, centred**2, errors**2])
    count, total, squares, quoted = leave_one_out(sums).T
    with np.errstate(invalid="ignore", divide="ignore"):
        return jackknifed(np.sqrt((squares - total**2 / count) / (count - 1) / (quoted / count)))


def by_bin(densities: pd.DataFrame) -> pd.DataFrame:
    """For each stable bin: how log10 D scatters about the mean over seeds, and its error."""
    rows = []
    for case, own in each_case(densities[densities.lambda_hi <= 0]):
        for (low, high), seeds in own.groupby(["lambda_lo", "lambda_hi"]):
            # The mean of D, not of its logarithm, is what the estimator gets right.
            offset = np.log10(seeds.density / seeds.density.fillna(0).mean())
            rows.append(
                {
                    **case,
                    "lambda_lo": low,
                    "lambda_hi": high,
                    "median_offset": offset.median(),
                    "scatter": offset.std(),
                    "quoted": np.sqrt((seeds.log10_density_err**2).mean()),
                    "within_two_errors": (offset.abs() <= 2 * seeds.log10_density_err).mean(),
                    "effective_replicas": seeds.effective_replicas.median(),
                }
            )
    return pd.DataFrame(rows)


def with_references(repeats: pd.DataFrame, references: list[dict[str, Any]]) -> pd.DataFrame:
    known = pd.DataFrame(references, columns=["N", "k", "p_stable", "error"]).astype(float)
    known = known.rename(columns={"p_stable": "reference", "error": "reference_err"})
    return repeats.merge(known.astype({"N": int, "k": int}), how="left", on=["N", "k"])


def _consistent(row: Row, expected: float, power: float, seeds: int) -> Row:
    """No data can prove an equality. This asks for agreement, in a test that is sharp enough."""
    outcome: Verdict = "holds" if row.estimate.se < power else "undecided"
    if abs(row.estimate.value - expected) > row.margin(row.estimate):
        outcome = "fails"
    text = f"within its margin of {expected:g}, with an error below {power:g}"
    return Ruled(**vars(row), text=text, outcome=outcome).needs(seeds >= _SEEDS, f"{_SEEDS} seeds")


def verdicts(repeats: pd.DataFrame, densities: pd.DataFrame) -> Iterator[Row]:
    cases = list(each_case(repeats))
    for case, own in cases:
        name, seeds, logs = title(case), len(own), Estimate.read(own, "log10_p")
        ratio = scatter_ratio(logs.value.to_numpy(), logs.se.to_numpy())
        claim, statistic = "The errors of P(λ<0) match its scatter", "scatter over standard error"
        yield _consistent(Row(claim, name, statistic, ratio, family=len(cases)), 1, 0.2, seeds)
        mean = mean_of(own.p_stable.to_numpy())
        covered = (own.log10_p - np.log10(mean.value)).abs() <= 2 * own.log10_p_err
        share = as_share(Estimate(covered.mean(), 0), seeds)
        claim, statistic = "Two errors of P(λ<0) cover 95 %", "share that cover the mean over seeds"
        yield _consistent(Row(claim, name, statistic, share, family=len(cases)), 0.95, 0.07, seeds)
        if own.reference.notna().all():
            known = Estimate(own.reference.iloc[0], own.reference_err.iloc[0])
            ours, theirs = (
                Estimate(np.log10(e.value), e.se / e.value / np.log(10), e.dof)
                for e in (mean, known)
            )
            row = Row("P(λ<0) is unbiased", name, "log10 of mean over reference", ours - theirs)
            yield _consistent(replace(row, family=len(cases)), 0, 0.05, seeds)
    for case, own in each_case(densities[densities.lambda_hi <= 0]):
        truth = own.density.fillna(0).groupby(own.lambda_lo).transform("mean")
        covered = np.log10(own.density / truth).abs() <= 2 * own.log10_density_err
        solid = own.effective_replicas >= SOLID
        for which, chosen in (("solid", solid), ("dotted", ~solid & own.density.notna())):
            if chosen.any():
                estimate = mean_of(covered[chosen].groupby(own.replica).mean().to_numpy())
                claim = f"The errors of D(λ<0) hold where Figure 1 is {which}"
                statistic = "share of bins within 2 errors of the mean over seeds"
                row = Row(claim, title(case), statistic, estimate, low=0.8)
                yield row.needs(own.replica.nunique() >= _SEEDS, f"{_SEEDS} seeds")


def tables(repeat: pd.DataFrame, repeat_density: pd.DataFrame, references: list[Any]) -> Any:
    repeats = with_references(repeat, list(map(dict, references)))
    return repeats, by_bin(repeat_density), as_table(verdicts(repeats, repeat_density))
