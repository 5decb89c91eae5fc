"""Finds out how Snakemake was started, from its command line and its profiles.

A Snakefile is told neither which config files were given nor which resources a profile sets. Both
are in formats that Snakemake documents, so they are read here a second time.
"""

import argparse
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from edgechaos.config.load import merged

_PROFILE_FILE = re.compile(r"(?:config|profile)(?:\.v(\d)\+)?\.yaml")
_SWITCHES = re.compile(r"-([npkfFt]+)(.*)")  # short ones, which may be run together, as in -npc4


def _parser() -> argparse.ArgumentParser:
    """Return a parser of the few options that matter here. One that is not given is left out."""
    parser = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    parser.add_argument("--configfile", "--configfiles", nargs="+")
    parser.add_argument("--config", nargs="*")  # or it would be taken for short for the above
    parser.add_argument("--default-resources", "--default-res", nargs="*")
    parser.add_argument("--rerun-triggers", nargs="+")
    parser.add_argument("--profile", action="append")
    parser.add_argument("--executor", "-e")
    parser.add_argument("--cores", "-c", nargs="?")
    parser.add_argument("--report", nargs="?", const="report.html")
    parser.add_argument("--dry-run", "--dryrun", "-n", action="store_true")
    parser.add_argument("--latency-wait", "--output-wait", "-w")
    parser.add_argument("--workflow-profile")
    for name in ("qos", "reservation", "init-seconds-before-status-checks"):
        parser.add_argument(f"--slurm-{name}")
    return parser


def _apart(arguments: Iterable[str]) -> Iterator[str]:
    for argument in arguments:
        if together := _SWITCHES.fullmatch(argument):
            yield from (f"-{letters}" for letters in (*together[1], together[2]) if letters)
        else:
            yield argument


def _as_typed(name: str | Path) -> Path:
    """Find a path from where it was typed, since under --directory Snakemake has left there."""
    path = Path(name).expanduser()
    return path if path.exists() else Path(os.environ.get("PWD", ""), path)


def _profile_file(places: Iterable[Path]) -> Path | None:
    for place in places:
        if place.is_file():
            return place
        names = filter(None, (_PROFILE_FILE.fullmatch(path.name) for path in place.glob("*")))
        if newest := max(names, key=lambda name: name[1] or "", default=None):
            return place / newest[0]
    return None


def _profile(name: str, *other_places: Path) -> dict[str, Any]:
    """Read the first profile that is found. Its values stay text, so that 2024_123 is no number."""
    own = os.environ.get("XDG_CONFIG_HOME") or "~/.config"
    site = (os.environ.get("XDG_CONFIG_DIRS") or "/etc/xdg").split(os.pathsep)[0]
    shared = (Path(folder, "snakemake", name).expanduser() for folder in (own, site))
    if not (path := _profile_file([_as_typed(name), *other_places, *shared])):
        return {}
    text = path.read_text(encoding="utf-8")
    if "__use_yte__" in text:
        import yte  # Snakemake's engine for templates, which comes with it

        text = yaml.safe_dump(yte.process_yaml(text, require_use_yte=True))
    content = yaml.load(text, yaml.BaseLoader) or {}
    return {key.replace("-", "_"): value for key, value in content.items()}


def _listed(value: Any) -> list[Any]:
    return [value] if value and isinstance(value, str) else list(value or ())


def _differing(config: Mapping[str, Any], known: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if isinstance(value, Mapping) and isinstance(known.get(key), Mapping):
            if inner := dict(_differing(value, known[key])):
                yield key, inner
        elif key not in known or value != known[key]:
            yield key, value


class Invocation:
    """Holds the options, of which the command line wins, and then the workflow's profile.

    ``home`` is the folder of the main Snakefile.
    """

    def __init__(self, arguments: Sequence[str], home: Path = Path()) -> None:
        given = vars(_parser().parse_known_args(list(_apart(arguments)))[0])
        self.options: dict[str, Any] = {}
        for name in given.get("profile") or _listed(os.environ.get("SNAKEMAKE_PROFILE")):
            self.options |= _profile(name)
        if (name := given.get("workflow_profile", "default")) != "none":
            self.options |= _profile(name, _as_typed(f"profiles/{name}"), home / "profiles" / name)
        self.options |= given

    @property
    def submits_to_slurm(self) -> bool:
        return self.options.get("executor") == "slurm"

    @property
    def makes_a_report(self) -> bool:
        return "report" in self.options

    @property
    def is_dry_run(self) -> bool:
        return str(self.options.get("dry_run")).lower() == "true"

    @property
    def follows_params(self) -> bool:
        """Tell whether Snakemake itself reruns a job whose params have changed."""
        return "params" in _listed(self.options.get("rerun_triggers", "params"))

    def number(self, option: str) -> int | None:
        text = str(self.options.get(option))
        return int(text) if text.isdigit() else None

    @property
    def default_resources(self) -> dict[str, str]:
        """These are the resources as they were written, with any quotes."""
        given = self.options.get("default_resources")
        if isinstance(given, Mapping):
            return dict(given)
        return dict(entry.partition("=")[::2] for entry in _listed(given))

    def config_layers(self, config: Mapping[str, Any]) -> tuple[list[Path], dict[str, Any]]:
        """Return the files behind Snakemake's ``config``, and the keys that come from elsewhere.

        The files are worth reading again. Snakemake's own reading hides duplicate keys, and
        forgets the folder beside which a wiring's file is looked for.
        """
        files = [_as_typed(name) for name in _listed(self.options.get("configfile"))]
        files = [path for path in files if path.is_file()]
        known: dict[str, Any] = {}
        for path in files:
            known = merged(known, yaml.safe_load(path.read_bytes()) or {})
        return files, dict(_differing(config, known))
