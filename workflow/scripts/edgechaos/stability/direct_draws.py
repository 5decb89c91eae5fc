"""How many direct draws are worth making, to check an estimate of P(λ<0)."""

import math

ENOUGH_HITS = 100  # stable networks among the direct draws, for them to be the only check
FEWEST_HITS = 5  # for them to be a check at all
GROUPS = 50  # into which draws that are kept are sorted, for the jackknife
_WORTHWHILE_HITS = 60  # to be expected, or else no draws are made. The pilots may be low by half
_PLENTY_OF_HITS = 2500
_WORTHWHILE_GAIN = 2  # in precision, for draws to be made after splitting has had its turn


def direct_draws(guess: float, budget: int) -> int:
    """Return how many networks to draw from the prior, given a guess of P(λ<0)."""
    if guess == 0:  # with no hit either, they give an upper bound
        return budget
    if guess * budget < _WORTHWHILE_HITS:
        return 0
    return int(min(budget, _PLENTY_OF_HITS / guess))


def would_beat_splitting(expected_hits: float, error: float) -> bool:
    """Compare with the ``error`` of log10 P(λ<0) by splitting, which is NaN if it gave none."""
    if expected_hits < FEWEST_HITS / 2:
        return False
    return math.isnan(error) or error > _WORTHWHILE_GAIN / math.sqrt(expected_hits) / math.log(10)
