"""The quantities of one wiring, from draws of its weights, unknown signs and initial state."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from edgechaos.comparison.budget import Budget
from edgechaos.comparison.ranking import FEWEST_STABLE, QUANTITIES, mean, median
from edgechaos.model.dynamics import Dynamics
from edgechaos.model.sensitivity import sensitivities
from edgechaos.model.sparse.knockout import AT_ONCE, knockouts
from edgechaos.model.sparse.links import Links
from edgechaos.model.sparse.orbits import Orbits, Window, measure_window, stay_stable
from edgechaos.model.sparse.sensitivity import stable_sensitivities

_WANTED_STABLE = 0.125  # of the budget's draws. With fewer, the search goes on
_BATCH_LINKS = 2**19  # in all the draws that are held at once


def needs_stability(quantities: Collection[str]) -> bool:
    return "log10_p" in quantities or "gamma_median" in quantities


@dataclass
class Draws:
    """A number for each draw. γ and the knockouts are for only some of them."""

    exponents: list[float] = field(default_factory=list)
    gammas: list[float] = field(default_factory=list)
    knockouts: list[float] = field(default_factory=list)
    stable: int = 0

    def summary(self) -> dict[str, float]:
        """The counts, and each quantity with its standard error."""
        count, stable, exponents = len(self.exponents), self.stable, np.array(self.exponents)
        escaped = np.isnan(exponents)
        log10_p = (-math.inf, math.nan)
        if stable:
            variance = (count - stable + 0.5) / (stable * (count + 1))
            log10_p = (math.log10(stable / count), math.sqrt(variance) / math.log(10))
        estimates = {
            "log10_p": log10_p,
            "gamma_median": median(np.array(self.gammas if stable >= FEWEST_STABLE else [])),
            "lambda_mean": mean(exponents[~escaped]),
            "knockout": mean(np.array(self.knockouts)),
        }
        row: dict[str, float] = {"draws": count, "stable": stable, "escaped": int(escaped.sum())}
        for quantity, (value, error) in estimates.items():
            row |= {quantity: value, f"{quantity}_err": error}
        return row


@dataclass(frozen=True)
class Protocol:
    """The one way in which a wiring and all its rewirings are measured."""

    dynamics: Dynamics
    budget: Budget
    links_only: bool = False  # γ over the links, and not over all entries of W

    def _draw(self, links: Links, count: int, rng: np.random.Generator) -> Window:
        weights = links.draw_weights(count, self.dynamics.inhibition, rng)
        starts = rng.uniform(*self.dynamics.local_map.domain, (count, links.nodes))
        return measure_window(Orbits.start(self.dynamics, links, weights, starts))

    def _gammas(self, window: Window, index: np.ndarray) -> np.ndarray:
        if self.links_only:
            return self._plain_gammas(window.opening.take(index))
        return stable_sensitivities(window.opening.take(index), window.exponents[index])

    def _plain_gammas(self, orbits: Orbits) -> np.ndarray:
        networks = orbits.links.padded(orbits.weights).starting_at(orbits.x0)
        return sensitivities(self.dynamics, networks, self.links_only)

    def _knockouts(self, window: Window, rng: np.random.Generator) -> np.ndarray:
        """For each draw, the mean over a few links. All links take their turn equally often."""
        orbits = window.opening.take(~np.isnan(window.exponents))
        turns = rng.permutation(np.flatnonzero(orbits.links.real))
        deleted = np.resize(turns, (len(orbits), min(AT_ONCE, len(turns))))
        return np.asarray(knockouts(orbits, deleted).mean(axis=1))

    def measure(
        self, links: Links, rng: np.random.Generator, wanted: Collection[str] = QUANTITIES
    ) -> Draws:
        """Work that none of the ``wanted`` quantities needs is left out."""
        budget, found = self.budget, Draws()
        batch = min(budget.draws, max(8, _BATCH_LINKS // len(links) // 8 * 8))
        spent = 0
        while True:
            made = len(found.exponents)
            is_search = made >= budget.draws
            enough = found.stable >= max(_WANTED_STABLE * budget.draws, FEWEST_STABLE)
            if is_search and (
                enough or not needs_stability(wanted) or spent >= budget.search_steps
            ):
                return found
            count = batch if is_search else min(batch, budget.draws - made)
            window = self._draw(links, count, rng)
            found.exponents += window.exponents.tolist()
            spent += count * (self.dynamics.transient + self.dynamics.steps) // 8
            if needs_stability(wanted):
                stable, steps = stay_stable(window, budget.long_steps, budget.threshold)
                found.stable += int(stable.sum())
                spent += steps
                chosen = np.flatnonzero(stable)[: budget.gamma_draws - len(found.gammas)]
                if "gamma_median" in wanted and len(chosen):
                    found.gammas += self._gammas(window, chosen).tolist()
            if "knockout" in wanted and not is_search:
                found.knockouts += self._knockouts(window, rng).tolist()

    def every_knockout(self, links: Links, count: int, rng: np.random.Generator) -> np.ndarray:
        """The distance for each real link, in each of ``count`` draws that does not escape."""
        window = self._draw(links, count, rng)
        orbits = window.opening.take(~np.isnan(window.exponents))
        return knockouts(orbits, np.tile(np.flatnonzero(links.real), (len(orbits), 1)))

    def given(
        self, links: Links, sizes: Sequence[Sequence[float]], rng: np.random.Generator
    ) -> dict[str, float]:
        """λ and γ with the sizes of each node's weights as a file gives them.

        If a sign or the initial state is left to chance, they are the mean λ and the median γ of
        the stable draws.
        """
        dynamics, budget = self.dynamics, self.budget
        is_one_orbit = not dynamics.random_start and bool(links.signs.all())
        count = 1 if is_one_orbit else min(budget.draws, 256)
        shares = [size / sum(row) for row in sizes for size in row]
        weights = np.sign(links.draw_weights(count, dynamics.inhibition, rng))
        weights[:, links.real] *= shares
        starts = np.tile(dynamics.start(links.nodes), (count, 1))
        if dynamics.random_start:
            starts = rng.uniform(*dynamics.local_map.domain, starts.shape)
        window = measure_window(Orbits.start(dynamics, links, weights, starts))

        gammas = np.zeros(0)
        if budget.gamma_draws and is_one_orbit:
            gammas = self._plain_gammas(window.opening)
        elif budget.gamma_draws:
            stable, _ = stay_stable(window, budget.long_steps, budget.threshold)
            gammas = self._gammas(window, np.flatnonzero(stable)[: budget.gamma_draws])
        exponents = window.exponents[~np.isnan(window.exponents)]
        return {"lambda_mean": mean(exponents)[0], "gamma_median": median(gammas)[0]}
