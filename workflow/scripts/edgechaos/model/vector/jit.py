"""Compilation with a disk cache that cannot go stale.

numba's own cache misses an edit to a callee in another file, so each cache folder is named
after the hash of all the code behind it. No fastmath anywhere: it would change the orbits.
"""

import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core.codegen import get_host_cpu_features

from edgechaos.fingerprint import digest, sources

Function = Callable[..., Any]
_INTERNAL: dict[str, Any] = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


@cache
def cpu_features() -> frozenset[str]:
    """The instruction sets that numba compiles for, which its NUMBA_CPU_* variables override."""
    features = numba.config.CPU_FEATURES
    if features is None:
        features = "" if numba.config.CPU_NAME else get_host_cpu_features()
    return frozenset(name[1:] for name in features.split(",") if name.startswith("+"))


def _cache_folder(module: str) -> str:
    """A writable folder for this code on this kind of CPU, or "" if there is none."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    # Unlike nodes that shared one index file could race and load each other's machine code.
    cpu = [os.environ.get("NUMBA_CPU_NAME"), binding.get_host_cpu_name(), sorted(cpu_features())]
    key = digest([sources([module]), cpu, numba.__version__])
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or home, "edgechaos", key)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return ""
    return str(folder) if os.access(folder, os.W_OK) else ""


def _cached(decorator: Function, function: Function, *signature: Any) -> Any:
    config = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, _cache_folder(function.__module__)
    try:
        return decorator(*signature, cache=bool(config.CACHE_DIR), error_model="numpy")(function)
    finally:
        config.CACHE_DIR = theirs


def kernel(function: Function) -> Any:
    """Compile and cache a function that Python calls, always with the same argument types."""
    return _cached(numba.njit, function)


def callback(signature: Any, variant: str = "") -> Callable[[Function], Any]:
    """Compile and cache a function now. Other compiled code calls it by its ``address``."""

    def decorate(function: Function) -> Any:
        # A file for each variant of a closure, or jobs of different sizes would race for one.
        function.__qualname__ = function.__name__ + variant
        return _cached(numba.cfunc, function, signature)

    return decorate


def allocator(function: Function) -> Any:
    """Compile a function that makes arrays into the kernels that call it."""
    return numba.njit(**_INTERNAL)(function)


def inlined(function: Function) -> Any:
    """A ``helper`` so small that passing its arguments would cost more than its work."""
    return numba.njit(_nrt=False, forceinline=True, **_INTERNAL)(function)


def helper(function: Function) -> Any:
    """Compile a function that makes no arrays, and so can skip numba's reference counting."""
    return numba.njit(_nrt=False, **_INTERNAL)(function)
