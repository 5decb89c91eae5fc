"""A user's own function of the matrix of links, as the one quantity of a comparison."""

import time
import warnings
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from edgechaos.comparison.ensemble import NullEnsemble, Slots, wiring_ensemble
from edgechaos.comparison.quantities import OBSERVABLE, Quantity
from edgechaos.comparison.rewiring import Rewirings
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.own_observable import OwnObservable
from edgechaos.network import Links

_TRIED = 8  # nulls, on which the function is checked
_SECONDS = 2e-5  # of a call. A measured time would let the clock change a result
_MUCH_SLOWER = 50


class ObservableNulls:
    """The nulls of a wiring, of which only the function is measured."""

    quantities: tuple[Quantity, ...] = (OBSERVABLE,)
    own_tasks, climbs = 0, False

    def __init__(self, function: Callable[..., Any], rewirings: Rewirings, keep: str) -> None:
        self._function, self.rewirings = OwnObservable(function), rewirings
        tried = self._networks(self.ensemble(keep).batch(np.arange(_TRIED)))
        values = self._function(tried)
        began = time.thread_time()
        self._function.require_same(tried, values)
        self._slowness = (time.thread_time() - began) / _TRIED / _SECONDS
        self.width = 1e-6 * (abs(np.nan_to_num(values[0], posinf=0, neginf=0)) or 1)

    def _networks(self, batch: Slots) -> Networks:
        """Give each link its sign as its weight, or 1 if that is unknown."""
        own = self.rewirings.links
        sources, weights = own.padded(np.where(batch.signs < 0, -1.0, 1.0) * own.real)
        sources[:, own.targets, np.arange(len(own)) - own.offsets[own.targets]] = batch.sources
        return Networks(sources, weights, np.zeros((len(sources), 0)))

    def member(self, keep: str, number: int) -> tuple[Links, int, Links]:
        links = self.rewirings.draw(keep, number)
        return links, links.identity, links

    def measure(self, links: Links, wanted: Collection[Quantity], with_parts: bool) -> Any:
        batch = Slots(links.sources[None], links.signs[None], np.zeros((1, 0), bool))
        (value,) = self._function(self._networks(batch))
        return {OBSERVABLE.name: float(value), f"{OBSERVABLE.name}_err": 0.0}

    def ensemble(self, keep: str) -> NullEnsemble:
        return wiring_ensemble(self.rewirings, keep)

    def values(self, quantity: Quantity, batch: Slots, luck: int) -> np.ndarray:
        return self._function(self._networks(batch))

    def seconds(self, quantity: Quantity) -> float:
        if self._slowness > _MUCH_SLOWER:
            warnings.warn(
                f"Your observable is about {self._slowness:.0f} times as slow as `rarity_minutes` "
                "assumes, so its tail may take that much longer. Lower it for a quicker answer.",
                stacklevel=1,
            )
        return _SECONDS

    def own_parts(self, task: int) -> dict[str, Any]:
        return {}

    def needed_for(self, quantity: Quantity) -> tuple[Quantity, ...]:
        return self.quantities

    def given(self) -> dict[str, dict[str, float]]:
        return {}

    def cautions(self) -> list[str]:
        return []
