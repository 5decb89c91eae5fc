"""The quantities of a wiring under a map, from draws of its weights, unknown signs and start."""

from collections.abc import Collection
from typing import Any

import numpy as np

from edgechaos.comparison import quantities
from edgechaos.comparison.budget import MapQuestion
from edgechaos.comparison.ensemble import NullEnsemble, Slots, wiring_ensemble
from edgechaos.comparison.parts import Tally, by_place, places_of
from edgechaos.comparison.quantities import (
    FEWEST_STABLE,
    GAMMA,
    KNOCKOUT,
    LAMBDA,
    OF_MAPS,
    Draws,
    Quantity,
    mean,
    median,
)
from edgechaos.comparison.ranking import RESOLUTION
from edgechaos.comparison.rewiring import DRAWS, GENES, GIVEN, LINKS, SHARED, Rewirings
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.sensitivity import sensitivities
from edgechaos.models.maps.sparse.orbits import (
    AT_ONCE,
    Orbits,
    Window,
    knockouts,
    measure_window,
    stay_stable,
)
from edgechaos.models.maps.sparse.sensitivity import stable_sensitivities
from edgechaos.network import Links

_WANTED_STABLE = 0.125  # of the allowance's draws. With fewer, the search goes on
_BATCH_LINKS = 2**19  # in all the draws that are held at once


def _intact(window: Window) -> Orbits:
    """Return the orbits that do not escape, as they are at the end of the transient."""
    return window.opening.take(~np.isnan(window.exponents))


def _in_turns(parts: np.ndarray, draws: int, rng: np.random.Generator) -> np.ndarray:
    """Choose a few parts for each draw, so that all take their turn equally often."""
    return np.resize(rng.permutation(parts), (draws, min(AT_ONCE, len(parts))))


