"""How kernels are compiled and cached.

A kernel allocates nothing: its caller passes every array. That lets Numba drop reference
counting, whose atomic updates would make threads wait for each other.
"""

import hashlib
import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy"}

logger = logging.getLogger(__name__)


def _cache_folder() -> str:
    """A folder for this version of the kernels.

    Numba notices a change to a kernel's own file, but not to the files that it calls into.
    """
    package = Path(__file__).parent.parent
    sources = sorted([*package.glob("kernels/*.py"), *package.glob("models/**/*.py")])
    version = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(os.environ.get("NUMBA_CACHE_DIR") or home, "wordalign", version)


_CACHE_FOLDER = _cache_folder()


def kernel(function: Function) -> Function:
    """Compile `function` when it is first called. It runs without the GIL."""
    config: Any = numba.config
    others_folder, config.CACHE_DIR = config.CACHE_DIR, _CACHE_FOLDER
    compile_: Any = numba.njit
    try:
        return cast(Function, compile_(function, nogil=True, cache=True, **_OPTIONS))
    except RuntimeError:  # No folder is writable, so every process compiles for itself.
        return cast(Function, compile_(function, nogil=True, **_OPTIONS))
    finally:
        config.CACHE_DIR = others_folder


def subkernel(function: Function) -> Function:
    """Make `function` callable from kernels."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


class _CompileNotice(event.Listener):
    """Explains the wait, once, when a kernel is not in the cache."""

    given = False

    def on_start(self, event: Any) -> None:
        module = event.data["dispatcher"].py_func.__module__ or ""
        if not self.given and module.startswith(("wordalign.", "trainer.")):
            self.given = True
            logger.info("Compiling kernels for this machine. Later runs reuse them.")

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
