"""Hashes code and settings, in order to decide what is stale.

A stage's numbers are known by its declared revision. released.json holds the released state of each
module, so that what a user edits after that counts too.
"""

import ast
import hashlib
import json
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from edgechaos.compat.records import first_code_hashes

PACKAGE = Path(__file__).parent
RELEASED = PACKAGE / "released.json"
# ruff bans relative imports here, and a test compares this pattern with Python's own parser.
_IMPORT = re.compile(r"^\s*from (edgechaos[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# These reach a job only through its settings, as tests/test_structure.py makes sure.
_IGNORED = re.compile(r"edgechaos($|\.config|\.pipeline\.(cases|files|cost)|\.fingerprint)")


def digest(value: Any) -> str:
    """Return a short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def is_hashed(module: str) -> bool:
    return not _IGNORED.match(module)


@cache
def _source(module: str) -> str | None:
    stem = PACKAGE.parent / module.replace(".", "/")
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else None


@cache
def _imports(text: str) -> list[str]:
    """Return all that a module imports from this package. Only some of those names are modules."""
    found = []
    for parent, names in _IMPORT.findall(text):
        found += [parent, *(f"{parent}.{each}" for each in re.findall(r"\w+", names))]
    return found


def sources(modules: Iterable[str]) -> dict[str, str]:
    """Return the text of these modules, and of all in this package that they import, in turn."""
    found, pending = {}, list(modules)
    while pending:
        name = pending.pop()
        if name not in found and is_hashed(name) and (text := _source(name)) is not None:
            found[name] = text
            pending += _imports(text)
    return found


def _meaning(node: Any) -> Any:
    """Return a syntax tree without docstrings, nor the empty parts that differ between Pythons."""
    if isinstance(node, list):
        docstrings = [n for n in node if type(n) is ast.Expr and type(n.value) is ast.Constant]
        return [_meaning(each) for each in node if each not in docstrings]
    if isinstance(node, ast.JoinedStr):
        return _meaning([part for part in node.values if getattr(part, "value", None) != ""])
    if isinstance(node, ast.AST):
        fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
        return [type(node).__name__, {name: _meaning(value) for name, value in fields}]
    return repr(node)


@cache
def syntax_hash(text: str) -> str:
    """Hash code without regard to its comments, docstrings and formatting."""
    return digest(_meaning(ast.parse(text)))


@cache
def _released() -> dict[str, str]:
    return dict(json.loads(RELEASED.read_bytes())["modules"])


def edits(modules: Iterable[str]) -> dict[str, str]:
    """Return the hash of each module behind these whose code is not as it was released."""
    found = {}
    for name, text in sources(modules).items():
        known = _released().get(name, "").split()
        # The text's hash comes first because it is far quicker.
        if digest(text) not in known and syntax_hash(text) not in known:
            found[name] = syntax_hash(text)
    return found


def code_hash(stage: str, revision: int, edited: dict[str, str]) -> str:
    """Return the hash that a stage's records hold of its code."""
    if revision == 1 and not edited and stage in first_code_hashes():
        return first_code_hashes()[stage]
    return digest([stage, revision, edited])
