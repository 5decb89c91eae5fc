"""A whole comparison: the nulls are drawn, measured and ranked, and any difference is explained."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.comparison import ladder, parts, wording
from edgechaos.comparison.budget import Question, other_gains
from edgechaos.comparison.quantities import Quantity, quantiles
from edgechaos.comparison.ranking import Ranking
from edgechaos.comparison.rewiring import Rewirings
from edgechaos.fingerprint import digest, sources
from edgechaos.storage.journal import Journal
from edgechaos.threads import Pool

TABLES = ("wirings", "rewirings", "links", "genes", "ladder")
_UNTESTED = {"explained_by": "untested", "explained_in_full": False, "why": ""}
Rankings = dict[Quantity, Ranking]


@dataclass(frozen=True)
class Tables:
    wirings: pd.DataFrame  # a row for each null and quantity
    rewirings: pd.DataFrame  # a row for each wiring behind those, at each value of a
    links: pd.DataFrame  # a row for each link of the wiring, the most critical first
    genes: pd.DataFrame  # the same for its genes, with their teams
    ladder: pd.DataFrame  # a row for each quantity on each rung that it has climbed
    cautions: list[str]

    def by_name(self) -> dict[str, pd.DataFrame]:
        return {name: getattr(self, name) for name in TABLES}

    def labelled(self, labels: Mapping[str, Any], file: str) -> "Tables":
        """With these as first columns, and that last. The rewirings keep their own values of a."""
        tables = {
            name: pd.DataFrame({**labels, **dict(table.items()), "file": file})
            for name, table in self.by_name().items()
        }
        return replace(self, **tables)


def trial_of(question: Question, rewirings: Rewirings, a: float | None = None) -> Any:
    """How its model is measured. Each kind takes seconds to compile, so only one is loaded."""
    if question.dynamics is None:
        from edgechaos.comparison.of_rules import RuleTrial

        return RuleTrial(question, rewirings)
    from edgechaos.comparison.of_maps import MapTrial

    return MapTrial(question, rewirings, a)


class Comparison:
    """Ranks a network among its nulls. The pool and the journal have no effect on the numbers."""

    def __init__(self, question: Question, pool: Pool, journal: Journal | None = None) -> None:
        self.question, self.pool, self.journal = question, pool, journal or Journal()
        self.rewirings = Rewirings(question.network.links, question.budget.seed)
        self._identity = digest([repr(question), sources([__name__])])

    @cached_property
    def trial(self) -> Any:
        # Not in the calling thread, since it may compile.
        return self.pool.map(lambda _: trial_of(self.question, self.rewirings), [0], "preparing")[0]

    def _each(self, work: Callable[[int], Any], numbers: range, heading: str, *what: Any) -> Any:
        """Numbered tasks, which the heading and ``what`` tell from all others."""

        def once(number: int) -> Any:
            task = [self._identity, heading, *what, number]
            return self.journal.result(task, lambda: work(number))

        return self.pool.map(once, numbers, heading)

    def rows(
        self,
        keep: str,
        wanted: Sequence[Quantity],
        numbers: range,
        a: float | None = None,
        in_detail: bool = False,
    ) -> list[dict[str, Any]]:
        """One for each of these nulls. ``in_detail`` adds its frustration, links and genes."""
        trial = self.trial if a is None else trial_of(self.question, self.rewirings, a)
        known: dict[int, dict[str, Any]] = {}  # equal wirings share a result, and so tie

        def row_of(number: int) -> dict[str, Any]:
            links, identity, member = trial.member(keep, number)
            if identity not in known:
                row = {"member": str(identity), "mutual": links.mutual_share, "frustration": np.nan}
                if in_detail and self.question.network.has_signs:
                    row["frustration"] = self.rewirings.split_of(links).frustration
                known[identity] = row | trial.measure(member, wanted, in_detail)
            return {"a": trial.a, "keep": keep, "rewiring": number} | known[identity]

        heading = f"keeping the {keep}" + ("" if a is None else f", at a = {a:g}")
        return list(self._each(row_of, numbers, heading, [q.name for q in wanted], a, in_detail))

    def measured(
        self, keep: str, wanted: Sequence[Quantity], a: float | None = None
    ) -> pd.DataFrame:
        """The wiring, and then its nulls. A higher rung gives no verdict, so it takes a fifth."""
        count = (1 + self.question.budget.rewirings) // (1 if keep in self.question.nulls else 5)
        is_first = keep == self.question.nulls[0] and a is None
        table = pd.DataFrame(self.rows(keep, wanted, range(count), a, in_detail=is_first))
        return table.assign(member=pd.factorize(table.member)[0])

    def rank(self, measured: pd.DataFrame, wanted: Sequence[Quantity]) -> Rankings:
        return {quantity: Ranking.of(quantity, measured, self.trial.width) for quantity in wanted}

    def _climb(self, first: pd.DataFrame, firm: Sequence[Quantity]) -> dict[str, Rankings]:
        """The rankings on each higher rung that applies."""
        links = self.question.network.links
        has_signs_to_shuffle = np.ptp(links.signs[links.sources != links.targets]) > 0
        applies = {
            "wiring": has_signs_to_shuffle,
            "teams": ladder.has_teams(first.frustration.to_numpy()),
        }
        rungs = [keep for keep in ladder.RUNGS if applies[keep]]
        return {keep: self.rank(self.measured(keep, firm), firm) for keep in rungs}

    def _parts(self, nulls: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The tables of the links and of the genes."""
        network, trial = self.question.network, self.trial
        found = self._each(trial.own_parts, range(trial.own_tasks), "losing each link and gene")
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

    def tables(self) -> Tables:
        question, quantities, usual = self.question, self.trial.quantities, self.question.nulls[0]
        measured = {keep: self.measured(keep, quantities) for keep in question.nulls}
        rankings = {keep: self.rank(table, quantities) for keep, table in measured.items()}

        # Under a map, a verdict is tested again at other gains, and climbs the ladder.
        firm = [x for x in quantities if question.dynamics and rankings[usual][x].is_firm]
        gains = other_gains(question.dynamics) if firm else {}
        again = {a: self.measured(usual, firm, a) for a in gains.values()}
        at_gain = {a: self.rank(table, firm) for a, table in again.items()}
        climbing = firm if usual == "degrees" else []
        rungs = self._climb(measured[usual], climbing) if climbing else {}

        (given,) = self.pool.map(lambda _: self.trial.given(), [0], "with its own weights")
        frustration, rows = _frustration(measured[usual].frustration.to_numpy()), []
        for keep, table in measured.items():
            for quantity, ranking in rankings[keep].items():
                elsewhere = {a: at[quantity] for a, at in at_gain.items() if quantity in at}
                row = {"quantity": quantity.name, **ranking.columns(), "verdict": ranking.verdict}
                row |= _at_other_gains(gains, elsewhere)
                row["answer"] = wording.answer(ranking, table, question, elsewhere)
                row |= given.get(quantity.name, {"own": np.nan, "own_rank": np.nan})
                row |= {
                    "keep": keep,
                    **(_why(ranking, rungs) if quantity in climbing else _UNTESTED),
                }
                rows.append(row | frustration)
        links, genes = self._parts(measured[usual].iloc[1:])
        everyone = pd.concat([*measured.values(), *again.values()], ignore_index=True)
        return Tables(
            wirings=pd.DataFrame(rows),
            rewirings=everyone.drop(columns=["links", "genes"]),
            links=links,
            genes=genes,
            ladder=_ladder(rankings | rungs, {x: rankings[usual][x] for x in climbing}),
            cautions=[*wording.cautions(measured[usual], question), *self._on_wide_rules()],
        )

    def _on_wide_rules(self) -> list[str]:
        if self.question.dynamics or "wiring" not in self.question.nulls:
            return []
        count, widest = self.trial.variants.too_wide, self.trial.variants.widest
        note = f"Rules with over {widest} inputs keep their tables, and it has {count} of those."
        return [note] if count else []


def _at_other_gains(gains: Mapping[str, float], elsewhere: Mapping[float, Ranking]) -> Any:
    columns: dict[str, Any] = {}
    for name in ("half", "twice"):
        other = elsewhere[gains[name]] if elsewhere else None
        columns[f"verdict_{name}_a"] = other.verdict if other else "untested"
        columns[f"rank_{name}_a"] = other.rank if other else np.nan
    return columns


def _frustration(values: np.ndarray) -> dict[str, float]:
    """The wiring's, which is the first, and the median and the central 95 % of the nulls'."""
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
