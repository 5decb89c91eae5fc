"""The keys of `rare`, each entry of which asks for the tail of one observable."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

import yaml
from pydantic import AfterValidator, Field, model_validator

from edgechaos.config.spelling import Folder, Listed, Real, Section, Unset

BUILT_IN = ("lambda", "gamma")
FROM_PYTHON = "a function"  # stands for one that `edgechaos.sample` was given


def _typed(value: Any) -> Any:
    """Give a function's argument its type. A config file leaves every value as text."""
    if isinstance(value, dict):
        return {key: _typed(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_typed(each) for each in value]
    if not isinstance(value, str):
        return value
    if re.fullmatch(r"[+-]?\d[\d_]*", value):
        return int(value)
    if re.fullmatch(r"[+-]?(\d[\d_]*\.?\d*|\.\d+)(e[+-]?\d+)?", value, re.IGNORECASE):
        return float(value)
    return yaml.safe_load(value) if value.lower() in ("true", "false", "null") else value


def _require_file(name: str) -> Path:
    path = Path(name).expanduser()
    if not path.is_file():
        raise ValueError(f"there is no file {name} in {Path.cwd()}")
    return path


class Asked(Section):
    """An observable, and the threshold of its tail."""

    name: Folder
    observable: str
    below: Annotated[Real | None, Unset] = None
    above: Annotated[Real | None, Unset] = None
    vectorise: bool = False
    arguments: Annotated[dict[str, Any], AfterValidator(_typed)] = {}
    depends_on: Annotated[list[str], Listed] = []
    max_error: Annotated[Real, Field(gt=0)] = 0.3

    @model_validator(mode="after")
    def _is_a_tail(self) -> Self:
        if (self.below is None) == (self.above is None):
            raise ValueError("a tail needs one threshold; give either below or above")
        if self.observable in BUILT_IN:
            if unused := [x for x in ("vectorise", "arguments", "depends_on") if getattr(self, x)]:
                raise ValueError(f"{unused[0]} is for a function of your own; leave it out")
        elif self.observable != FROM_PYTHON:
            self._check_function()
        return self

    def _check_function(self) -> None:
        file, _, function = self.observable.rpartition(":")
        if not file.endswith(".py") or not function.isidentifier():
            raise ValueError(
                f"there is no observable {self.observable!r}; write lambda, gamma or "
                "file.py:function"
            )
        try:
            code = compile(_require_file(file).read_bytes(), file, "exec")
        except SyntaxError as error:
            raise ValueError(f"{file}, line {error.lineno}: {error.msg}") from None
        if function not in code.co_names:
            raise ValueError(f"{file} does not define {function}")
        for name in self.depends_on:
            _require_file(name)

    @property
    def files(self) -> list[str]:
        """These are the function's own file, and then the others that it depends on."""
        file = self.observable.rpartition(":")[0]
        return [file, *self.depends_on] if file else []
