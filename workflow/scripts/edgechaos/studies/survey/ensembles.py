"""Random rules on a real model's wiring, sampled in equilibrium under four conditions.

The *prior* has no condition. *Function* keeps the entries that the model reads on its attractors,
*robust* asks for a shift no larger than the model's, and *both* asks for both.

Robust rules are too rare to be drawn, so Markov chains walk among them. Half of the chains begin
where splitting arrives from the prior, and half at the real model. Those lie on either side of the
typical robust network, so if the halves end up alike, the chains have forgotten their starts.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from edgechaos.comparison.budget import Question
from edgechaos.comparison.of_rules import RuleNulls
from edgechaos.comparison.rewiring import ENSEMBLES, Rewirings
from edgechaos.description.result import CRITICAL
from edgechaos.models.boolean.kauffman import (
    RandomTables,
    Tables,
    entries_on_attractors,
    mean_sensitivity,
)
from edgechaos.models.boolean.losses import Shift
from edgechaos.models.boolean.variants import Variant
from edgechaos.sampling.budgets import SplittingBudget
from edgechaos.sampling.landscape import Bias, Landscape
from edgechaos.sampling.sample import Sample
from edgechaos.sampling.sampler import Drive
from edgechaos.sampling.tail import TailSplitting
from edgechaos.studies.survey.effort import CHAINS, DESCENT, Effort
from edgechaos.studies.survey.measures import MEASURES, measured

LOOSER = 2  # the second threshold, as a multiple of the real model's shift
_SNAPSHOTS, _UNUSED = 16, 5  # of a chain, and those before them, in which it leaves its start
_ONE_KIND = np.ones(1)  # of move


@dataclass
class Walked:
    walkers: Sample
    snapshots: np.ndarray  # (snapshots, walkers, entries)
    sweeps: int = 0
    done: bool = False


class Chains:
    """A sampler whose walkers accept every move that leaves them at or below a ceiling."""

    def __init__(
        self,
        landscape: Landscape,
        starts: Sample,
        ceiling: float,
        moves: int,
        rng: np.random.Generator,
    ) -> None:
        self.landscape, self.rng = landscape, rng
        self._bias = Bias.below(np.nextafter(ceiling, np.inf), _ONE_KIND)
        self._between = -(-moves // (_UNUSED + _SNAPSHOTS))
        self.state = Walked(starts, np.zeros((0, *starts.members.tables.shape), bool))

    def progress(self) -> float:
        return self.state.sweeps / self._between / (_UNUSED + _SNAPSHOTS)

    def advance(self) -> None:
        s = self.state
        self.landscape.walk(s.walkers, self._bias, 1, self.rng)
        s.sweeps += 1
        if s.sweeps % self._between == 0 and s.sweeps > _UNUSED * self._between:
            s.snapshots = np.concatenate([s.snapshots, s.walkers.members.tables[None]])
        s.done = len(s.snapshots) == _SNAPSHOTS


class Ensembles:
    """The ensembles of one model. A *chain* is an array with a row of tables for each snapshot."""

    def __init__(self, question: Question, effort: Effort, drive: Drive) -> None:
        links = question.network.links
        nulls = RuleNulls(question, Rewirings(links, question.budget.seed))
        self.variants, self.effort, self.drive = nulls.variants, effort, drive
        self._real_links = np.flatnonzero(links.real)
        self._rng = nulls.rng(ENSEMBLES, links.identity)
        self.shift = Shift(self.variants, self._real_links, self._stream())

    def _stream(self) -> np.random.Generator:
        """Return a stream that does not depend on where the job was resumed."""
        return self._rng.spawn(1)[0]

    def _variant(self, tables: np.ndarray) -> Variant:
        return Variant(self.variants.own.sources, tables)

    def shifts(self, members: Tables) -> np.ndarray:
        return np.array([self.shift(self._variant(tables)) for tables in members.tables])

    def _drawn(self, ensemble: RandomTables) -> Iterator[tuple[str, np.ndarray]]:
        for _ in range(2 * CHAINS):
            yield "drawn", ensemble.draw(_SNAPSHOTS, self._stream()).tables

    def walked(
        self, ensemble: RandomTables, ceiling: float, name: str
    ) -> Iterator[tuple[str, np.ndarray]]:
        """Yield where each chain began, and the chain. A descent that gets stuck begins none."""
        landscape, nodes = Landscape(ensemble, self.shifts), len(self.variants.model)
        own = Tables(np.tile(self.variants.tables, (CHAINS, 1)))
        starts = Sample(own, self.shifts(own), np.zeros(CHAINS))
        budget = SplittingBudget(8, 4, max(nodes, 16), 8 * DESCENT)
        for number in range(CHAINS):
            descent = TailSplitting(landscape, _ONE_KIND, ceiling, budget, self._stream())
            end, rng = self.drive(descent, f"{name}-{number}").kept, self._stream()
            if (is_robust := end.values <= ceiling).any():
                starts = starts.joined(end.take(is_robust).resampled(1, rng))
        chains = Chains(landscape, starts, ceiling, self.effort.sweeps * nodes, self._stream())
        for number, chain in enumerate(self.drive(chains, name).snapshots.swapaxes(0, 1)):
            yield "real" if number < CHAINS else "prior", chain

    def _all(self) -> dict[str, Iterator[tuple[str, np.ndarray]]]:
        variants, ceiling = self.variants, self.shift(self.variants.own)
        prior = RandomTables(variants, np.ones(len(variants.tables), bool))
        function = RandomTables(variants, ~entries_on_attractors(variants, self.shift.starts))
        ensembles = {
            "real": self._drawn(RandomTables(variants, ~prior.free)),
            "prior": self._drawn(prior),
            "function": self._drawn(function),
            "robust": self.walked(prior, ceiling, "robust"),
            "both": self.walked(function, ceiling, "both"),
        }
        if self.effort.has_second_threshold:
            ensembles["loosely_robust"] = self.walked(prior, LOOSER * ceiling, "loosely")
        return ensembles

    def means(self, chain: np.ndarray) -> dict[str, float]:
        rng = self._stream()
        rows = [measured(self.variants, self._real_links, self._variant(x), rng) for x in chain]
        return dict(zip(MEASURES, np.mean(rows, axis=0), strict=True))

    def table(self) -> pd.DataFrame:
        """Return the means of each chain, or else one row that says why there are none."""
        sensitivity, rows = mean_sensitivity(self.variants), []
        if not round(sensitivity, 9) > max(CRITICAL):
            sampling = "prior not chaotic"
        elif not self.effort.is_affordable:
            sampling = "too large"
        else:
            sampling = "sampled"
            for name, chains in self._all().items():
                rows += [{"ensemble": name, "start": x, **self.means(chain)} for x, chain in chains]
        nothing = {"ensemble": "", "start": "", **dict.fromkeys(MEASURES, np.nan)}
        table = pd.DataFrame(rows or [nothing])
        return table.assign(a=np.nan, epsilon=np.nan, sampling=sampling, prior_mean=sensitivity)
