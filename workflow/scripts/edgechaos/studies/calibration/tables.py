"""Judges whether the quoted errors match the scatter between seeds, and if there is a bias."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, as_share, jackknifed, leave_one_out, mean_of
from edgechaos.analysis.frames import CASE, each_case, title
from edgechaos.analysis.reweighting import SOLID
from edgechaos.analysis.verdict import Decided, Row, Verdict, as_table

_SEEDS = 30  # below which no verdict is firm
_HITS = 100  # direct draws in a bin, from which it can serve as a reference
_BIN = [*CASE, "lambda_lo", "lambda_hi"]


def scatter_ratio(values: np.ndarray, errors: np.ndarray) -> Estimate:
    """Divide the standard deviation between seeds by the root mean square of their errors."""
    centred = values - values.mean()
    sums = np.column_stack([np.ones(len(values)), centred, centred**2, errors**2])
    count, total, squares, quoted = leave_one_out(sums).T
    with np.errstate(invalid="ignore", divide="ignore"):
        return jackknifed(np.sqrt((squares - total**2 / count) / (count - 1) / (quoted / count)))


def by_bin(densities: pd.DataFrame) -> pd.DataFrame:
    """Tabulate how log10 D scatters about the mean over seeds in each stable bin, and its error."""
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
    """Add the independent value of P(λ<0), for the sizes that have one."""
    known = pd.DataFrame(references, columns=["N", "k", "p_stable", "error"]).astype(float)
    known = known.rename(columns={"p_stable": "reference", "error": "reference_err"})
    return repeats.merge(known.astype({"N": int, "k": int}), how="left", on=["N", "k"])


def _consistent(
    row: Row, expected: float, sharpness: float, seeds: int, or_more: bool = False
) -> Row:
    """Ask for agreement, with an error below ``sharpness``, since no data prove an equality."""
    shortfall = expected - row.estimate.value
    gap, target = abs(shortfall), f"{expected:g}"
    if or_more:
        gap, target = shortfall, f"{expected:g} or more"
    outcome: Verdict = "undecided"
    if gap > row.margin(row.estimate):
        outcome = "fails"
    elif row.estimate.se < sharpness:
        outcome = "holds"
    text = f"within its margin of {target}, with an error below {sharpness:g}"
    decided = Decided(**vars(row), text=text, outcome=outcome)
    return decided.needs(seeds >= _SEEDS, f"{_SEEDS} seeds")


def _about_stable_fraction(name: str, seeds: pd.DataFrame, family: int) -> Iterator[Row]:
    """Judge whether the errors of one case's P(λ<0) are right, and whether P itself is."""
    logs, mean = Estimate.read(seeds, "log10_p"), mean_of(seeds.p_stable.to_numpy())

    ratio = scatter_ratio(logs.value.to_numpy(), logs.se.to_numpy())
    claim, statistic = "The errors of P(λ<0) match its scatter", "scatter over standard error"
    row = Row(claim, name, statistic, ratio, family=family)
    yield _consistent(row, expected=1, sharpness=0.2, seeds=len(seeds))

    covered = (seeds.log10_p - np.log10(mean.value)).abs() <= 2 * seeds.log10_p_err
    share = as_share(Estimate(covered.mean(), 0), len(seeds))
    claim, statistic = "Two errors of P(λ<0) cover 95 %", "share that cover the mean over seeds"
    row = Row(claim, name, statistic, share, family=family)
    yield _consistent(row, expected=0.95, sharpness=0.07, seeds=len(seeds))

    if seeds.reference.notna().all():
        known = Estimate(seeds.reference.iloc[0], seeds.reference_err.iloc[0])
        bias = mean.log10() - known.log10()
        row = Row("P(λ<0) is unbiased", name, "log10 of mean over reference", bias, family=family)
        yield _consistent(row, expected=0, sharpness=0.05, seeds=len(seeds))


