"""A model is a user's network together with its dynamics: a map, or the network's own rules.

``Model`` is all that `describe`, `compare` and the pipeline need to know of either kind. Making
one loads no compiled code, so it can be checked and introduced at once.
"""

from collections.abc import Mapping
from typing import Protocol, Self

from edgechaos.network import Network


class Model(Protocol):
    """The interface of ``MapModel`` and ``RuleModel``."""

    @property
    def network(self) -> Network: ...

    @property
    def name(self) -> str:
        """The words by which a verdict says what it is about."""

    @property
    def labels(self) -> dict[str, float]:
        """The columns ``a`` and ``epsilon`` of its tables, which are NaN for rules."""

    def notes(self) -> list[str]:
        """Say what a user should know of the dynamics before the work begins."""

    def holding(self, values: Mapping[str, int]) -> Self:
        """Return the mutant in which these nodes lose their inputs, and stay off (0) or on (1)."""

    def at_other_gains(self) -> dict[str, Self]:
        """Return the model at "half" and "twice" its gain, if that gain is an arbitrary choice."""
