"""A whole comparison: the rewirings are drawn, measured and ranked."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from edgechaos.comparison import wording
from edgechaos.comparison.measuring import Draws, Protocol, needs_stability
from edgechaos.comparison.question import Question
from edgechaos.comparison.ranking import QUANTITIES, RESOLUTION, Ranking, mean
from edgechaos.comparison.rewiring import NULLS
from edgechaos.model.sparse.links import Links

Progress = Callable[[Iterable[Any], str, int], Iterable[Any]]  # results, their name, their number
# What a random stream is for
_CENTRE, _REWIRING, _DRAWS, _LINKS, _GIVEN = range(5)
_LINK_TASKS = 8


@dataclass(frozen=True)
class Tables:
    wirings: pd.DataFrame  # a row for each quantity
    rewirings: pd.DataFrame  # a row for each wiring that was measured, at each value of a
    links: pd.DataFrame  # a row for each link of the wiring, the most critical first
    cautions: list[str]

    def by_name(self) -> dict[str, pd.DataFrame]:
        return {"wirings": self.wirings, "rewirings": self.rewirings, "links": self.links}

    def labelled(self, labels: Mapping[str, Any]) -> Self:
        """With these as first columns. The rewirings keep their own values of a."""
        tables = {
            name: pd.DataFrame({**labels, **dict(table.items())})
            for name, table in self.by_name().items()
        }
        return type(self)(**tables, cautions=self.cautions)


class Survey:
    """Every task has a random stream of its own, so the number of threads changes nothing."""

    def __init__(
        self, question: Question, threads: int = 1, progress: Progress | None = None
    ) -> None:
        self.question, self.threads, self.progress = question, threads, progress
        self.links = question.links
        self.protocol = Protocol(question.dynamics, question.budget, question.entries == "links")

    def _rng(self, purpose: int, links: Links, number: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.question.seed, purpose, links.identity, number])

    def _each(self, function: Callable[[Any], Any], tasks: Sequence[Any], name: str) -> list[Any]:
        pool = ThreadPoolExecutor(self.threads)
        try:
            results: Iterable[Any] = pool.map(function, tasks)
            return list(self.progress(results, name, len(tasks)) if self.progress else results)
        finally:
            pool.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the queue

    def rewirings(self) -> list[Links]:
        """All are walks from one centre, which is itself a walk away from the wiring.

        Walks are reversible, so the wiring is just one more of them, however short they are
        (Besag and Clifford, Biometrika 76, 633, 1989).
        """
        rewire = NULLS[self.question.keep]
        centre = rewire(self.links, self._rng(_CENTRE, self.links))
        return self._each(
            lambda n: rewire(centre, self._rng(_REWIRING, centre, n)),
            range(self.question.rewirings),
            "rewiring",
        )

    def _measure(
        self, wirings: list[Links], a: float, wanted: Collection[str]
    ) -> tuple[pd.DataFrame, Draws]:
        """A row for each, and the draws of the first. Equal wirings share a result, and so tie."""
        protocol = replace(self.protocol, dynamics=replace(self.protocol.dynamics, a=a))

        def measure(links: Links) -> tuple[dict[str, float], Draws | None]:
            draws = protocol.measure(links, self._rng(_DRAWS, links), wanted)
            return draws.summary(), draws if links.identity == self.links.identity else None

        distinct = {links.identity: links for links in wirings}
        results = self._each(measure, list(distinct.values()), f"measuring at a = {a:g}")
        members = {identity: member for member, identity in enumerate(distinct)}
        rows = []
        for number, links in enumerate(wirings):
            member = members[links.identity]
            row = {"a": a, "rewiring": number, "member": member, "mutual": links.mutual_share}
            rows.append(row | results[member][0])
        measured = pd.DataFrame(rows).astype({"stable": float})
        if not needs_stability(wanted):
            measured["stable"] = np.nan
        for quantity in set(QUANTITIES) - set(wanted):
            measured[[quantity, f"{quantity}_err"]] = np.nan
        return measured, results[0][1]

    def _rank(self, measured: pd.DataFrame, quantities: Iterable[str]) -> dict[str, Ranking]:
        low, high = self.protocol.dynamics.local_map.domain
        return {quantity: Ranking.of(quantity, measured, high - low) for quantity in quantities}

    def _own(self, draws: Draws) -> dict[str, dict[str, float]]:
        """For λ and γ: the value with the file's weights, and the share of the draws below it."""
        if self.question.weights is None:
            return {}
        rng = self._rng(_GIVEN, self.links)
        own = self.protocol.given(self.links, self.question.weights, rng)
        found = {}
        for quantity, drawn in (("lambda_mean", draws.exponents), ("gamma_median", draws.gammas)):
            values = np.array(drawn)[~np.isnan(drawn)]
            if not np.isnan(own[quantity]):
                share, _ = mean(values < own[quantity] - RESOLUTION)
                found[quantity] = {"own": own[quantity], "own_rank": share}
        return found

    def link_table(self) -> pd.DataFrame:
        links, count = self.links, self.protocol.budget.link_draws // _LINK_TASKS
        parts = self._each(
            lambda n: self.protocol.every_knockout(links, count, self._rng(_LINKS, links, n)),
            range(_LINK_TASKS),
            "deleting each link",
        )
        distances, names = np.concatenate(parts), np.array(self.question.names, object)
        table = pd.DataFrame(
            {
                "source": names[links.sources[links.real]],
                "target": names[links.targets[links.real]],
                "sign": links.signs[links.real].astype(int),
            }
        )
        table[["knockout", "knockout_err"]] = [mean(column) for column in distances.T]
        table["draws"] = len(distances)
        return table.sort_values("knockout", ascending=False, kind="stable", ignore_index=True)

    def run(self) -> Tables:
        wirings = [self.links, *self.rewirings()]
        measured, draws = self._measure(wirings, self.protocol.dynamics.a, QUANTITIES)
        rankings = self._rank(measured, QUANTITIES)

        firm = [quantity for quantity in QUANTITIES if rankings[quantity].is_firm]
        other_a = self.question.other_a if firm else {}
        again = {a: self._measure(wirings, a, firm)[0] for a in other_a.values()}
        rankings_at = {a: self._rank(table, firm) for a, table in again.items()}

        rows, own = [], self._own(draws)
        for quantity, ranking in rankings.items():
            elsewhere = {a: at[quantity] for a, at in rankings_at.items() if quantity in at}
            row: dict[str, Any] = {"quantity": quantity, **ranking.columns()}
            row["verdict"] = ranking.verdict
            for name in ("half", "twice"):
                row[f"verdict_{name}_a"] = (
                    elsewhere[other_a[name]].verdict if elsewhere else "untested"
                )
            row["answer"] = wording.answer(ranking, measured, self.protocol.budget, elsewhere)
            rows.append(row | own.get(quantity, {"own": np.nan, "own_rank": np.nan}))
        return Tables(
            wirings=pd.DataFrame(rows),
            rewirings=pd.concat([measured, *again.values()], ignore_index=True),
            links=self.link_table(),
            cautions=list(wording.cautions(measured, self.question)),
        )