def _about_density(name: str, bins: pd.DataFrame, family: int) -> Iterator[Row]:
    """Judge whether the errors of one case's stable bins cover the mean over seeds."""
    truth = bins.density.fillna(0).groupby(bins.lambda_lo).transform("mean")
    covered = np.log10(bins.density / truth).abs() <= 2 * bins.log10_density_err
    many_replicas = bins.effective_replicas >= SOLID
    few_replicas = ~many_replicas & bins.density.notna()
    for line, chosen in (("solid", many_replicas), ("dotted", few_replicas)):
        if chosen.any():
            claim = f"The errors of D(λ<0) hold where Figure 1 is {line}"
            statistic = "share of bins within 2 errors of the mean over seeds"
            yield _covers(claim, name, statistic, covered[chosen], bins, family)


def verdicts(repeats: pd.DataFrame, densities: pd.DataFrame) -> Iterator[Row]:
    """Judge the errors of P(λ<0) and D(λ) by the scatter between seeds."""
    cases = list(each_case(repeats))
    for case, seeds in cases:
        yield from _about_stable_fraction(title(case), seeds, len(cases))
    for case, bins in each_case(densities[densities.lambda_hi <= 0]):
        yield from _about_density(title(case), bins, len(cases))


def _covers(
    claim: str, case: str, statistic: str, covered: pd.Series, bins: pd.DataFrame, family: int
) -> Row:
    """Judge whether 95 % of the bins are covered. A seed's bins err together, so it is the unit."""
    shares = covered.groupby(bins.replica).mean().to_numpy()
    row = Row(claim, case, statistic, as_share(mean_of(shares), len(covered)), family=family)
    seeds = bins.replica.nunique()
    return _consistent(row, expected=0.95, sharpness=0.03, seeds=seeds, or_more=True)


def direct_density(drawn: pd.DataFrame) -> pd.DataFrame:
    """Estimate D(λ) from direct draws, in the bins with enough hits, with the error of log10 D."""
    share = drawn.hits / drawn.groupby(CASE).hits.transform("sum")
    density, error = share / (drawn.lambda_hi - drawn.lambda_lo), drawn.hits**-0.5 / np.log(10)
    return drawn[_BIN].assign(direct=density, log10_direct_err=error)[drawn.hits >= _HITS]


def against_direct(densities: pd.DataFrame, direct: pd.DataFrame) -> Iterator[Row]:
    """Judge whether D(λ) agrees with direct sampling, also in the deepest bins that it reaches."""
    cases = list(each_case(densities[densities.lambda_hi <= 0].merge(direct, on=_BIN)))
    for case, own in cases:
        name = f"{title(case)}, λ ≥ {own.lambda_lo.min():g}"
        ratio = own.density / own.direct
        covered = np.log10(ratio).abs() <= 2 * np.hypot(own.log10_density_err, own.log10_direct_err)
        if (solid := own.effective_replicas >= SOLID).any():
            claim, statistic = "Solid bins agree with direct sampling", "share within 2 errors"
            yield _covers(claim, name, statistic, covered[solid], own, len(cases))
        deep = own[own.lambda_lo <= 2 / 3 * own.lambda_lo.min()]
        mean = mean_of(ratio[deep.index].fillna(0).groupby(deep.replica).mean().to_numpy())
        errors = deep.groupby("lambda_lo").log10_direct_err.first()
        bias = mean.log10() - Estimate(0, np.linalg.norm(errors) / len(errors))
        claim, statistic = "The deepest third is unbiased", "log10 of mean over direct sampling"
        row = Row(claim, name, statistic, bias, family=len(cases))
        yield _consistent(row, expected=0, sharpness=0.05, seeds=own.replica.nunique())


def tables(
    repeat: pd.DataFrame, repeat_density: pd.DataFrame, drawn: pd.DataFrame, references: list[Any]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Return each seed's P(λ<0), the scatter of D(λ) in each bin, and the verdicts."""
    repeats = with_references(repeat, [dict(reference) for reference in references])
    direct, bins = direct_density(drawn), by_bin(repeat_density)
    if not bins.empty:
        bins = bins.merge(direct, how="left", on=_BIN)
    rows = [*verdicts(repeats, repeat_density), *against_direct(repeat_density, direct)]
    return repeats, bins, as_table(rows)
