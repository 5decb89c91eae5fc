"""Do the quoted errors match the scatter between seeds, and is there a bias?"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, as_share, jackknifed, leave_one_out, mean_of
from edgechaos.analysis.frames import CASE, each_case, title
from edgechaos.analysis.reweighting import SOLID
from edgechaos.analysis.verdict import Row, Ruled, Verdict, as_table

_SEEDS = 30
_HITS = 100  # direct draws in a bin, from which it can serve as a reference
_BIN = [*CASE, "lambda_lo", "lambda_hi"]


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


def _consistent(row: Row, expected: float, power: float, seeds: int, or_more: bool = False) -> Row:
    """No data can prove an equality. This asks for agreement, in a test that is sharp enough."""
    outcome: Verdict = "holds" if row.estimate.se < power else "undecided"
    gap = expected - row.estimate.value
    if (gap if or_more else abs(gap)) > row.margin(row.estimate):
        outcome = "fails"
    text = f"within its margin of {expected:g}{' or more' * or_more}, with an error below {power:g}"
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
            bias = mean.log10() - known.log10()
            row = Row("P(λ<0) is unbiased", name, "log10 of mean over reference", bias)
            yield _consistent(replace(row, family=len(cases)), 0, 0.05, seeds)
    for case, own in each_case(densities[densities.lambda_hi <= 0]):
        truth = own.density.fillna(0).groupby(own.lambda_lo).transform("mean")
        covered = np.log10(own.density / truth).abs() <= 2 * own.log10_density_err
        solid = own.effective_replicas >= SOLID
        for which, chosen in (("solid", solid), ("dotted", ~solid & own.density.notna())):
            if chosen.any():
                claim = f"The errors of D(λ<0) hold where Figure 1 is {which}"
                statistic = "share of bins within 2 errors of the mean over seeds"
                yield _covers(claim, title(case), statistic, covered[chosen], own, len(cases))


def _covers(
    claim: str, case: str, statistic: str, covered: pd.Series, bins: pd.DataFrame, family: int
) -> Row:
    """The bins of one seed err together, so the seeds are the units."""
    shares = covered.groupby(bins.replica).mean().to_numpy()
    row = Row(claim, case, statistic, as_share(mean_of(shares), len(covered)), family=family)
    return _consistent(row, 0.95, 0.03, bins.replica.nunique(), or_more=True)


def direct_density(drawn: pd.DataFrame) -> pd.DataFrame:
    """Of the bins with enough hits. Its error is that of log10 D."""
    share = drawn.hits / drawn.groupby(CASE).hits.transform("sum")
    density, error = share / (drawn.lambda_hi - drawn.lambda_lo), drawn.hits**-0.5 / np.log(10)
    return drawn[_BIN].assign(direct=density, log10_direct_err=error)[drawn.hits >= _HITS]


def against_direct(densities: pd.DataFrame, direct: pd.DataFrame) -> Iterator[Row]:
    cases = list(each_case(densities[densities.lambda_hi <= 0].merge(direct, on=_BIN)))
    for case, own in cases:
        name, gap = f"{title(case)}, λ ≥ {own.lambda_lo.min():g}", own.density / own.direct
        covered = np.log10(gap).abs() <= 2 * np.hypot(own.log10_density_err, own.log10_direct_err)
        if (solid := own.effective_replicas >= SOLID).any():
            claim, statistic = "Solid bins agree with direct sampling", "share within 2 errors"
            yield _covers(claim, name, statistic, covered[solid], own, len(cases))
        deep = own[own.lambda_lo <= 2 / 3 * own.lambda_lo.min()]
        mean = mean_of(gap[deep.index].fillna(0).groupby(deep.replica).mean().to_numpy())
        errors = deep.groupby("lambda_lo").log10_direct_err.first()
        bias = mean.log10() - Estimate(0, np.linalg.norm(errors) / len(errors))
        claim, statistic = "The deepest third is unbiased", "log10 of mean over direct sampling"
        row = Row(claim, name, statistic, bias, family=len(cases))
        yield _consistent(row, 0, 0.05, own.replica.nunique())


def tables(
    repeat: pd.DataFrame, repeat_density: pd.DataFrame, drawn: pd.DataFrame, references: list[Any]
) -> Any:
    repeats, direct = with_references(repeat, list(map(dict, references))), direct_density(drawn)
    rows = [*verdicts(repeats, repeat_density), *against_direct(repeat_density, direct)]
    bins = by_bin(repeat_density)
    return repeats, bins if bins.empty else bins.merge(direct, how="left", on=_BIN), as_table(rows)
