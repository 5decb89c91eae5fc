"""Reads and layers config files, with errors that name the key, the value and the mend."""

import codecs
import difflib
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, get_args

import yaml
from pydantic import BaseModel, ValidationError

from edgechaos.config.schema import Config, Model
from edgechaos.config.spelling import NOTHING

_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_FILE_KEYS = ("file", "observable", "depends_on")
_MENDS = {
    "greater_than": "write a value above {gt}",
    "greater_than_equal": "write at least {ge}",
    "less_than": "write a value below {lt}",
    "less_than_equal": "that is past the limit; write at most {le}",
    "literal_error": "write {expected}",
    "bool_parsing": "write true or false",
    "too_short": "list at least {min_length}",
    "too_long": "list at most {max_length}",
    "list_type": "write a list, such as [-0.28, 0.39]",
    "model_type": "write keys with values, such as {{key: value}}",
    "value_error": "{error}",
}


class ConfigError(Exception):
    """Tells the author of a config what is wrong with it."""

    def show(self, heading: str = "Error in the config") -> None:
        print(f"{heading}:\n  {self}", file=sys.stderr, flush=True)


class _Loader(yaml.BaseLoader):
    """Leaves every scalar as text, so that the schema decides what `1e6`, `010` or `no` means."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        lines: dict[str, int] = {}
        for key, _ in node.value:
            line = key.start_mark.line + 1
            if str(key.value) in lines:
                raise ConfigError(
                    f"duplicate key {key.value!r} on lines {lines[key.value]} and {line}; keep one"
                )
            lines[str(key.value)] = line
        mapping = super().construct_mapping(node, deep)
        inherited = mapping.pop("<<", {})
        return {**inherited, **mapping}


def _decode(raw: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    if encoding or b"\0" in raw:
        raise ConfigError(f"the encoding is {encoding or 'UTF-16 or UTF-32'}; save it as UTF-8")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise ConfigError(
            f"line {line} is in another encoding, such as Latin-1 or Windows-1252; save it as UTF-8"
        ) from None


def _parse(text: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.YAMLError as error:
        why = " ".join(str(error).split()).replace('in "<unicode string>", ', "at ")
        raise ConfigError(f"not valid YAML (indent with spaces): {why}") from None


def read_file(path: Path) -> dict[str, Any]:
    try:
        content = _parse(_decode(path.read_bytes()))
    except (OSError, ConfigError) as error:
        raise ConfigError(f"{path}: {getattr(error, 'strerror', error)}") from None
    if not isinstance(content, dict):
        raise ConfigError(f"{path}: found no keys; write lines such as `name: mine`")
    return content


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Layer two configs as Snakemake does: mappings merge, and all else is replaced."""
    out = dict(base)
    for key, value in changes.items():
        if isinstance(out.get(key), Mapping) and isinstance(value, Mapping):
            out[key] = merged(out[key], value)
        elif not (isinstance(out.get(key), Mapping) and value in NOTHING):
            out[key] = value
    return out


def read_options(entries: Iterable[str]) -> dict[str, Any]:
    """Read the keys of --config, such as ``model.a=1.7``."""
    content: dict[str, Any] = {}
    for entry in entries:
        key, equals, text = entry.partition("=")
        if not equals:
            raise ConfigError(f"--config {entry}: write key=value, and put targets before --config")
        value = _parse(text)
        for part in reversed(key.strip().split(".")):
            value = {part: value}
        content = merged(content, value)
    return content


def _section(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section, get_args(annotation))), None)


def key_paths(model: type[BaseModel] = Config) -> list[str]:
    """Return every key, such as ``model.a``."""
    paths = []
    for name, field in model.model_fields.items():
        inner = _section(field.annotation)
        paths += [name, *(f"{name}.{path}" for path in (key_paths(inner) if inner else []))]
    return paths


def _suggestion(location: tuple[int | str, ...]) -> str:
    *parents, key = (part for part in location if isinstance(part, str))
    paths = [path.split(".") for path in key_paths()]
    here = {path[-1].lower(): path[-1] for path in paths if path[:-1] == parents}
    anywhere = {path[-1].lower(): ".".join(path) for path in reversed(paths)}
    if not parents and key.lower() in ("n", "k"):
        return "write sizes: [{k: 2, N: 10}], or as an option --config 'sizes=[{k: 2, N: 10}]'"
    if key.lower() in anywhere and key.lower() not in here:
        return f"did you mean {anywhere[key.lower()]}?"
    near = difflib.get_close_matches(key.lower(), here, 1, 0.55)
    return f"did you mean {here[near[0]]}?" if near else f"choose from {', '.join(here.values())}"


def _explain(fault: Any) -> str:
    key = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in fault["loc"]).lstrip(".")
    value = str(fault["input"]).replace("'", "")[:120] or "(empty)"
    if fault["type"] == "missing":
        return f"{key} is missing; add it"
    if fault["type"] == "extra_forbidden":
        return f"{key} = {value}: unknown key; {_suggestion(fault['loc'])}"
    template = _MENDS.get(fault["type"])
    mend = template.format(**fault.get("ctx", {})) if template else fault["msg"]
    whole = fault["type"] == "value_error" and key == "model"  # the mend shows the formula
    return f"{key}: {mend}" if whole else f"{key} = {value}: {mend}" if key else mend


def validate(content: Mapping[str, Any]) -> Config:
    try:
        return Config.model_validate(content)
    except ValidationError as error:
        raise ConfigError("\n  ".join(map(_explain, error.errors()[:10]))) from None


def _beside(content: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Look for each file that a config names beside it, and then in the working directory."""

    def found(entry: Any) -> Any:
        if isinstance(entry, list):
            return list(map(found, entry))
        if isinstance(entry, dict):
            return {key: found(x) if key in _FILE_KEYS else x for key, x in entry.items()}
        if not isinstance(entry, str) or entry in NOTHING:
            return entry
        file = re.sub(r"(?<=\.py):\w+$", "", entry)
        return str(folder / entry) if (folder / file).exists() else entry

    return content | {key: found(content[key]) for key in ("wirings", "rare") if key in content}


def _forget_the_papers_a(base: dict[str, Any], layers: list[Mapping[str, Any]]) -> None:
    """Drop the paper's `a` from the base if a later layer gives another map."""
    models = [layer["model"] for layer in layers if isinstance(layer.get("model"), Mapping)]
    if any("map" in model for model in models) and isinstance(base.get("model"), dict):
        default = Model().a
        if base["model"].get("a") == str(default):
            del base["model"]["a"]


def load(paths: Iterable[Path], overrides: Mapping[str, Any] | None = None) -> Config:
    """Load a config. Later files win over earlier ones, and ``overrides`` over all."""
    files = [_beside(read_file(Path(path)), Path(path).parent) for path in paths]
    content, *later = files or [{}]
    layers = [*later, overrides or {}]
    _forget_the_papers_a(content, layers)
    for layer in layers:
        content = merged(content, layer)
    return validate(content)
