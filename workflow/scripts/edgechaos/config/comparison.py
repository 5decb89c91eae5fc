"""The section `comparison`: how wirings are ranked among their rewirings."""

from typing import Annotated, Literal

from pydantic import Field

from edgechaos.config.section import Section
from edgechaos.config.spelling import Unset, Whole


class ComparisonKeys(Section):
    keep: Literal["degrees", "in_degrees"] = "degrees"
    rewirings: Annotated[Whole, Field(ge=199, le=9999)] = 199
    draws: Annotated[Annotated[Whole, Field(ge=16, le=100_000)] | None, Unset] = None
    multicanonical: Annotated[bool | None, Unset] = None  # or else where it is affordable
