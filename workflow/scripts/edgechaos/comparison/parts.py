"""Which links and genes matter more than their place in the wiring would give them.

The only input of a node always matters, and so does a gene with many targets. A rewiring keeps
those numbers. So a link is set against the links into the same node in the rewirings, and a gene
against itself in them.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from edgechaos.comparison.quantities import NEGLIGIBLE
from edgechaos.comparison.ranking import FALSE_ALARMS
from edgechaos.network import Links

STANDS_OUT = FALSE_ALARMS / 2  # the links and the genes share the risk
_TRIFLE = 0.05  # of the mean shift: the least spread, so that a tiny excess cannot rank high


class Tally(NamedTuple):
    """The sums of the shifts after the loss of each link, or of each gene. JSON can hold it."""

    counts: list[float]
    sums: list[float]
    squares: list[float]

    @classmethod
    def of(cls, lost: np.ndarray, shifts: np.ndarray, size: int) -> "Tally":
        lost, shifts = lost.ravel(), shifts.ravel()
        return cls(*(np.bincount(lost, shifts**power, size).tolist() for power in range(3)))


def places_of(links: Links) -> np.ndarray:
    """Number the links so that those into one node are alike, apart from a self-loop."""
    return np.asarray(2 * links.targets + (links.sources == links.targets))


def by_place(places: np.ndarray, tallies: Sequence[Tally]) -> list[list[float]]:
    """List the place and the mean shift of each part that was lost at all."""
    counts, sums, _ = np.sum(tallies, axis=0)
    return [places[counts > 0].tolist(), (sums[counts > 0] / counts[counts > 0]).tolist()]


def estimates(tallies: Sequence[Tally]) -> dict[str, np.ndarray]:
    """Estimate the mean shift of each part, from all these tallies together."""
    counts, sums, squares = np.sum(tallies, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        means = sums / counts
        errors = np.sqrt(np.maximum(squares / counts - means**2, 0) / (counts - 1))
    return {"knockout": means, "knockout_err": errors, "draws": counts.astype(int)}


def ranked(table: pd.DataFrame, places: np.ndarray, of_rewirings: Sequence[Any]) -> pd.DataFrame:
    """Sort the parts at these places by how far their ``knockout`` exceeds the rewirings'.

    ``of_rewirings`` has ``by_place`` of each. A part's p-value bounds the chance that any part of
    a rewiring scores as high, so that among many the luckiest is not named.
    """
    theirs = pd.DataFrame(np.hstack(of_rewirings).T, columns=["place", "shift"])
    own = pd.DataFrame({"place": places.astype(float), "shift": table.knockout.to_numpy()})
    # The wiring's own parts count in the yardstick, as those of each rewiring do.
    everyone = pd.concat([own, theirs], ignore_index=True)
    alike = everyone.groupby("place")["shift"]
    least = max(_TRIFLE * everyone["shift"].mean(), NEGLIGIBLE)
    spread = np.hypot(alike.transform("std", ddof=0), least)
    scores = ((everyone["shift"] - alike.transform("mean")) / spread).to_numpy()
    score, null_scores = scores[: len(own)], np.sort(scores[len(own) :])
    as_high = len(null_scores) - np.searchsorted(null_scores, score - 1e-9)
    p_values = np.minimum(len(own) * (1 + as_high) / (1 + len(null_scores)), 1)

    null = own.place.map(theirs.groupby("place")["shift"].mean()).to_numpy()
    table = table.assign(null=null, excess=table.knockout - null, score=score)
    # The nulls of a large network lose only some of their parts, which may be too few for a test.
    is_testable = len(own) / (1 + len(null_scores)) <= STANDS_OUT
    table["p_value"] = np.where(np.isnan(score) | (not is_testable), np.nan, p_values)
    table["stands_out"] = table.p_value <= STANDS_OUT
    order = ["stands_out", "excess", "knockout"]
    return table.sort_values(order, ascending=False, kind="stable", ignore_index=True)
