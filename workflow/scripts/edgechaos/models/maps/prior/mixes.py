"""The chances of a single, triple, tenfold and nudging proposal, as they were tuned."""

import numpy as np

SINGLE_MOVES = np.array([1.0, 0, 0, 0])
# At these values of λ/mode. Near the mode the noise of λ rejects small and large steps alike.
_POSITIONS = [0.16, 0.5, 0.87]
_CHANCES = {
    "single": [0.7, 0.3, 0.05],
    "triple": [0.3, 0.6, 0.45],
    "tenfold": [0.0, 0.1, 0.5],
    "nudge": [0.0, 0.0, 0.0],
}


def splitting_mix(tuned: bool, stable: bool) -> np.ndarray:
    """In splitting, above or below λ = 0."""
    if not tuned:
        return SINGLE_MOVES
    return np.array([0.6, 0, 0, 0.4] if stable else [0.5, 0.45, 0.05, 0])


def walk_mix(tuned: bool, positions: np.ndarray) -> np.ndarray:
    """In a multicanonical walk: a row for each value of λ/mode."""
    if not tuned:
        return np.tile(SINGLE_MOVES, (len(positions), 1))
    return np.column_stack([np.interp(positions, _POSITIONS, each) for each in _CHANCES.values()])
