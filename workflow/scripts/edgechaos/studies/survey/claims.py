"""The survey's verdicts. `damage` marks no edge, so it is only ever set against another damage."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from edgechaos.analysis.errors import Estimate
from edgechaos.analysis.verdict import Row
from edgechaos.description.result import CRITICAL

ORDER = {  # the measures of order, none of which flips an input
    "derrida_regulated": "one step without the inputs",
    "derrida_settled": "one step on the attractors",
    "damage": "the long run",
}
CONDITIONS = {"function": "function", "robust": "robustness", "both": "function with robustness"}
_ONE_STEP = ("derrida_regulated", "derrida_settled")
_FEWEST_FAMILIES = 8


class Statistic(NamedTuple):
    """An estimate, and two other readings with which its verdict must stand."""

    estimate: Estimate
    loosely: Estimate  # with looser families
    with_unmixed: Estimate  # with the models whose chains have not mixed


class _Row(Row):
    def rule(self) -> str:
        text, verdict = f"{self.span()}, by its margin", self.judge(self.estimate)
        changes = ("looser families are taken", "the models that have not mixed are counted")
        doubts = [
            x for x, rival in zip(changes, self.rivals, strict=True) if self.judge(rival) != verdict
        ]
        if doubts and verdict != "undecided":
            text += f"; it {verdict} unless {' or '.join(doubts)}"
        return text


def _row(
    statistics: dict[str, Statistic],
    claim: str,
    case: str,
    name: str,
    low: float = -math.inf,
    high: float = math.inf,
) -> Row:
    estimate, *rivals = statistics[name]
    row = _Row(claim, case, name, estimate, low, high, rivals=tuple(rivals))
    return row.needs(estimate.dof + 1 >= _FEWEST_FAMILIES, f"{_FEWEST_FAMILIES} families of models")


def _about_real_models(found: dict[str, Statistic]) -> Iterator[Row]:
    yield _row(found, "real models are critical", "one step", "derrida", *CRITICAL)
    for name in _ONE_STEP:
        yield _row(found, "real models are critical", ORDER[name], name, *CRITICAL)
    yield _row(found, "inputs raise the sensitivity in one step", "all", "inputs_raise_derrida", 0)

    advantages = {
        "knockout": "real models are more robust to the loss of a link than their nulls",
        "damage": "real models heal a flip better than their nulls",
        "derrida": "real models are less sensitive in one step than their nulls",
    }
    for quantity, claim in advantages.items():
        for nulls, case in (("rewirings", "by their wiring"), ("shuffled", "by their logic")):
            if (name := f"{quantity}_rank_{nulls}") in found:
                yield _row(found, claim, case, name, high=0.5)


def _about_ensembles(found: dict[str, Statistic]) -> Iterator[Row]:
    for ensemble, condition in CONDITIONS.items():
        claim = f"{condition} takes random rules most of the way to the real model's order"
        for name, case in ORDER.items():
            yield _row(found, claim, case, f"{name}_gap_closed_by_{ensemble}", low=0.5)
    for name in _ONE_STEP:
        yield _row(
            found, "robust random rules are critical", ORDER[name], f"{name}_robust", *CRITICAL
        )
    claim = "robust random rules are more sensitive under a looser threshold"
    for name in _ONE_STEP:
        yield _row(found, claim, ORDER[name], f"{name}_rise_when_looser", low=0)


def _about_selection(found: dict[str, Statistic]) -> Iterator[Row]:
    claim = "selection makes a null more robust"
    works = _row(found, claim, "all", "shift_selected_above_null", high=0.5)
    yield works
    claim = "selection for robustness brings a null to where the real model is"
    for quantity, case in (("derrida", "one step"), ("damage", "the long run")):
        # It would then lie about as often above the real model as below.
        starts_away = not 0.25 < found[f"{quantity}_null_above_real"].estimate.value < 0.75
        for version, when in (("matched", "when as robust"), ("selected", "at the end")):
            name = f"{quantity}_{version}_above_real"
            brings = _row(found, claim, f"{case}, {when}", name, 0.25, 0.75)
            brings = brings.needs(works.verdict == "holds", "a selection that works")
            yield brings.needs(
                starts_away or brings.verdict != "holds", "nulls that start elsewhere"
            )


def claims(found: dict[str, Statistic]) -> list[Row]:
    return [*_about_real_models(found), *_about_ensembles(found), *_about_selection(found)]
