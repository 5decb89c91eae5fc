"""The `edgechaos` command: runs the workflow, or asks about a network of your own."""

import argparse
import io
import shutil
import sys
from pathlib import Path

from edgechaos import __version__
from edgechaos.commands import flags, terminal
from edgechaos.config.load import ConfigError, read_options
from edgechaos.config.schema import STUDIES
from edgechaos.pipeline import estimate, launch
from edgechaos.pipeline.plan import HOME, Plan


def init(folder: Path) -> None:
    for part in ("config", "profiles"):
        for source in sorted((HOME / part).rglob("*.*")):
            target = folder / source.relative_to(HOME)
            if target.exists():
                print(f"kept {target}")
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
                print(f"wrote {target}")
    print(f"Next: cd {folder} && edgechaos run --configfile config/quick.yaml --cores 2")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # an ASCII terminal has no λ, and no accents
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser("edgechaos", description=__doc__)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("init", help="write editable configs and profiles").add_argument(
        "folder", type=Path
    )
    flags.add_describe(
        commands.add_parser("describe", help="a model's regime, attractors and important genes")
    )
    flags.add_screen(
        commands.add_parser("screen", help="what every knockout does to a Boolean model")
    )
    flags.add_compare(
        commands.add_parser("compare", help="is a network more stable and robust than chance?")
    )
    commands.add_parser("run", help="run the workflow here; all arguments go to Snakemake")
    plan = commands.add_parser(
        "plan", help="print the jobs and estimated core-hours", parents=[launch.config_parser()]
    )
    plan.add_argument("what", nargs="?", help=f"a config file, or one of {', '.join(STUDIES)}")
    try:
        if sys.argv[1:2] == ["run"]:
            launch.main(sys.argv[2:])
        options = parser.parse_args()
        if options.command == "init":
            init(options.folder)
        elif options.command == "plan":
            study = options.what in STUDIES
            files = options.configfile + ([] if study or not options.what else [Path(options.what)])
            made = Plan(files, read_options(options.config))
            print(estimate.describe(made.study(options.what) if study else made.active))
        else:
            terminal.answer(options)
    except ConfigError as error:
        error.show()
        sys.exit(2)
    except OSError as error:
        sys.exit(f"edgechaos: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
