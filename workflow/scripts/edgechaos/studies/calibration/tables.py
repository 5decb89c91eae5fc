"""Do the quoted errors match the scatter between seeds, and is there a bias?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import leave_one_out, mean_with_error, with_error
from edgechaos.analysis.frames import each_case, title
from edgechaos.analysis.reweighting import SOLID
from edgechaos.analysis.verdict import Row, as_table, judged

_SEEDS = 30


def scatter_ratio(values: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """The standard deviation between seeds over the root mean square of their quoted errors."""
    centred = values - values.mean()
    sums = np.column_stack([np.ones(len(values)), centred, centred**2, errors**2])
    count, total, squares, quoted = leave_one_out(sums).T
    with np.errstate(invalid="ignore", divide="ignore"):
        return with_error(np.sqrt((squares - total**2 / count) / (count - 1) / (quoted / count)))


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


def _consistent(
    claim: str,
    case: str,
    statistic: str,
    estimate: tuple[float, float],
    expected: float,
    power: float,
) -> Row:
    """No data can prove an equality. This asks for agreement, in a test that is sharp enough."""
    value, error = estimate
    criterion = f"within 3 errors of {expected:g}, with an error below {power:g}"
    if abs(value - expected) > 3 * error:
        return Row(claim, case, statistic, value, error, criterion, "fails")
    return Row(
        claim, case, statistic, value, error, criterion, "holds" if error < power else "undecided"
    )


def verdicts(repeats: pd.DataFrame, densities: pd.DataFrame) -> Iterator[Row]:
    for case, own in each_case(repeats):
        name, enough = title(case), len(own) >= _SEEDS
        ratio = scatter_ratio(own.log10_p.to_numpy(), own.log10_p_err.to_numpy())
        claim, statistic = "The errors of P(λ<0) match its scatter", "scatter over quoted error"
        yield _consistent(claim, name, statistic, ratio, 1, 0.2).needs(enough, f"{_SEEDS} seeds")
        if own.reference.notna().all():
            reference, (mean, error) = own.iloc[0], mean_with_error(own.p_stable.to_numpy())
            relative = np.hypot(error / mean, reference.reference_err / reference.reference)
            bias = np.log10(mean / reference.reference), relative / np.log(10)
            row = _consistent(
                "P(λ<0) is unbiased", name, "log10 of mean over reference", bias, 0, 0.05
            )
            yield row.needs(enough, f"{_SEEDS} seeds")
    for case, own in each_case(densities[densities.lambda_hi <= 0]):
        truth = own.density.fillna(0).groupby(own.lambda_lo).transform("mean")
        covered = np.log10(own.density / truth).abs() <= 2 * own.log10_density_err
        solid = own.effective_replicas >= SOLID
        for which, chosen in (("solid", solid), ("dotted", ~solid & own.density.notna())):
            if chosen.any():
                estimate = mean_with_error(covered[chosen].groupby(own.replica).mean().to_numpy())
                claim = f"The errors of D(λ<0) hold where Figure 1 is {which}"
                row = judged(
                    claim,
                    title(case),
                    "share of bins within 2 errors of the mean over seeds",
                    estimate,
                    low=0.8,
                )
                yield row.needs(own.replica.nunique() >= _SEEDS, f"{_SEEDS} seeds")


def tables(repeat: pd.DataFrame, repeat_density: pd.DataFrame, references: list[Any]) -> Any:
    repeats = with_references(repeat, list(map(dict, references)))
    return repeats, by_bin(repeat_density), as_table(verdicts(repeats, repeat_density))
