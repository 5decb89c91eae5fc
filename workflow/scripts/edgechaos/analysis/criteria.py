"""What a case must reach to count as converged, as the config's `convergence` gives it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Criteria:
    round_trips: int
    max_error: float  # of log10 P(λ<0)
