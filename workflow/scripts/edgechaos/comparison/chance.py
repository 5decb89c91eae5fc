"""A whole comparison: the nulls are drawn, measured and ranked, and any difference is explained."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd

from edgechaos.comparison import ladder, parts, wording
from edgechaos.comparison.budget import MapQuestion, Question, RuleQuestion, question_of
from edgechaos.comparison.ensemble import NullEnsemble, Slots
from edgechaos.comparison.quantities import Quantity, quantiles
from edgechaos.comparison.ranking import Ranking
from edgechaos.comparison.rewiring import Rewirings
from edgechaos.fingerprint import digest, sources
from edgechaos.kernels.jit import compile_elsewhere
from edgechaos.models import Model
from edgechaos.network import Links
from edgechaos.storage.journal import Journal
from edgechaos.threads import Pool

_CODE = (__name__, "edgechaos.comparison.rarity")
_UNTESTED = {"explained_by": "untested", "explained_in_full": False, "why": ""}
Rankings = dict[Quantity, Ranking]


class Nulls(Protocol):
    """A model and its nulls, which are all measured in one way. Number 0 is the model itself."""

    quantities: tuple[Quantity, ...]
    width: float  # of the domain of a node's state
    own_tasks: int  # into which ``own_parts`` is divided
    climbs: bool  # whether nulls that keep more are tried, to explain a verdict

    def member(self, keep: str, number: int) -> tuple[Links, int, Any]:
        """Return a null's links, a number that equal nulls share, and what ``measure`` takes."""

    def measure(self, member: Any, wanted: Sequence[Quantity], with_parts: bool, /) -> Any:
        """Return a null's row. ``with_parts`` adds what the loss of each link and gene does."""

    def needed_for(self, quantity: Quantity) -> tuple[Quantity, ...]:
        """Return the quantities that must be measured with this one, for it to keep its value."""

    def own_parts(self, task: int) -> dict[str, parts.Tally]:
        """Do one share of the runs in which the model itself loses each link, and each gene."""

    def given(self) -> dict[str, dict[str, float]]:
        """Return the columns ``own`` and ``own_rank`` of each quantity that has them."""

    def ensemble(self, keep: str) -> NullEnsemble:
        """Return one kind of null as an ensemble, for a sampler."""

    def values(self, quantity: Quantity, batch: Slots, luck: int) -> np.ndarray:
        """Measure a batch of the ensemble. All get the same random numbers for one ``luck``."""

    def seconds(self, quantity: Quantity) -> float:
        """Return the nominal time of one such value."""

    def cautions(self) -> list[str]:
        """Say what limits these nulls."""


def nulls_of(question: Question, rewirings: Rewirings, cores: int = 1) -> Nulls:
    """Return the nulls of a question. Each kind takes seconds to compile, so only one is loaded."""
    if isinstance(question, RuleQuestion):
        from edgechaos.comparison.of_rules import RuleNulls

        return RuleNulls(question, rewirings)
    assert isinstance(question, MapQuestion)
    if cores > 1 and question.allowance.gamma_draws:
        compile_elsewhere("edgechaos.models.maps.sparse.sensitivity", "stable_gamma")
    from edgechaos.comparison.of_maps import MapNulls

    return MapNulls(question, rewirings)


