"""The flags of the commands. Each is the Python function's keyword of the same name."""

import argparse
from pathlib import Path
from typing import Any, get_args

from edgechaos.config.model import MODELS
from edgechaos.config.wiring_file import FORMATS, Keep

# The choices that enter a default folder's name, so that their results lie side by side
_IN_NAME = {
    "describe": ("genes", "paper", "threshold", "async"),
    "screen": ("threshold", "async", "pairs"),
    "compare": ("rules", "keep_wiring", "keep_teams"),
}


def add_describe(parser: argparse.ArgumentParser) -> None:
    _add_file_flags(parser, "describe")
    own = parser.add_argument_group("the description")
    own.add_argument("--starts", metavar="COUNT", help="random ones (default: by the size)")
    _add_experiment_flags(parser)
    _add_model_flags(parser, ["rules", "threshold"], "rules if it has any, and else genes")
    _add_reading_flags(parser)


def add_screen(parser: argparse.ArgumentParser) -> None:
    _add_file_flags(parser, "screen")
    own = parser.add_argument_group("the screen")
    own.add_argument("--pairs", action="store_true", help="also hold each two genes")
    own.add_argument("--runs", metavar="COUNT", help="of each mutant (default: 10000)")
    own.add_argument("--steps", metavar="COUNT", help="of each run (default: 100)")
    own.add_argument("--model", choices=("rules", "threshold"), help="by default, its own rules")
    _add_experiment_flags(parser)
    _add_reading_flags(parser, of_maps=False)


def add_compare(parser: argparse.ArgumentParser) -> None:
    _add_file_flags(parser, "compare")
    own = parser.add_argument_group("the comparison")
    own.add_argument(
        "--keep",
        choices=get_args(Keep),
        type=lambda text: text.replace("-", "_"),
        help="what the nulls keep (default: degrees, and then more, to explain a verdict)",
    )
    own.add_argument("--rewirings", metavar="COUNT", help="199 or more")
    own.add_argument("--draws", metavar="COUNT", help="for each wiring (default: by its size)")
    own.add_argument(
        "--rarity",
        nargs="?",
        const=True,
        metavar="QUANTITY,...",
        help="find how rare the network is (default: in each quantity that is beyond its nulls)",
    )
    own.add_argument("--rarity-minutes", metavar="MINUTES", help="of a core, for each (default: 3)")
    _add_model_flags(parser, ["rules"], "genes")
    _add_reading_flags(parser)


def _add_file_flags(parser: argparse.ArgumentParser, command: str) -> None:
    parser.add_argument("file", type=Path, nargs="+", help="a network file, several, or a folder")
    parser.add_argument(
        "--out", type=Path, metavar="FOLDER", help=f"by default results/{command}/<the file's name>"
    )
    parser.add_argument("--cores", type=int, help="by default, all")
    parser.add_argument("--seed")
    parser.add_argument("--csv", action="store_true", help="also write the tables as CSV")


def _add_experiment_flags(parser: argparse.ArgumentParser) -> None:
    own = parser.add_argument_group("the experiment, whose conditions hold for the control too")
    values: dict[str, Any] = {"action": "append", "metavar": "NODE=0|1,..."}
    own.add_argument("--inputs", help="hold these nodes", **values)
    own.add_argument("--initial", help="the first values of these nodes", **values)
    own.add_argument(
        "--others", choices=("random", "off", "on"), help="those of the rest (default: random)"
    )
    own.add_argument("--readout", action="append", metavar="NODE,...", help="the nodes to report")
    own.add_argument(
        "--update",
        choices=("sync", "async"),
        help="of rules: all at once (the default), or one at a time",
    )


def _add_model_flags(parser: argparse.ArgumentParser, boolean: list[str], usual: str) -> None:
    model = parser.add_argument_group("the model, of which the further options change single keys")
    model.add_argument(
        "--model",
        choices=[*boolean, *MODELS],
        help="rules are the file's own; genes is tanh(a*x) with a = 3, epsilon = 1 and signs; "
        f"paper is 1 - a*x**2 with a = 1.8, epsilon = 0.1 and no signs (default: {usual})",
    )
    model.add_argument(
        "--fix",
        action="append",
        metavar="GENE=0|1,...",
        help="hold a gene off (a knockout) or on (overexpression)",
    )
    model.add_argument("--map", metavar="FORMULA", help="G as a formula in x and a")
    model.add_argument("--a")
    model.add_argument("--epsilon", help="the strength of the coupling, from 0 to 1")
    model.add_argument("--inhibition", help="the chance that a link of unknown sign inhibits")
    model.add_argument("--domain", nargs=2, metavar=("LOW", "HIGH"))
    model.add_argument("--parameters", nargs="+", metavar="NAME=VALUE", help="of the formula")


def _add_reading_flags(parser: argparse.ArgumentParser, of_maps: bool = True) -> None:
    reading = parser.add_argument_group("reading the file")
    reading.add_argument("--format", choices=FORMATS)
    reading.add_argument("--columns", help="source,target[,weight[,sign]], by name or number")
    reading.add_argument("--undirected", action=argparse.BooleanOptionalAction)
    reading.add_argument("--transpose", action="store_true", help="reverse every link")
    reading.add_argument("--ignore-case", "--ignore_case", action="store_true", help="of names")
    reading.add_argument("--min-weight", "--min_weight", help="leave out the weaker links")
    if of_maps:
        reading.add_argument(
            "--no-input", "--no_input", choices=("alone", "drop"), help="for nodes with no input"
        )


def keywords_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the flags that were given, as keywords of the Python function."""
    parameters = {}
    for entry in vars(arguments).get("parameters") or ():
        name, equals, value = entry.partition("=")
        if not equals:
            raise ValueError(f"--parameters {entry}: write name=value")
        parameters[name] = value
    flags = vars(arguments) | {"parameters": parameters or None}
    return {k: v for k, v in flags.items() if v is not None and k not in ("command", "file", "out")}


def variation(arguments: argparse.Namespace) -> list[str]:
    """Return the words that these flags add to the name of the default folder."""
    flags = vars(arguments)
    words = [flags["model"], flags.get("update"), f"keep_{flags.get('keep')}"]
    words += ["pairs"] if flags.get("pairs") else []
    return [word for word in words if word in _IN_NAME[arguments.command]]
