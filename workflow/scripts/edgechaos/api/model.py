"""The model's keywords, checked: to a ``Dynamics``, and back."""

import inspect
import numbers
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from edgechaos.model.dynamics import RANDOM_START, Dynamics
from edgechaos.model.formula import tidy, uses_a
from edgechaos.model.local_map import LOGISTIC, Formula

_PAPER = Dynamics()
_INITIAL_STATES = ("sin", "cos", "golden", RANDOM_START)
_LARGEST = 1e308


def warn(message: str) -> None:
    """A warning that points at the user's line, however deep in the package it arises."""
    package, frame, level = str(Path(__file__).parents[1]), inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def whole(name: str, value: Any, least: int) -> int:
    if not isinstance(value, numbers.Real) or not float(value).is_integer() or float(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(float(value))


def _within(name: str, value: Any, low: float, high: float, why: str) -> float:
    if not isinstance(value, numbers.Real) or not low <= float(value) <= high:
        raise ValueError(f"{name} must be from {low} to {high}, {why}; got {value!r}")
    return float(value)


def checked_inhibition(inhibition: Any) -> float | None:
    if inhibition is None:
        return None
    return _within("inhibition", inhibition, 0, 1, "as it is the chance that a link inhibits")


def _formula(
    map: str | None, parameters: Mapping[str, float] | None, domain: Sequence[float] | None
) -> Formula | None:
    if map is not None:
        return Formula.of(tidy(map), parameters or {}, domain)
    if parameters or domain is not None:
        raise ValueError("parameters and domain belong to a formula; pass map too")
    return None


def _warn_about(formula: Formula, a: float, a_was_given: bool) -> None:
    """Of what may surprise its author. Raises a ValueError if it is not finite on its domain."""
    if not a_was_given and uses_a(formula.text, dict(formula.parameters)):
        warn(f"{formula.text} uses a, which was not given, so it is the paper's {a:g}; pass a")
    if leaves_its_domain := formula.try_out(a):
        warn(leaves_its_domain)


def dynamics_of(
    *,
    a: float | None = None,
    epsilon: float = _PAPER.epsilon,
    map: str | None = None,
    parameters: Mapping[str, float] | None = None,
    domain: Sequence[float] | None = None,
    inhibition: float | None = None,
    transient: int = _PAPER.transient,
    steps: int = _PAPER.steps,
    alignment: int = _PAPER.alignment,
    initial_state: str = _PAPER.initial_state,
) -> Dynamics:
    """From the keywords that ``lyapunov`` documents."""
    formula = _formula(map, parameters, domain)
    low, high = (-_LARGEST, _LARGEST) if formula else (0, 2)
    if not (isinstance(initial_state, str) and initial_state in _INITIAL_STATES):
        raise ValueError(
            f"initial_state must be one of {_INITIAL_STATES}; pass a state of your own as x0"
        )
    dynamics = Dynamics(
        a=_within("a", _PAPER.a if a is None else a, low, high, "or orbits can escape"),
        epsilon=_within("epsilon", epsilon, 0, 1, "or orbits can escape"),
        transient=whole("transient", transient, 0),
        steps=whole("steps", steps, 1),
        alignment=whole("alignment", alignment, 0),
        initial_state=initial_state,
        map=formula,
        inhibition=checked_inhibition(inhibition),
    )
    if formula:
        _warn_about(formula, dynamics.a, a_was_given=a is not None)
    return dynamics


def keywords_of(dynamics: Dynamics) -> dict[str, Any]:
    """The inverse of ``dynamics_of``."""
    keywords: dict[str, Any] = {"a": dynamics.a, "epsilon": dynamics.epsilon}
    if formula := dynamics.map:
        keywords["map"] = formula.text
        keywords["parameters"] = dict(formula.parameters)
        keywords["domain"] = list(formula.domain)
    if dynamics.signed:
        keywords["inhibition"] = dynamics.inhibition
    for name in ("transient", "steps", "alignment", "initial_state"):
        keywords[name] = getattr(dynamics, name)
    return keywords


def describe(dynamics: Dynamics) -> str:
    """In one line: the map, a and ε, and whatever else is not as in the paper."""
    keywords, papers = keywords_of(dynamics), keywords_of(_PAPER)
    parts = [f"G = {keywords.pop('map', LOGISTIC)}"]
    parts += [f"{name} = {value}" for name, value in keywords.pop("parameters", {}).items()]
    for name, value in keywords.items():
        if name in ("a", "epsilon") or value != papers.get(name):
            parts.append(f"{name} = {value}")
    return ", ".join(parts)
