"""Words what a user is told at the end of a run, from the rows of its tables."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from edgechaos.models.maps.prior import RANDOM

_MOST_OUTSIDE = 0.1  # the share of D that a window may leave out without a remark
_WIDEST_CHECK = 1  # in decades: a second estimate with a larger error checks nothing
_MOST_NAMED = 3  # cases, for one claim or one number

Row = Mapping[str, Any]


def _name(row: Row) -> str:
    return f"N={row['N']}, k={row['k']}" if row["wiring"] == RANDOM else str(row["wiring"])


def _with_error(row: Row, column: str) -> str:
    return f"{row[column]:z.2f} ± {max(row[f'{column}_err'], 0.01):.2f} at {_name(row)}"


def _listed(rows: Sequence[Row], column: str) -> str:
    """List all of a few values, and the two extremes of many."""
    if len(rows) <= _MOST_NAMED:
        return "; ".join(_with_error(row, column) for row in rows)
    lowest, *_, highest = sorted(rows, key=lambda row: row[column])
    return f"from {_with_error(lowest, column)} to {_with_error(highest, column)}"


def main_numbers(
    stable_fraction: Sequence[Row], small_gamma: Sequence[Row], small: float
) -> Iterator[str]:
    """Say how rare stable networks are, and where robust ones lie, in the cases that converged."""
    converged = {_name(row): row for row in stable_fraction if row["converged"]}
    if converged:
        values = _listed(list(converged.values()), "log10_p")
        yield f"log10 of the share of networks that are stable: {values}."
    robust = [row for row in small_gamma if row["small"] == small and _name(row) in converged]
    if robust:
        yield f"Share of the robust networks with -0.05 ≤ λ < 0: {_listed(robust, 'edge_share')}."


def on_claims(claims: Sequence[Row]) -> Iterator[str]:
    """Say how many verdicts there are of each kind, and name every claim that fails."""
    if not claims:
        return
    counts = Counter(row["verdict"] for row in claims)
    yield (
        f"Of {len(claims)} tests of claims, {counts['holds']} hold, {counts['fails']} fail and "
        f"{counts['undecided']} are undecided."
    )
    failures: dict[str, dict[str, None]] = defaultdict(dict)
    for row in claims:
        if row["verdict"] == "fails":
            failures[row["claim"]][row["case"]] = None
    for claim, cases in failures.items():
        named = list(cases)[:_MOST_NAMED]
        if len(cases) > len(named):
            named.append(f"{len(cases) - len(named)} more")
        yield f"FAILS: {claim} ({'; '.join(named)})."


def on_convergence(case: str, row: Row) -> Iterator[str]:
    if not row["converged"]:
        yield f"NOT CONVERGED: N={row['N']}, k={row['k']} ({case}): {row['advice']}"
    if row["escaped_share"] > 0:
        yield f"{case}: {row['escaped_share']:.1%} of the orbits escape."
    if row["mass_outside_window"] > _MOST_OUTSIDE:
        yield f"{case}: {row['mass_outside_window']:.0%} of D lies outside its window."


def on_cross_check(row: Row) -> Iterator[str]:
    case = "N={N}, k={k}, {wiring} wiring".format(**row)
    if row["disagrees"]:
        yield f"DISAGREES: {case} is {row['z']:+.1f} σ from its cross-check ({row['method']})."
    elif not row["check_log10_p_err"] < _WIDEST_CHECK:  # NaN too
        yield f"{case} is unchecked: raise descents.population and descents.max_evaluations."


def on_rarity(row: Row) -> Iterator[str]:
    """Say how rare one tail is at one size, and what limits that."""
    sign = "≤" if row["side"] == "below" else "≥"
    name = f"{row['variant']} at {_name(row)}"
    if row["converged"]:
        found = f"{row['log10_p']:z.2f} ± {max(row['log10_p_err'], 0.01):.2f}"
        yield f"{name}: log10 P(value {sign} {row['threshold']:g}) = {found}."
    else:
        yield f"NOT CONVERGED: {name}: {row['advice']}.{_bound(row, sign)}"
    if row["nan_share"] > 0:
        yield f"{name}: {row['nan_share']:.2%} of the networks give NaN, and lie outside the tail."


def _bound(row: Row, sign: str) -> str:
    if not row["log10_reached"] < 0 or row["reached"] == row["threshold"]:
        return ""
    found = f"{row['log10_reached']:.1f} ± {row['log10_reached_err']:.1f}"
    return f" It reached log10 P(value {sign} {row['reached']:.6g}) = {found}; the tail is rarer."
