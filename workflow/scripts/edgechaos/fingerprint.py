"""Content hashes of code and settings, which decide what is stale."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).parent.parent
# ruff bans relative imports here, and a test compares this pattern with Python's own parser.
_IMPORT = re.compile(r"^\s*from (edgechaos[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def digest(value: Any) -> str:
    """A short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@cache
def _source(module: str) -> str | None:
    path = _ROOT / (module.replace(".", "/") + ".py")
    return path.read_text(encoding="utf-8") if path.is_file() else None


def dependencies(module: str) -> dict[str, str]:
    """The text of a module and of every module of this package that it imports, at any depth."""
    if _source(module) is None:
        raise ModuleNotFoundError(module)
    found: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in found and (text := _source(name)) is not None:
            found[name] = text
            for parent, names in _IMPORT.findall(text):
                pending += [parent, *(f"{parent}.{each}" for each in re.findall(r"\w+", names))]
    return found


@cache
def code_hash(module: str) -> str:
    """Changes when, and only when, the module or something that it imports is edited."""
    return digest(dependencies(module))
