"""Accepts values as people write them: 1e6, 1_000_000, 10 for [10], n - 1."""

import math
import re
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

ALL_TO_ALL = "N-1"
SEED = 1205
NOTHING = (None, "", "~", "null")


class Section(BaseModel):
    """A section is a group of keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _empty(cls, value: Any) -> Any:
        return {} if value in NOTHING else value


def _decimal(value: Any) -> Decimal:
    try:
        number = Decimal(str(value).strip().replace("−", "-"))
    except InvalidOperation:
        raise ValueError("write a number, such as 12, 0.5, 1e6 or 1_000_000") from None
    if not number.is_finite() or not math.isfinite(number):
        raise ValueError("write a finite number")
    return number


def _whole(value: Any) -> int:
    number = _decimal(value)
    if number != number.to_integral_value():
        raise ValueError("write a whole number")
    return int(number)


def _real(value: Any) -> float:
    number = float(_decimal(value))
    return 0.0 if number == 0 else number  # −0 would name another folder


def _degree(value: Any) -> int | str:
    if re.fullmatch(r"\s*n\s*[-−–]\s*1\s*", str(value), re.IGNORECASE):
        return ALL_TO_ALL
    try:
        if (k := _whole(value)) >= 1:
            return k
    except ValueError:
        pass
    raise ValueError("write one whole number from 1 up, or N-1")


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value in NOTHING else [value]


def _folder(value: Any) -> str:
    if isinstance(value, str | int | float) and re.fullmatch(r"\w[\w.+-]{0,63}", str(value)):
        return str(value)
    raise ValueError(
        "it names one folder inside results/, so write up to 64 letters, digits and _ . + -, "
        "starting with a letter or digit"
    )


def _coupling(value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError("orbits can escape; write a value from 0 up to 1")
    return value


Listed = BeforeValidator(_listed)
Unset = BeforeValidator(lambda value: None if value in NOTHING else value)
Whole = Annotated[int, BeforeValidator(_whole)]
Real = Annotated[float, BeforeValidator(_real)]
Count = Annotated[Whole, Field(ge=1, le=10**15)]
Seed = Annotated[Whole, Field(ge=0, lt=2**128)]
Share = Annotated[Real, Field(gt=0, lt=1)]
Chance = Annotated[Real, Field(ge=0, le=1)]
Degree = Annotated[int | str, BeforeValidator(_degree)]
Folder = Annotated[str, BeforeValidator(_folder)]
Coupling = Annotated[Real, AfterValidator(_coupling)]
