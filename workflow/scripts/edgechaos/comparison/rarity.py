"""How rare is a network among its nulls? Splitting goes down their tail until it is reached.

The answer is the chance that a null is at least as extreme, ties included. It is one-sided, and
enters no verdict.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from edgechaos.analysis.rarity import Descents, density
from edgechaos.comparison.chance import Comparison
from edgechaos.comparison.ensemble import NullEnsemble, Slots
from edgechaos.comparison.quantities import DERRIDA, OBSERVABLE, Quantity, mean, named
from edgechaos.comparison.rewiring import RARITY
from edgechaos.comparison.wording import null_name, number
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.landscape import Landscape
from edgechaos.sampling.sampler import to_the_end
from edgechaos.sampling.tail import ARRIVED, TailSplitting

_REPLICAS = 8
_MOST_ERROR = 0.5  # decades. With more, the replicas disagree
_MEASURED_AGAIN = 4  # of each replica's nulls in the tail
_FALLS_BACK = 0.25  # of the way from the network to the typical null
_SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
COLUMNS = {"log10_tail": np.nan, "log10_tail_err": np.nan, "tail_is_bound": False}


@dataclass
class Tail:
    """It is the tail of one quantity. A *depth* is a value with the sign that puts the tail low."""

    comparison: Comparison
    quantity: Quantity
    keep: str
    sign: int
    nulls: np.ndarray  # the depths of those that the comparison drew
    minutes: float

    @cached_property
    def _ensemble(self) -> NullEnsemble:
        return self.comparison.nulls.ensemble(self.keep)

    def _depths(self, batch: Slots, luck: int = 0) -> np.ndarray:
        """All nulls share the random starts of one ``luck``."""
        return self.sign * self.comparison.nulls.values(self.quantity, batch, luck)

    @cached_property
    def own(self) -> float:
        return float(self._depths(self._ensemble.batch(np.zeros(1)))[0])

    @property
    def _threshold(self) -> float:
        """It lies just past the network, so that rounding breaks no tie."""
        return self.own + 1e-9 * abs(self.own) if math.isfinite(self.own) else self.own

    def _budget(self) -> SplittingBudget:
        """Share the evaluations among the levels that a normal tail would take."""
        evaluations = 60 * self.minutes / self.comparison.nulls.seconds(self.quantity) / _REPLICAS
        finite = self.nulls[np.isfinite(self.nulls)]
        with np.errstate(all="ignore"):
            score = (self.own - finite.mean()) / finite.std() if len(finite) else np.nan
        levels = np.clip(np.nan_to_num(-special.log_ndtr(score) / np.log(2), nan=20), 8, 100)
        in_level = evaluations / (1.5 * levels)
        population = int(np.clip(1.5 * np.sqrt(in_level), 16, 128))
        moves = int(np.clip(in_level / population, 4, 100))
        return SplittingBudget(population, 8, moves, max(int(evaluations), population))

    def _descend(self, replica: int) -> dict[str, Any]:
        rewirings = self.comparison.rewirings
        rng = rewirings.rng(RARITY, rewirings.links.identity, replica)
        landscape = Landscape(self._ensemble, self._depths)
        end = to_the_end(TailSplitting(landscape, np.ones(1), self._threshold, self._budget(), rng))
        found = {"value": end.values.tolist(), "log_mass": end.log_mass.tolist(), "fall": []}
        deepest = end.kept.take(end.kept.values <= max(self._threshold, end.ceilings[-1]))
        if self.quantity not in (DERRIDA, OBSERVABLE) and deepest.size:
            some = deepest.resampled(_MEASURED_AGAIN, rng)
            with np.errstate(invalid="ignore"):
                found["fall"] = (self._depths(some.members, 1 + replica) - some.values).tolist()
        reached = self._threshold if end.ending == ARRIVED else end.ceilings[-1]
        return found | {"reached": float(reached)}

    def measure(self) -> tuple[dict[str, Any], pd.DataFrame, list[str]]:
        """Return the columns of its row, its curve, and what is to be said."""
        heading = f"the tail of {self.quantity.name}, keeping the {self.keep}"
        runs = self.comparison.each(self._descend, range(_REPLICAS), heading, self.minutes)
        parts = ({x: run[x] for x in ("value", "log_mass")} for run in runs)
        dropped = [pd.DataFrame(part).assign(replica=n) for n, part in enumerate(parts)]
        descents = Descents(pd.concat(dropped), 1)
        reached = max(run["reached"] for run in runs)
        has_arrived = reached == min(run["reached"] for run in runs) == self._threshold
        curve = density(descents, reached, 1)[["threshold", "log10_p", "log10_p_err"]]
        found = descents.log10_tail(reached)
        row = {"log10_tail": found.value, "log10_tail_err": found.error, "tail_is_bound": False}
        nulls = null_name(self.keep, self.quantity)
        said = f"{self.quantity.words}: as extreme in about {_one_in(found.value)} of the {nulls}"
        said += f" (log10 {number(found.value)} ± {number(max(found.error, 0.01))})."
        if not (has_arrived and found.error <= _MOST_ERROR):
            sound = curve[curve.log10_p_err <= _MOST_ERROR]
            bound = min([0, *(sound.log10_p + 2 * sound.log10_p_err)])
            row = {"log10_tail": bound, "log10_tail_err": np.nan, "tail_is_bound": True}
            why = "the replicas disagree" if has_arrived else "the descent did not get that far"
            said = f"{self.quantity.words}: as extreme in at most {_one_in(bound)} of the {nulls}. "
            said += f"This is only a bound, since {why}; more `rarity_minutes` may help."
        labels = {"quantity": self.quantity.name, "keep": self.keep, "own": self.sign * self.own}
        curve = pd.DataFrame({**labels, **curve}).assign(threshold=self.sign * curve.threshold)
        return row, curve, [said, *self._doubts([x for run in runs for x in run["fall"]])]

    def _doubts(self, falls: list[float]) -> Iterator[str]:
        fall, error = mean(np.array(falls)[np.isfinite(falls)])
        if fall > max(_FALLS_BACK * (np.median(self.nulls) - self.own), 2 * error):
            yield (
                f"WARNING: with fresh random starts, the nulls in that tail fall back by "
                f"{fall:.2g}. They fit the shared starts, so the true tail is probably rarer; "
                "raise `draws`."
            )


def _one_in(log10_p: float) -> str:
    if log10_p > -0.5:
        return f"{10**log10_p:.0%}".replace("%", " %")
    if log10_p > -3:
        return f"one in {10**-log10_p:.0f}"
    return f"one in 10{str(round(-log10_p)).translate(_SUPERSCRIPT)}"


def add_rarity(
    comparison: Comparison, tables: dict[str, pd.DataFrame], names: list[str], minutes: float
) -> list[str]:
    """Add the tails of these quantities to the tables, and return what is to be said of them.

    Without names, they are those that lie beyond all their nulls.
    """
    table, drawn = tables["wirings"].assign(**COLUMNS), tables["rewirings"]
    chosen = table.quantity.isin(names) if names else table["rank"].isin([0, 1])
    curves, lines = [], []
    for row in table[chosen & (table.verdict != "unmeasured")].itertuples():
        sign = -1 if row.rank > 0.5 else 1
        own = drawn[(drawn.keep == row.keep) & (drawn.rewiring > 0)].head(row.rewirings)
        depths = sign * own[row.quantity].dropna().to_numpy()
        quantity = named(table.quantity)[row.quantity]
        columns, curve, said = Tail(comparison, quantity, row.keep, sign, depths, minutes).measure()
        table.loc[row.Index, list(columns)] = list(columns.values())
        curves.append(curve)
        lines += said
    tables["wirings"] = table
    if curves:
        tables["tails"] = pd.concat(curves, ignore_index=True)
    why = "those could not be ranked" if names else "no quantity lies beyond all its nulls"
    return lines or [f"No tail was followed, since {why}."]