class MapNulls:
    """The ``Nulls`` of a wiring under a map."""

    quantities: tuple[Quantity, ...] = OF_MAPS
    own_tasks, climbs = 8, True

    def __init__(self, question: MapQuestion, rewirings: Rewirings) -> None:
        self.model, self.dynamics = question.model, question.model.dynamics
        self.network, self.allowance = question.network, question.allowance
        self.links_only = question.budget.entries == "links"  # γ over them, and not all of W
        self.rewirings, self.rng = rewirings, rewirings.rng
        self.width = float(np.ptp(self.dynamics.local_map.domain))

    def _gammas(self, window: Window, index: np.ndarray) -> np.ndarray:
        if self.links_only:
            return self._plain_gammas(window.opening.take(index))
        return stable_sensitivities(window.opening.take(index), window.exponents[index])

    def _plain_gammas(self, orbits: Orbits) -> np.ndarray:
        networks = Networks.of(*orbits.links.padded(orbits.weights), orbits.x0)
        return sensitivities(self.dynamics, networks, self.links_only)

    def draws(
        self,
        links: Links,
        wanted: Collection[Quantity],
        with_parts: bool = False,
        rng: np.random.Generator | None = None,
    ) -> tuple[Draws, dict[str, Any]]:
        """Draw orbits on these links, and do the work that the ``wanted`` quantities need."""
        rng, for_genes = rng or self.rng(DRAWS, links.identity), self.rng(GENES, links.identity)
        allowance, found = self.allowance, Draws()
        batch = min(allowance.draws, max(8, _BATCH_LINKS // len(links) // 8 * 8))
        needs_stability = any(quantity.needs_stability for quantity in wanted)
        spent, of_links, of_genes = 0, [], []
        while True:
            made = len(found.exponents)
            is_search = made >= allowance.draws
            enough = found.stable >= max(_WANTED_STABLE * allowance.draws, FEWEST_STABLE)
            if is_search and (enough or not needs_stability or spent >= allowance.search_steps):
                break
            count = batch if is_search else min(batch, allowance.draws - made)
            window = measure_window(self.model.draw(links, count, rng))
            found.exponents += window.exponents.tolist()
            spent += count * (self.dynamics.transient + self.dynamics.steps) // 8
            if needs_stability:
                stable, steps = stay_stable(window, allowance.long_steps, allowance.threshold)
                found.stable += int(stable.sum())
                spent += steps
                chosen = np.flatnonzero(stable)[: allowance.gamma_draws - len(found.gammas)]
                if GAMMA in wanted and len(chosen):
                    found.gammas += self._gammas(window, chosen).tolist()
            if KNOCKOUT in wanted and not is_search:
                orbits = _intact(window)
                lost = _in_turns(np.flatnonzero(links.real), len(orbits), rng)
                shifts = knockouts(orbits, lost)
                found.knockouts += shifts.mean(axis=1).tolist()
                if with_parts:
                    of_links.append(Tally.of(lost, shifts, len(links)))
                    orbits = orbits.take(np.arange(0, len(orbits), 2))  # genes are fewer than links
                    lost = _in_turns(np.arange(links.nodes), len(orbits), for_genes)
                    of_genes.append(Tally.of(lost, knockouts(orbits, lost, True), links.nodes))
        if not with_parts:
            return found, {}
        return found, {
            "links": by_place(places_of(links), of_links),
            "genes": by_place(np.arange(links.nodes), of_genes),
        }

    def member(self, keep: str, number: int) -> tuple[Links, int, Links]:
        links = self.rewirings.draw(keep, number)
        return links, links.identity, links

    def measure(
        self, links: Links, wanted: Collection[Quantity], with_parts: bool
    ) -> dict[str, Any]:
        draws, parts = self.draws(links, wanted, with_parts)
        was_followed = any(quantity.needs_stability for quantity in wanted)
        counts = {
            "draws": len(draws.exponents),
            "stable": float(draws.stable) if was_followed else np.nan,
            "escaped": draws.escaped,
        }
        return counts | quantities.columns(draws, OF_MAPS, wanted) | parts

    def ensemble(self, keep: str) -> NullEnsemble:
        return wiring_ensemble(self.rewirings, keep)

    def values(self, quantity: Quantity, batch: Slots, luck: int) -> np.ndarray:
        def value(null: Slots) -> float:
            links, rng = null.links(self.network.links), self.rng(SHARED, 0, luck)
            return quantity.estimate(self.draws(links, [quantity], rng=rng)[0])[0]

        return np.array([value(Slots(*parts)) for parts in zip(*batch, strict=True)], float)

    def seconds(self, quantity: Quantity) -> float:
        each = self.allowance
        return 3e-4 + (each.lambda_seconds if quantity is LAMBDA else each.seconds)

    def _every_loss(self, orbits: Orbits, are_genes: bool) -> Tally:
        links = orbits.links
        parts = np.arange(links.nodes) if are_genes else np.flatnonzero(links.real)
        lost = np.tile(parts, (len(orbits), 1))
        shifts = knockouts(orbits, lost, are_genes)
        return Tally.of(lost, shifts, links.nodes if are_genes else len(links))

    def own_parts(self, task: int) -> dict[str, Tally]:
        links, count = self.network.links, self.allowance.link_draws // self.own_tasks
        rng = self.rng(LINKS, links.identity, task)
        orbits = _intact(measure_window(self.model.draw(links, count, rng)))
        found = {"links": self._every_loss(orbits, False), "genes": self._every_loss(orbits, True)}
        if self.network.weights:
            window = self._with_its_weights(count, self.rng(GIVEN, links.identity, 1 + task))
            found["weighted"] = self._every_loss(_intact(window), False)
        return found

    def _with_its_weights(self, count: int, rng: np.random.Generator) -> Window:
        return measure_window(self.model.draw(self.network.links, count, rng, as_given=True))

    def needed_for(self, quantity: Quantity) -> tuple[Quantity, ...]:
        return OF_MAPS  # they share their draws, so none is the same without the others

    def cautions(self) -> list[str]:
        return []

    def given(self) -> dict[str, dict[str, float]]:
        """Measure λ and γ with the file's weights, and the share of the draws below each.

        If a sign or the initial state is left to chance, they are the mean λ and the median γ of
        the stable draws.
        """
        if not self.network.weights:
            return {}
        links, allowance = self.network.links, self.allowance
        is_one_orbit = not (self.dynamics.random_start or links.held) and bool(links.signs.all())
        count = 1 if is_one_orbit else min(allowance.draws, 256)
        window, gammas = self._with_its_weights(count, self.rng(GIVEN, links.identity)), np.zeros(0)
        if allowance.gamma_draws and is_one_orbit:
            gammas = self._plain_gammas(window.opening)
        elif allowance.gamma_draws:
            stable, _ = stay_stable(window, allowance.long_steps, allowance.threshold)
            gammas = self._gammas(window, np.flatnonzero(stable)[: allowance.gamma_draws])
        exponent, _ = mean(window.exponents[~np.isnan(window.exponents)])

        draws, found = self.draws(links, OF_MAPS)[0], {}
        pairs = (LAMBDA, exponent, draws.exponents), (GAMMA, median(gammas)[0], draws.gammas)
        for quantity, own, drawn in pairs:
            if not np.isnan(own):
                share, _ = mean(np.array(drawn)[~np.isnan(drawn)] < own - RESOLUTION)
                found[quantity.name] = {"own": own, "own_rank": share}
        return found
