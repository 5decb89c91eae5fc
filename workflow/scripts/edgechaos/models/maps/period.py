"""The period of an orbit, from its states (times, N)."""

import numpy as np

LONGEST_PERIOD = 64
_SAME = 1e-4  # two states this close count as one
_SAME_SHARE = 1e-3  # of the domain, if that is closer still


def tolerance(domain: tuple[float, float]) -> float:
    low, high = domain
    return min(_SAME, _SAME_SHARE * (high - low))


def last_stretch(states: np.ndarray) -> np.ndarray:
    """The states by which an orbit is judged."""
    return states[-min(LONGEST_PERIOD, len(states) // 2) :]


def period_of(states: np.ndarray, domain: tuple[float, float]) -> float:
    """After how many steps the last stretch repeats. NaN if after none up to its length."""
    end = last_stretch(states)
    for period in range(1, len(end) + 1):
        earlier = states[-len(end) - period : -period]
        if np.abs(end - earlier).max() < tolerance(domain):
            return period
    return np.nan
