"""`edgechaos compare`: its options, and what it prints."""

import argparse
import sys
from pathlib import Path

from edgechaos.comparison import wording
from edgechaos.comparison.request import MODELS, Request, prepare_folder
from edgechaos.config.wiring_file import FORMATS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a network file")
    parser.add_argument(
        "--out", type=Path, metavar="FOLDER", help="by default results/compare/<the file's name>"
    )
    parser.add_argument("--cores", type=int, help="by default, all")
    parser.add_argument("--seed")

    test = parser.add_argument_group("the comparison")
    test.add_argument(
        "--keep",
        choices=("degrees", "in_degrees"),
        type=lambda text: text.replace("-", "_"),
        help="what a rewiring keeps of each node (default: both its degrees)",
    )
    test.add_argument("--rewirings", metavar="COUNT", help="199 or more")
    test.add_argument("--draws", metavar="COUNT", help="for each wiring (default: by its size)")

    model = parser.add_argument_group("the model, of which the further options change single keys")
    model.add_argument(
        "--model",
        choices=MODELS,
        help="genes (the default) is tanh(a*x) with a = 3, epsilon = 1 and signs; "
        "paper is 1 - a*x**2 with a = 1.8, epsilon = 0.1 and no signs",
    )
    model.add_argument("--map", metavar="FORMULA", help="G as a formula in x and a")
    model.add_argument("--a")
    model.add_argument("--epsilon", help="the strength of the coupling, from 0 to 1")
    model.add_argument("--inhibition", help="the chance that a link of unknown sign inhibits")
    model.add_argument("--domain", nargs=2, metavar=("LOW", "HIGH"))
    model.add_argument("--parameters", nargs="+", metavar="NAME=VALUE", help="of the formula")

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


def _parameters(entries: list[str] | None) -> dict[str, str]:
    parameters = {}
    for entry in entries or ():
        name, equals, value = entry.partition("=")
        if not equals:
            raise ValueError(f"--parameters {entry}: write name=value")
        parameters[name] = value
    return parameters


def run(arguments: argparse.Namespace) -> None:
    options = {key: value for key, value in vars(arguments).items() if key != "file"}
    try:
        options["parameters"] = _parameters(arguments.parameters)
        request = Request.of(arguments.file, options)
        folder = arguments.out or Path("results", "compare", request.name)
        prepare_folder(folder)
    except ValueError as error:
        print(f"edgechaos compare: {error}", file=sys.stderr)
        sys.exit(2)
    print(*request.preamble(), sep="\n", flush=True)
    minutes = request.question.seconds / request.cores / 60
    if minutes > 2:
        print(f"This may take {minutes:.0f} minutes.", flush=True)

    tables = request.answer()
    print("", *(f"  {answer}." for answer in tables.wirings.answer), "", sep="\n")
    remarks = wording.remarks(tables.wirings, tables.links, request.question.dynamics)
    for line in (*tables.cautions, *remarks):
        print(line, flush=True)
    request.save(tables, folder)
    print(f"Figure: {folder / 'figures/wirings.png'}\nTables: {folder / 'tables'}/")
