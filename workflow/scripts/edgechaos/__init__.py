"""Stability and robustness of coupled map networks (Saito and Kikuchi, arXiv:1205.3944).

The names in ``__all__`` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from edgechaos.api import (
        load_networks,
        lyapunov,
        orbit,
        random_network,
        sensitivity,
        write_graphml,
    )

__version__ = "1.0.0"
__all__ = ["load_networks", "lyapunov", "orbit", "random_network", "sensitivity", "write_graphml"]


def __getattr__(name: str) -> Any:
    # Lazy, so that the Snakefile and the jobs that draw do not pay for importing numba.
    if name in __all__:
        return getattr(import_module("edgechaos.api"), name)
    raise AttributeError(f"module 'edgechaos' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
