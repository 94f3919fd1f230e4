"""Lets numba compile the core's own functions, and caches the result until their source changes."""

import hashlib
import inspect
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from numba import njit
from numba.extending import register_jitable

# A loop vectorises only if it calls nothing and cannot raise. No fast-math, so that a result is
# the same in every lane and on every thread.
OPTIONS = {"error_model": "numpy", "forceinline": True, "_nrt": False}


def compile_with(entry: Callable[..., None], modules: Sequence[ModuleType]) -> Any:
    """The entry as machine code that releases the GIL and may call the modules' functions."""
    source = hashlib.sha256(Path(__file__).read_bytes())
    for module in modules:
        source.update(Path(inspect.getfile(module)).read_bytes())
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and function is not entry:
                register_jitable(**OPTIONS)(function)
    # numba watches only the entry's own file, but names its cache after the entry.
    entry.__qualname__ = f"{entry.__name__}_{source.hexdigest()[:16]}"
    try:
        return njit(entry, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return njit(entry, nogil=True, error_model="numpy")
