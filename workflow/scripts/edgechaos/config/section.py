"""A group of config keys."""

from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from edgechaos.config.spelling import NOTHING


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _empty(cls, value: Any) -> Any:
        return {} if value in NOTHING else value
