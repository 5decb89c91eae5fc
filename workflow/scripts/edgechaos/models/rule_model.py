"""A network whose nodes follow their own Boolean rules."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

from edgechaos.network import Network

if TYPE_CHECKING:
    from edgechaos.models.boolean.model import BooleanModel


@dataclass(frozen=True)
class RuleModel:
    """A ``Model`` of a network that has ``rules``."""

    network: Network
    name: str = "its own Boolean rules"

    @property
    def labels(self) -> dict[str, float]:
        return {"a": math.nan, "epsilon": math.nan}

    def notes(self) -> list[str]:
        return []

    def holding(self, values: Mapping[str, int]) -> Self:
        return replace(self, network=self.network.holding(values))

    def at_other_gains(self) -> dict[str, Self]:
        return {}

    @cached_property
    def boolean(self) -> "BooleanModel":
        """The rules in the form that the kernels run."""
        from edgechaos.models.boolean.model import BooleanModel

        names, initial = self.network.names, self.network.initial
        written = BooleanModel.written(names, self.network.rules or ())
        return written.starting({names[node]: value for node, value in initial})
