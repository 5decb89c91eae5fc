"""What a user should be told of a case, from its rows of the tables."""

from collections.abc import Iterator, Mapping
from typing import Any

_MOST_OUTSIDE = 0.1  # the share of D that a window may leave out without a remark
_WIDEST_CHECK = 1  # in decades: a second estimate with a larger error checks nothing


def on_convergence(case: str, row: Mapping[str, Any]) -> Iterator[str]:
    if not row["converged"]:
        yield f"NOT CONVERGED: N={row['N']}, k={row['k']} ({case}): {row['advice']}"
    if row["escaped_share"] > 0:
        yield f"{case}: {row['escaped_share']:.1%} of the orbits escape."
    if row["mass_outside_window"] > _MOST_OUTSIDE:
        yield f"{case}: {row['mass_outside_window']:.0%} of D lies outside its window."


def on_cross_check(row: Mapping[str, Any]) -> Iterator[str]:
    case = "N={N}, k={k}, {wiring} wiring".format(**row)
    if row["disagrees"]:
        yield f"DISAGREES: {case} is {row['z']:+.1f} σ from its cross-check ({row['method']})."
    elif not row["check_log10_p_err"] < _WIDEST_CHECK:  # NaN too
        yield f"{case} is unchecked: raise descents.population and descents.max_evaluations."
