"""The `edgechaos` command: a thin wrapper around the workflow."""

import argparse
import os
import shutil
import sys
from pathlib import Path

from edgechaos import __version__
from edgechaos.config.load import ConfigError, read_file
from edgechaos.config.schema import STUDIES
from edgechaos.planning import estimate
from edgechaos.planning.plan import Plan

_PACKAGE = Path(__file__).parent
# A wheel carries the workflow inside the package. A checkout has it at its root.
HOME = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[2]


def init(folder: Path) -> None:
    for part in ("config", "profiles"):
        for source in sorted((HOME / part).rglob("*.yaml")):
            target = folder / source.relative_to(HOME)
            if target.exists():
                print(f"kept {target}")
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
                print(f"wrote {target}")
    print(f"Next: cd {folder} && edgechaos run --configfile config/quick.yaml --cores 2")


def _parser(name: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        name, description=description, allow_abbrev=False, add_help=False
    )
    parser.add_argument(
        "--configfile", "--configfiles", nargs="+", type=Path, default=[], metavar="FILE"
    )
    return parser


def run(arguments: list[str]) -> None:
    # Snakemake reads these files before the workflow can, and meets a bad one with a traceback.
    for path in _parser("run", "").parse_known_args(arguments)[0].configfile:
        read_file(path)
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(HOME / "Snakefile")]
    if not Path("profiles/default").is_dir():
        command += ["--workflow-profile", str(HOME / "profiles/default")]
    # The SLURM plugin starts `snakemake` and `python` by name.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    os.execv(sys.executable, [*command, *arguments])


def main() -> None:
    parser = argparse.ArgumentParser("edgechaos", description=__doc__)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("init", help="write editable configs and profiles").add_argument(
        "folder", type=Path
    )
    commands.add_parser("run", help="run the workflow here; all arguments go to Snakemake")
    plan = commands.add_parser(
        "plan",
        help="print the jobs and estimated core-hours of a config",
        parents=[_parser("plan", "")],
    )
    plan.add_argument("what", nargs="?", help=f"a config file, or one of {', '.join(STUDIES)}")
    try:
        if sys.argv[1:2] == ["run"]:
            run(sys.argv[2:])
        options = parser.parse_args()
        if options.command == "init":
            init(options.folder)
        elif options.what in STUDIES:
            print(estimate.describe(Plan(HOME, options.configfile, {}).study(options.what)))
        else:
            files = options.configfile + ([Path(options.what)] if options.what else [])
            print(estimate.describe(Plan(HOME, files, {}).active))
    except ConfigError as error:
        error.show()
        sys.exit(2)
    except OSError as error:
        sys.exit(f"edgechaos: {error}")