class Comparison:
    """Ranks a network among its nulls. The pool and the journal have no effect on the numbers."""

    def __init__(
        self,
        question: Question,
        pool: Pool,
        journal: Journal | None = None,
        observable: Callable[..., Any] | None = None,
    ) -> None:
        """An ``observable`` of the user's takes the place of the model's quantities."""
        self.question, self.pool, self.journal = question, pool, journal
        self.rewirings = Rewirings(question.network.links, question.budget.seed)
        self.observable = observable
        # A function has no text that a record could hold, so its work is not saved.
        self._identity = journal and not observable and digest([repr(question), sources(_CODE)])

    @cached_property
    def nulls(self) -> Nulls:
        if self.observable:
            from edgechaos.comparison.of_observable import ObservableNulls

            return ObservableNulls(self.observable, self.rewirings, self.question.budget.keep)
        arguments = self.question, self.rewirings, self.pool.cores
        # Not in the calling thread, since it may compile.
        nulls: Nulls = self.pool.map(lambda _: nulls_of(*arguments), [0], "preparing")[0]
        return nulls

    def each(self, work: Callable[[int], Any], numbers: range, heading: str, *what: Any) -> Any:
        """Do numbered tasks, which the heading and ``what`` tell from all others in the journal."""

        def once(number: int) -> Any:
            if not (self.journal and self._identity):
                return work(number)
            task = [self._identity, heading, *what, number]
            return self.journal.result(task, lambda: work(number))

        return self.pool.map(once, numbers, heading)

    def rows(
        self,
        keep: str,
        wanted: Sequence[Quantity],
        numbers: range,
        other: Model | None = None,
        in_detail: bool = False,
    ) -> list[dict[str, Any]]:
        """Measure these nulls, under the question's model or under an ``other`` gain of it.

        ``in_detail`` adds each one's frustration, links and genes.
        """
        budget, a = self.question.budget, (other or self.question.model).labels["a"]
        nulls = nulls_of(question_of(other, budget), self.rewirings) if other else self.nulls
        known: dict[int, dict[str, Any]] = {}  # equal wirings share a result, and so tie

        def row_of(number: int) -> dict[str, Any]:
            links, identity, member = nulls.member(keep, number)
            if identity not in known:
                row = {"member": str(identity), "mutual": links.mutual_share, "frustration": np.nan}
                if in_detail and self.question.network.has_signs:
                    row["frustration"] = self.rewirings.split_of(links).frustration
                known[identity] = row | nulls.measure(member, wanted, in_detail)
            return {"a": a, "keep": keep, "rewiring": number} | known[identity]

        heading = f"keeping the {keep}" + (f", at a = {a:g}" if other else "")
        return list(self.each(row_of, numbers, heading, [q.name for q in wanted], a, in_detail))

    def measured(
        self, keep: str, wanted: Sequence[Quantity], other: Model | None = None
    ) -> pd.DataFrame:
        """Measure the wiring and its nulls. A higher rung gives no verdict, so it takes a fifth."""
        count = (1 + self.question.budget.rewirings) // (1 if keep in self.question.nulls else 5)
        is_first = keep == self.question.nulls[0] and not other
        table = pd.DataFrame(self.rows(keep, wanted, range(count), other, in_detail=is_first))
        return table.assign(member=pd.factorize(table.member)[0])

    def rank(self, measured: pd.DataFrame, wanted: Sequence[Quantity]) -> Rankings:
        return {quantity: Ranking.of(quantity, measured, self.nulls.width) for quantity in wanted}

    def _climb(self, first: pd.DataFrame, firm: Sequence[Quantity]) -> dict[str, Rankings]:
        """Rank the quantities on each higher rung that applies."""
        links = self.question.network.links
        has_signs_to_shuffle = np.ptp(links.signs[links.sources != links.targets]) > 0
        applies = {
            "wiring": has_signs_to_shuffle,
            "teams": ladder.has_teams(first.frustration.to_numpy()),
        }
        rungs = [keep for keep in ladder.RUNGS if applies[keep]]
        return {keep: self.rank(self.measured(keep, firm), firm) for keep in rungs}

    def _parts(self, nulls: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Make the tables of the links and of the genes."""
        network, tasks = self.question.network, range(self.nulls.own_tasks)
        found = self.each(self.nulls.own_parts, tasks, "losing each link and gene")
        of_kind = {kind: parts.estimates([each[kind] for each in found]) for kind in found[0]}
        own, names = network.links, np.array(network.names, object)
        ends = {"source": names[own.sources], "target": names[own.targets]}
        links = pd.DataFrame({**ends, "sign": own.signs.astype(int), **of_kind["links"]})
        weighted = of_kind.get("weighted", {})
        links["own"] = weighted.get("knockout", np.nan)
        links["own_err"] = weighted.get("knockout_err", np.nan)
        genes, links["frustrated"] = pd.DataFrame({"name": names, "team": 0}), False
        if self.question.network.has_signs:
            split = self.rewirings.split
            genes["team"] = np.where(split.leans > 0, np.where(split.teams > 0, 1, 2), 0)
            fits = own.signs * split.teams[own.sources] * split.teams[own.targets]
            links["frustrated"] = (fits < 0) & (own.sources != own.targets)
        genes = genes.assign(**of_kind["genes"])

        return (
            parts.ranked(links[own.real], parts.places_of(own)[own.real], list(nulls.links)),
            parts.ranked(genes, np.arange(len(genes)), list(nulls.genes)),
        )

    def tables(self) -> tuple[dict[str, pd.DataFrame], list[str]]:
        """Return the tables that docs/own.md describes, and the cautions that limit them."""
        question, quantities, usual = self.question, self.nulls.quantities, self.question.nulls[0]
        measured = {keep: self.measured(keep, quantities) for keep in question.nulls}
        rankings = {keep: self.rank(table, quantities) for keep, table in measured.items()}

        # A verdict is tested again at any other gains, and then climbs the ladder.
        firm = [x for x in quantities if rankings[usual][x].is_firm]
        others = question.model.at_other_gains() if firm and not self.observable else {}
        gains = {name: other.labels["a"] for name, other in others.items()}
        again = {gains[name]: self.measured(usual, firm, other) for name, other in others.items()}
        at_gain = {a: self.rank(table, firm) for a, table in again.items()}
        climbing = firm if usual == "degrees" and self.nulls.climbs else []
        rungs = self._climb(measured[usual], climbing) if climbing else {}

        (given,) = self.pool.map(lambda _: self.nulls.given(), [0], "with its own weights")
        frustration, rows = _frustration(measured[usual].frustration.to_numpy()), []
        for keep, table in measured.items():
            for quantity, ranking in rankings[keep].items():
                elsewhere = {a: at[quantity] for a, at in at_gain.items() if quantity in at}
                row = {"quantity": quantity.name, **ranking.columns(), "verdict": ranking.verdict}
                row |= _at_other_gains(gains, elsewhere)
                row["answer"] = wording.answer(ranking, table, question, elsewhere)
                row |= given.get(quantity.name, {"own": np.nan, "own_rank": np.nan})
                why = _why(ranking, rungs) if quantity in climbing else _UNTESTED
                rows.append(row | {"keep": keep} | why | frustration)
        everyone = pd.concat([*measured.values(), *again.values()], ignore_index=True)
        tables = {"wirings": pd.DataFrame(rows), "rewirings": everyone}
        if not self.observable:
            tables["rewirings"] = everyone.drop(columns=["links", "genes"])
            tables["links"], tables["genes"] = self._parts(measured[usual].iloc[1:])
            tables["ladder"] = _ladder(rankings | rungs, {x: rankings[usual][x] for x in climbing})
        return tables, [*wording.cautions(measured[usual], question), *self.nulls.cautions()]


def _at_other_gains(gains: Mapping[str, float], elsewhere: Mapping[float, Ranking]) -> Any:
    columns: dict[str, Any] = {}
    for name in ("half", "twice"):
        other = elsewhere[gains[name]] if elsewhere else None
        columns[f"verdict_{name}_a"] = other.verdict if other else "untested"
        columns[f"rank_{name}_a"] = other.rank if other else np.nan
    return columns


def _frustration(values: np.ndarray) -> dict[str, float]:
    """Return the first value, the wiring's, with the median and the central 95 % of the rest."""
    names = ("frustration_null", "frustration_low", "frustration_high")
    of_nulls = quantiles(values[1:], 0.5, 0.025, 0.975)  # NaN if any is
    return {"frustration": values[0], **dict(zip(names, of_nulls, strict=True))}


def _why(first: Ranking, rungs: Mapping[str, Rankings]) -> dict[str, Any]:
    above = {keep: rankings[first.quantity] for keep, rankings in rungs.items()}
    found = ladder.explanation(first, above)
    words = wording.why(first, above, found)
    return {"explained_by": found.by, "explained_in_full": found.is_whole, "why": words}


def _ladder(rungs: Mapping[str, Rankings], to_explain: Rankings) -> pd.DataFrame:
    rows = []
    for keep, rankings in rungs.items():
        for quantity, ranking in rankings.items():
            first = to_explain.get(quantity)
            share = ladder.share_explained(first, ranking) if first else np.nan
            row = {"quantity": quantity.name, "keep": keep, **ranking.columns()}
            rows.append(row | {"explained": share})
    return pd.DataFrame(rows)
