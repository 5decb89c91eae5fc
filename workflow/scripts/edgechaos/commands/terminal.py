"""Runs a command as a call of the Python function of its name, whose answer is printed."""

import argparse
import os
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from pkgutil import resolve_name

from edgechaos.api.output import Output
from edgechaos.commands.flags import keywords_from, variation


def _print(lines: Iterable[str]) -> None:
    """Print lines. If their reader has gone, as `head` does, the work goes on."""
    try:
        print(*lines, sep="\n", flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class Terminal(Output):
    """The output of a command, which prints all and always has a folder."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        super().__init__(arguments.out)
        self._variation = variation(arguments)

    def _default_folder(self) -> Path:
        words = [*self.batch.entries[0].experiment.mutation, *self._variation]
        name = "_".join([self.batch.name, *(re.sub(r"[^\w=.+-]", "_", word) for word in words)])
        return Path("results", self.command, name.replace(os.sep, "_")[:200])

    def _introduce(self, introduction: Sequence[str]) -> None:
        _print(introduction)

    def _conclude(self, lines: Sequence[str], moved: Sequence[str], where: Sequence[str]) -> None:
        _print([*lines, "", *moved, *where])


def answer(arguments: argparse.Namespace) -> None:
    """Run a command. A fault of the user's ends it with a message, and the status 2."""
    function, files = resolve_name(f"edgechaos:{arguments.command}"), arguments.file
    output = Terminal(arguments)
    try:
        keywords = keywords_from(arguments)
        function(files if len(files) > 1 else files[0], **keywords, out=output)
    except ValueError as error:
        print(f"edgechaos {arguments.command}: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        left = "The same command carries on." if output.has_saved_work else "Nothing was saved."
        print(f"Interrupted. {left}", file=sys.stderr, flush=True)
        os._exit(130)  # Python would wait for the threads that are still at work
