"""How much work each sampler may do, and must achieve. docs/config.md explains these keys."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class SplittingBudget:
    """A level ends after ``accepted_moves`` for each member, or ``max_moves`` tries for each."""

    population: int
    accepted_moves: float
    max_moves: int
    max_evaluations: int


@dataclass(frozen=True)
class RepeatedSplitting(SplittingBudget):
    count: int  # of independent runs, each with that budget


@dataclass(frozen=True)
class WalkBudget:
    """A walk ends once it has made its round trips and ``min_evaluations``."""

    walkers: int
    round_trips: int
    min_evaluations: int
    max_evaluations: int
    samples: int  # the most members that are stored

    def shortest(self) -> "WalkBudget":
        """Return the budget for a case in which no round trip may be possible."""
        return replace(self, max_evaluations=min(self.min_evaluations, self.max_evaluations))


@dataclass(frozen=True)
class Criteria:
    """What a case must reach to count as converged."""

    round_trips: int
    max_error: float  # of log10 P(λ<0)
