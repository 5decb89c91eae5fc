"""Why does a wiring differ from chance? Nulls that keep more show where the difference goes."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from edgechaos.comparison.ranking import FALSE_ALARMS, Ranking

RUNGS = ("wiring", "teams")  # above "degrees"
_MOST = 0.5  # of the difference, for a rung to explain it


def share_explained(first: Ranking, rung: Ranking) -> float:
    """Return how far the nulls' median has come, from 0 on the first rung to 1 at the wiring."""
    if not rung.rankable:
        return math.nan
    shown = first.quantity.shown
    start, end, value = (
        shown(x) for x in (np.median(first.null), np.median(rung.null), rung.value)
    )
    if not math.isfinite(value - start) or not math.isfinite(end) or value == start:
        return float(end == value)
    return float((end - start) / (value - start))


def is_ordinary(ranking: Ranking) -> bool:
    """Tell whether the wiring lies within the central 95 % of the nulls."""
    return ranking.p_value > FALSE_ALARMS


class Explanation(NamedTuple):
    by: str  # a rung, or "none"
    is_whole: bool = False
    share: float = 0.0


def explanation(first: Ranking, rungs: Mapping[str, Ranking]) -> Explanation:
    """Find the rung that explains a verdict. Its median must come near, however wide its spread."""
    shares = {keep: share_explained(first, rung) for keep, rung in rungs.items()}
    near = [keep for keep, share in shares.items() if share >= _MOST]
    for keep in near:
        if is_ordinary(rungs[keep]) or shares[keep] >= 1:
            return Explanation(keep, True, shares[keep])
    best = max(near, key=shares.__getitem__, default=None)
    return Explanation(best, False, shares[best]) if best else Explanation("none")


def has_teams(frustration: np.ndarray) -> bool:
    """Does the first, the wiring's, lie below the central 95 % of the rewirings'?

    Some split fits any wiring best. Teams that fit no better than chance would explain by
    their fitting alone, so they are no rung.
    """
    as_low = (frustration[1:] <= frustration[0]).sum()
    return bool(frustration[0] >= 0 and (1 + as_low) / len(frustration) <= FALSE_ALARMS / 2)
