"""Compilation with a disk cache that cannot go stale.

numba's own cache misses an edit to a callee in another file, so each cache folder is named
after the hash of all the code behind it. No fastmath anywhere: it would change the orbits.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core.caching import NullCache
from numba.core.ccallback import CFunc
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from edgechaos.fingerprint import PACKAGE, digest, sources
from edgechaos.storage.atomic import atomic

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


@cache
def _cache_folder(module: str) -> Path:
    """For this code on this kind of CPU."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    cpu = [os.environ.get("NUMBA_CPU_NAME"), binding.get_host_cpu_name(), sorted(cpu_features())]
    key = digest([sources([module]), cpu, numba.__version__, sys.version])
    return Path(os.environ.get("NUMBA_CACHE_DIR") or home, "edgechaos", key)


def precompiled(name: str) -> Path:
    """The file that precompile.py leaves once it has cached the kernels of that name."""
    return _cache_folder("edgechaos.precompile") / name


_ELSEWHERE: dict[Path, subprocess.Popen[bytes]] = {}  # that is filling each cache folder


def compile_elsewhere(module: str, name: str) -> None:
    """Unless a module's kernels are cached, have precompile.py compile them under that name.

    Their first use waits for it. numba compiles one function at a time, so it takes a process.
    """
    folder = _cache_folder(module)
    if not folder.exists() and folder not in _ELSEWHERE:
        environment = {**os.environ, "PYTHONPATH": str(PACKAGE.parent)}
        with suppress(OSError):  # they are then compiled here
            folder.mkdir(parents=True)
            command = [sys.executable, "-m", "edgechaos.precompile", name]
            _ELSEWHERE[folder] = subprocess.Popen(
                command, env=environment, stderr=subprocess.DEVNULL
            )


class _Cache(NullCache):
    """A file with a checksum for each signature. Any trouble with it costs only a compilation."""

    def __init__(self, function: Function) -> None:
        self._folder, self._name = _cache_folder(function.__module__), function.__qualname__

    def _path(self, signature: Any) -> Path:
        return self._folder / f"{self._name}.{digest(str(signature))}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # numba's own cache loads the whole compiler: a quarter second
        if other_process := _ELSEWHERE.pop(self._folder, None):
            other_process.wait()
        with suppress(OSError):
            content = self._path(signature).read_bytes()
            if content[:32] == sha256(content[32:]).digest():
                return CompileResult._rebuild(context, *pickle.loads(content[32:]))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses, which hold in this process alone
            # The callees' environments serve only object mode, and are slow to import.
            *parts, _environments = result._reduce()
            content = dumps((*parts, ()))
            with suppress(OSError), atomic(self._path(signature)) as partial:
                partial.write_bytes(sha256(content).digest() + content)


def kernel(function: Function) -> Any:
    """Compile and cache a function that Python calls, always with the same argument types."""
    compiled = numba.njit(error_model="numpy", nogil=True)(function)
    compiled._cache = _Cache(function)
    return compiled


def callback(signature: Any, variant: str = "") -> Callable[[Function], Any]:
    """Compile and cache a function now. Other compiled code calls it by its ``address``."""

    def decorate(function: Function) -> Any:
        function.__qualname__ = function.__name__ + digest(variant)  # one for each closure
        options = {"error_model": "numpy"}
        compiled = CFunc(function, (signature.args, signature.return_type), {}, options)
        compiled._cache = _Cache(function)
        compiled.compile()
        return compiled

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
