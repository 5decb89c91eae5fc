"""The keys of a model: their one check, the ``Dynamics`` that they give, and those in words.

The config, the Python functions and the commands all come through here.
"""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    WrapValidator,
    field_validator,
    model_validator,
)

from edgechaos.config.spelling import Chance, Coupling, Real, Section, Unset, Whole
from edgechaos.models.map_model import with_signs, with_values
from edgechaos.models.maps.dynamics import Dynamics, Formula

PAPER = Dynamics()
# The models that have a name, as changes to the paper's
MODELS: dict[str, dict[str, Any]] = {
    "genes": {"map": "tanh(a*x)", "a": 3.0, "epsilon": 1.0, "inhibition": 0.5},
    "paper": {},
}
_MOST_STEPS, _MOST_SKIPPED = 20_000, 100_000


def _is_tolerated(value: Any, why: str, info: ValidationInfo) -> bool:
    """Let `lyapunov` and its kin take more than a run can. They pass a list for the warnings."""
    if info.context is not None:
        info.context.append(
            f"{info.field_name} = {value} is used here, but a config would refuse it: {why}"
        )
    return info.context is not None


def _tolerating(takes: Callable[[Any], bool], why: str) -> WrapValidator:
    def check(value: Any, strictly: Callable[[Any], Any], info: ValidationInfo) -> Any:
        try:
            return strictly(value)
        except ValidationError:
            if takes(value) and _is_tolerated(value, why, info):
                return value
            raise

    return WrapValidator(check)


def _tolerating_above(most: int) -> WrapValidator:
    why = f"a run follows millions of orbits, and so allows each at most {most:,}"
    return _tolerating(lambda steps: type(steps) is int and steps > most, why)


_Parameter = Annotated[
    Real,
    _tolerating(
        lambda value: type(value) is float and not math.isfinite(value),
        "the record of a run holds only finite numbers",
    ),
]
_Skipped = Annotated[Whole, Field(ge=0, le=_MOST_SKIPPED), _tolerating_above(_MOST_SKIPPED)]
_Measured = Annotated[
    Whole,
    Field(ge=2, le=_MOST_STEPS),
    _tolerating_above(_MOST_STEPS),
    _tolerating(lambda steps: steps == 1, "after one step γ is −∞ for every network"),
]


class Orbit(Section):
    transient: _Skipped = PAPER.transient
    steps: _Measured = PAPER.steps
    alignment: _Skipped = PAPER.alignment
    initial_state: Literal["sin", "cos", "golden", "random"] = "sin"


class ModelKeys(Section):
    """Some keys of a model, which can be checked only together with the rest."""

    map: str | None = None
    parameters: dict[str, _Parameter] = {}
    domain: Annotated[list[Real], Field(min_length=2, max_length=2)] | None = None
    a: Real = PAPER.a
    epsilon: Coupling = PAPER.epsilon
    inhibition: Annotated[Chance | None, Unset] = None


class Model(ModelKeys):
    @field_validator("a")
    @classmethod
    def _logistic(cls, a: float, info: ValidationInfo) -> float:
        if info.data.get("map", True) or 0 < a <= 2:
            return a
        if a == 0 and _is_tolerated(0, "the map is constant, so λ is −∞ for every network", info):
            return a
        raise ValueError("orbits escape above 2, and 0 is no map; write a value above 0 up to 2")

    @model_validator(mode="after")
    def _finite(self) -> Self:
        if self.formula:
            self.formula.try_out(self.a)
        elif self.parameters or self.domain:
            raise ValueError("parameters and domain belong to a formula; write model.map too")
        return self

    @property
    def formula(self) -> Formula | None:
        return Formula.of(self.map, self.parameters, self.domain) if self.map else None

    @property
    def signed(self) -> bool:
        return self.inhibition is not None

    def dynamics(self, orbit: Orbit) -> Dynamics:
        return Dynamics(
            self.a, self.epsilon, **dict(orbit), map=self.formula, inhibition=self.inhibition
        )

    @property
    def description(self) -> str | None:
        """The heading of a figure whose table has a and ε. The paper's model needs none."""
        if not self.map and not self.signed:
            return None
        signs = [] if self.inhibition is None else [("inhibition", self.inhibition)]
        return with_values(self.map, *self.parameters.items(), *signs)


def keywords_of(dynamics: Dynamics) -> dict[str, Any]:
    """Return the keys of ``Model`` and ``Orbit`` that give these dynamics."""
    keywords: dict[str, Any] = {"a": dynamics.a, "epsilon": dynamics.epsilon}
    if formula := dynamics.map:
        keywords["map"] = formula.text
        keywords["parameters"] = dict(formula.parameters)
        keywords["domain"] = list(formula.domain)
    if dynamics.signed:
        keywords["inhibition"] = dynamics.inhibition
    return keywords | {name: getattr(dynamics, name) for name in Orbit.model_fields}


def in_words(dynamics: Dynamics, in_full: bool = False) -> str:
    """Write the model in one line. ``in_full`` adds an unusual domain or orbit."""
    keys, parts = keywords_of(dynamics), [with_signs(dynamics)]
    if in_full:
        papers = keywords_of(PAPER)
        unusual = [
            key for key in ("domain", *Orbit.model_fields) if keys.get(key) != papers.get(key)
        ]
        parts += [f"{key} = {keys[key]}" for key in unusual]
    return "; ".join(parts)
