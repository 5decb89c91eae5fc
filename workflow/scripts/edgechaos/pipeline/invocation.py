"""Finds out how Snakemake was started, from its command line and its profiles.

A Snakefile is told neither which config files were given nor which resources a profile sets. Both
are in formats that Snakemake documents, so they are read here a second time.
"""

import argparse
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from edgechaos.config.load import merged

_PROFILE_FILES = ("config.v9+.yaml", "config.v8+.yaml", "config.yaml", "profile.yaml")


def _parser() -> argparse.ArgumentParser:
    """Return the few options that matter here. One that is not given is left out."""
    parser = argparse.ArgumentParser(
        add_help=False, allow_abbrev=False, argument_default=argparse.SUPPRESS
    )
    parser.add_argument("--configfile", "--configfiles", nargs="+")
    parser.add_argument("--default-resources", "--default-res", nargs="*")
    parser.add_argument("--profile", action="append")
    parser.add_argument("--workflow-profile")
    parser.add_argument("--executor", "-e")
    parser.add_argument("--cores", "-c", nargs="?")
    parser.add_argument("--report", nargs="?", const="report.html")
    return parser


def _as_typed(name: str) -> Path:
    """Find a path from where it was typed, since under --directory Snakemake has left there."""
    path = Path(name).expanduser()
    return path if path.exists() else Path(os.environ.get("PWD", ""), path)


def _profile(name: str) -> dict[str, Any]:
    own = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    for place in (_as_typed(name), own / "snakemake" / name, Path("/etc/xdg/snakemake", name)):
        for path in filter(Path.is_file, [place, *(place / each for each in _PROFILE_FILES)]):
            content = yaml.safe_load(path.read_bytes()) or {}
            return {key.replace("-", "_"): value for key, value in content.items()}
    return {}


def _listed(value: Any) -> list[Any]:
    return [value] if isinstance(value, str) else list(value or ())


def _differing(config: Mapping[str, Any], known: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if isinstance(value, Mapping) and isinstance(known.get(key), Mapping):
            if inner := dict(_differing(value, known[key])):
                yield key, inner
        elif key not in known or value != known[key]:
            yield key, value


class Invocation:
    """Holds the options, of which the command line wins, and then the workflow's profile."""

    def __init__(self, arguments: Sequence[str]) -> None:
        given = vars(_parser().parse_known_args(arguments)[0])
        names = given.get("profile") or _listed(os.environ.get("SNAKEMAKE_PROFILE"))
        self._options: dict[str, Any] = {}
        for name in [*names, given.get("workflow_profile", "profiles/default")]:
            self._options |= _profile(name)
        self._options |= given

    @property
    def submits_to_slurm(self) -> bool:
        return self._options.get("executor") == "slurm"

    @property
    def makes_a_report(self) -> bool:
        return "report" in self._options

    @property
    def cores(self) -> int | None:
        cores = str(self._options.get("cores"))
        return int(cores) if cores.isdigit() else None

    @property
    def default_resources(self) -> dict[str, str]:
        """These are the resources as they were written, with any quotes."""
        given = self._options.get("default_resources")
        if isinstance(given, Mapping):
            return {name: str(value) for name, value in given.items()}
        return dict(entry.partition("=")[::2] for entry in _listed(given))

    def config_layers(self, config: Mapping[str, Any]) -> tuple[list[Path], dict[str, Any]]:
        """Return the files behind Snakemake's ``config``, and the keys that come from elsewhere.

        The files are worth reading again. Snakemake's own reading hides duplicate keys, and
        forgets the folder beside which a wiring's file is looked for.
        """
        files = [_as_typed(name) for name in _listed(self._options.get("configfile"))]
        files = [path for path in files if path.is_file()]
        known: dict[str, Any] = {}
        for path in files:
            known = merged(known, yaml.safe_load(path.read_bytes()) or {})
        return files, dict(_differing(config, known))
