"""What any question about a user's network takes: a model, and how to read the file.

A command's flags and its Python function's keywords have the same names, and the same check.
"""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import field_validator

from edgechaos.api.keywords import checked, whole
from edgechaos.config.model import MODELS, Model
from edgechaos.config.spelling import SEED, Section, Seed
from edgechaos.config.wiring_file import FORMATS, Reading
from edgechaos.threads import Pool, all_cores


class _Running(Section):
    seed: Seed = SEED
    cores: Any = None

    @field_validator("cores")
    @classmethod
    def _whole(cls, cores: Any) -> int:
        try:
            return whole("cores", cores, 1)
        except ValueError:
            raise ValueError("write a whole number from 1 up") from None


class Options(Reading, Model, _Running):
    """A question adds its own keys in a subclass."""

    model: str | None = None
    fix: Any = None
    changed: tuple[str, ...] = ()  # the keys of the map that were given

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """A keyword of None is not given. Raises a ValueError that names any fault."""
        given = {key: value for key, value in keywords.items() if value is not None}
        if "domain" in given:
            given["domain"] = list(given["domain"])
        model = given.get("model", "genes")
        if not isinstance(model, str) or model not in (*MODELS, "rules"):
            raise ValueError(f"model = {model}: write one of {', '.join(MODELS)}, rules")
        given["changed"] = [key for key in Model.model_fields if given.get(key, {}) != {}]
        return checked(cls, MODELS.get(model, {}) | given)

    @property
    def pool(self) -> Pool:
        return Pool(self.cores or all_cores(), show_progress=None)


def add_file_flags(parser: argparse.ArgumentParser, command: str) -> None:
    parser.add_argument("file", type=Path, nargs="+", help="a network file, several, or a folder")
    parser.add_argument(
        "--out", type=Path, metavar="FOLDER", help=f"by default results/{command}/<the file's name>"
    )
    parser.add_argument("--cores", type=int, help="by default, all")
    parser.add_argument("--seed")


def add_model_flags(parser: argparse.ArgumentParser, usual: str) -> None:
    model = parser.add_argument_group("the model, of which the further options change single keys")
    model.add_argument(
        "--model",
        choices=["rules", *MODELS],
        help="rules are the file's own; genes is tanh(a*x) with a = 3, epsilon = 1 and signs; "
        f"paper is 1 - a*x**2 with a = 1.8, epsilon = 0.1 and no signs (default: {usual})",
    )
    model.add_argument(
        "--fix",
        action="append",
        metavar="GENE=0|1",
        help="hold a gene off (a knockout) or on (overexpression); may be repeated",
    )
    model.add_argument("--map", metavar="FORMULA", help="G as a formula in x and a")
    model.add_argument("--a")
    model.add_argument("--epsilon", help="the strength of the coupling, from 0 to 1")
    model.add_argument("--inhibition", help="the chance that a link of unknown sign inhibits")
    model.add_argument("--domain", nargs=2, metavar=("LOW", "HIGH"))
    model.add_argument("--parameters", nargs="+", metavar="NAME=VALUE", help="of the formula")


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    reading = parser.add_argument_group("reading the file")
    reading.add_argument("--format", choices=FORMATS)
    reading.add_argument("--columns", help="source,target[,weight[,sign]], by name or number")
    reading.add_argument("--undirected", action=argparse.BooleanOptionalAction)
    reading.add_argument("--transpose", action="store_true", help="reverse every link")
    reading.add_argument("--ignore-case", "--ignore_case", action="store_true", help="of names")
    reading.add_argument("--min-weight", "--min_weight", help="leave out the weaker links")
    reading.add_argument(
        "--no-input", "--no_input", choices=("alone", "drop"), help="for nodes with no input"
    )


def keywords_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags, as the Python function would get them."""
    parameters = {}
    for entry in arguments.parameters or ():
        name, equals, value = entry.partition("=")
        if not equals:
            raise ValueError(f"--parameters {entry}: write name=value")
        parameters[name] = value
    return {**vars(arguments), "parameters": parameters}
