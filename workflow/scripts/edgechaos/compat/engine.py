"""Lets a user's stage import from `edgechaos.engine`, which is now `edgechaos.pipeline`."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_FORMER, _PRESENT = "edgechaos.engine", "edgechaos.pipeline"


class FormerName(MetaPathFinder, Loader):
    """Answers an import by the former name with the very module that has the present one."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if f"{name}.".startswith(f"{_FORMER}.") else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(module.__name__.replace(_FORMER, _PRESENT))
