"""How much sampling the second estimate of P(λ<0) gets."""

ENOUGH_HITS = 100  # stable networks among the direct draws, for them to serve as a check
_WORTHWHILE_HITS = 60  # to be expected, or else no draws are made. The pilots may be low by half
_PLENTY_OF_HITS = 2500


def direct_draws(guess: float, budget: int) -> int:
    """How many networks to draw from the prior, given a guess of P(λ<0)."""
    if guess == 0:  # with no hit either, they give an upper bound
        return budget
    if guess * budget < _WORTHWHILE_HITS:
        return 0
    return int(min(budget, _PLENTY_OF_HITS / guess))
