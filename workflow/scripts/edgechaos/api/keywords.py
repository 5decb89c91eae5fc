"""The keywords of the Python functions, checked as the config's keys are, and their warnings."""

import inspect
import numbers
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from edgechaos.config.load import _explain
from edgechaos.config.model import Model, Orbit
from edgechaos.config.spelling import Section
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.formula.tree import tidy, uses_a

Keys = TypeVar("Keys", bound=Section)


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


def checked(
    section: type[Keys], keywords: Mapping[str, Any], tolerated: list[str] | None = None
) -> Keys:
    """Those of the keywords that are the section's. Raises a ValueError that names any fault.

    With a list, values that only a run cannot take are let through, and it is told why.
    """
    own = {key: value for key, value in keywords.items() if key in section.model_fields}
    try:
        return section.model_validate(own, context=tolerated)
    except ValidationError as error:
        # A fault of no single key is in the formula.
        faults = ({**fault, "loc": fault["loc"] or ("model",)} for fault in error.errors())
        raise ValueError("\n  ".join(map(_explain, faults)).replace("model.map", "map")) from None


def _plain(value: Any) -> Any:
    """With Python's own numbers. The config reads one as text, which would round a float32."""
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, str):
        return value
    if isinstance(value, Iterable) and getattr(value, "ndim", None) != 0:
        return [_plain(each) for each in value]
    with suppress(TypeError):
        number = float(value)
        return int(number) if number.is_integer() else number
    return value


@lru_cache(typed=True)  # the check takes longer than the λ of a small network
def _dynamics_and_surprises(**keywords: Any) -> tuple[Dynamics, list[str]]:
    if not isinstance(keywords.get("initial_state", ""), str):
        raise ValueError("initial_state must be a name; pass a state of your own as x0")
    if keywords.get("map") is not None and not tidy(keywords["map"]):  # refuses a Python function
        raise ValueError("the map is empty; write a formula in x, or leave it out")
    keywords["parameters"] = keywords.get("parameters") or None
    given = {key: _plain(value) for key, value in keywords.items() if value is not None}
    surprises: list[str] = []
    model = checked(Model, given, surprises)
    dynamics = model.dynamics(checked(Orbit, given, surprises))
    if formula := dynamics.map:
        if "a" not in given and uses_a(formula.text, model.parameters):
            surprises.append(
                f"{formula.text} uses a, which was not given, so it is the paper's {model.a:g}; "
                "pass a"
            )
        if leaves_its_domain := formula.try_out(model.a):
            surprises.append(leaves_its_domain)
    return dynamics, surprises


def dynamics_of(**keywords: Any) -> Dynamics:
    """From the keywords that ``lyapunov`` documents, with a warning of what may surprise."""
    try:
        dynamics, surprises = _dynamics_and_surprises(**keywords)
    except TypeError:  # a dict or a list cannot be a key of the cache
        dynamics, surprises = _dynamics_and_surprises.__wrapped__(**keywords)
    for surprise in surprises:
        warn(surprise)
    return dynamics
