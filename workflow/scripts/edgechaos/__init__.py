"""Stability and robustness of coupled map networks (Saito and Kikuchi, arXiv:1205.3944).

The names in ``__all__`` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from edgechaos.api.compare import compare
    from edgechaos.api.describe import describe
    from edgechaos.api.graphml import write_graphml
    from edgechaos.api.load_networks import load_networks
    from edgechaos.api.load_run import load_run
    from edgechaos.api.measures import lyapunov, orbit, sensitivity
    from edgechaos.api.random_network import random_network
    from edgechaos.api.sample import sample
    from edgechaos.api.screen import screen
    from edgechaos.readers.read import read_network

__version__ = "1.0.0"

# Each is imported when it is first used, so that the Snakefile and the jobs that draw do not pay
# for importing numba.
_HOMES = {
    "compare": "api.compare",
    "describe": "api.describe",
    "load_networks": "api.load_networks",
    "load_run": "api.load_run",
    "lyapunov": "api.measures",
    "orbit": "api.measures",
    "random_network": "api.random_network",
    "read_network": "readers.read",
    "sample": "api.sample",
    "screen": "api.screen",
    "sensitivity": "api.measures",
    "write_graphml": "api.graphml",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"edgechaos.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'edgechaos' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
