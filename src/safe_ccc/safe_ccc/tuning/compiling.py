"""Has numba compile the control step's own functions, and turns their arguments into records.

A NumPy record has the attributes of the dataclass or named tuple that it was made from, so the
same function runs on the object in Python and on the record in machine code.
"""

import hashlib
import inspect
import os
import shutil
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, get_origin, get_type_hints

import numpy as np

import safe_ccc_common
from safe_ccc_common.cores import usable_cores
from safe_ccc_common.declaration import LONGEST_LIST

PACKAGE = Path(__file__).resolve().parents[1]
SOURCES = [
    *(PACKAGE / part for part in ("model", "parameters", "safety", "control", "tuning")),
    Path(safe_ccc_common.__file__).parent,
]
OLDEST_NUMBA = (0, 57)  # Ubuntu 22.04's 0.55 compiles the searches, but to wrong results
WITHOUT_NUMBA = (
    "numba 0.57 or later is not installed, so searches for gains are slow and short; "
    "'pip install numba' (on Humble, 'numba==0.57.*') gives the fast and thorough ones"
)
# These flags allow fused multiply-adds and reciprocals, but no reordering, and keep NaN and inf.
OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}}
_REGISTERED: set[Callable[..., Any]] = set()
_DTYPES: dict[type, np.dtype] = {}  # numba knows a dtype again far sooner than an equal one


def records(objects: Sequence[Any]) -> np.ndarray:
    """An array of records with the numeric fields of these objects, which are of one type.

    A list must have the same length in every object of its type.
    """
    first = objects[0]
    if type(first) not in _DTYPES:
        _DTYPES[type(first)] = _dtype(first)
    return np.array([_row(each) for each in objects], _DTYPES[type(first)])


@cache
def has_numba() -> bool:
    """Whether the searches can be compiled. If not, this says once how to get there."""
    try:
        from numba import version_info
    except ImportError:
        version_info = ()
    usable = bool(version_info[:2] >= OLDEST_NUMBA)
    if not usable:
        print(f"note: {WITHOUT_NUMBA}", file=sys.stderr)
    return usable


def run_compiled(function: Callable[..., None], jobs: Sequence[Sequence[Any]]) -> None:
    """Calls the function as machine code with each job's arguments, on several threads."""
    kernel = _kernel(function)
    if not kernel.signatures:
        _load(kernel, jobs[0])
    with ThreadPoolExecutor(thread_count()) as pool:
        list(pool.map(lambda job: kernel(*job), jobs))


@cache
def _kernel(function: Callable[..., None]) -> Any:
    import numba

    _register_callees(function)
    # numba notices a change only in the function's own file, so each state of the sources that
    # it calls gets a folder of its own.
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        return numba.njit(cache=folder is not None, nogil=True, **OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual


def _load(kernel: Any, job: Sequence[Any]) -> None:
    """Compiles for these arguments or reads the cache, on this thread, which Ctrl-C can stop."""
    import numba

    signature = tuple(map(numba.typeof, job))
    try:
        kernel.compile(signature)
    except (EOFError, UnpicklingError):  # the cache is damaged
        shutil.rmtree(kernel.stats.cache_path, ignore_errors=True)
        kernel.compile(signature)


def cache_folder() -> Path | None:
    """Named by a hash of the sources. Beside them, or else in the user's cache, if writable."""
    key = hashlib.sha256()
    for file in (file for source in SOURCES for file in sorted(source.glob("*.py"))):
        key.update(file.read_bytes())
    user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "safe_ccc")
    for home in (PACKAGE / "tuning/__pycache__", user):
        folder = home / f"numba-{key.hexdigest()[:20]}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


def _register_callees(function: Any) -> None:
    from numba.extending import register_jitable

    for name in function.__code__.co_names:
        callee = function.__globals__.get(name)
        if inspect.isfunction(callee) and callee not in _REGISTERED:
            _REGISTERED.add(register_jitable(forceinline=True, _nrt=False, **OPTIONS)(callee))
            _register_callees(callee)


@cache
def _fields(kind: Any) -> list[tuple[str, Any]]:
    hints = get_type_hints(kind).items()
    return [(name, get_origin(hint) or hint) for name, hint in hints if hint is not str]


def _dtype(value: Any, kind: Any = None) -> Any:
    if kind in (bool, int, float):
        return kind
    if kind in (list, tuple):
        return float, (len(value) if kind is list else LONGEST_LIST,)
    fields = [(name, _dtype(getattr(value, name), kind)) for name, kind in _fields(value.__class__)]
    return np.dtype(fields, align=True)


def _row(value: Any, kind: Any = None) -> Any:
    if kind in (bool, int, float, list):
        return value
    if kind is tuple:
        return (*value, *[0.0] * (LONGEST_LIST - len(value)))
    return tuple([_row(getattr(value, name), kind) for name, kind in _fields(value.__class__)])


def thread_count() -> int:
    """How many threads a search may use."""
    return int(os.environ.get("NUMBA_NUM_THREADS") or usable_cores())
