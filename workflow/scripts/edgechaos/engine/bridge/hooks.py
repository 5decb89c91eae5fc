"""Small tools for code that runs inside Snakemake."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from edgechaos.config.load import ConfigError


def wrap(owner: Any, name: str, wrapper: Callable[..., Any]) -> None:
    """Replace a method of one object. ``wrapper`` gets the original as its first argument."""
    setattr(owner, name, partial(wrapper, getattr(owner, name)))


@contextmanager
def plain_errors(heading: str = "Error in the config") -> Iterator[None]:
    """Show a fault as a message. Snakemake would wrap it in a traceback."""
    try:
        yield
    except ConfigError as error:
        error.show(heading)
        os._exit(2)


def say(lines: Iterable[str]) -> None:
    sys.stderr.writelines(f"{line}\n" for line in lines)
