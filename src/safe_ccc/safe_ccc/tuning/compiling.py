"""Has numba compile the core's own functions, and keeps the machine code until they change.

numba's own cache would not notice a change in the core, and importing numba to read it takes
longer than a whole run. So the code is kept as an object file, which llvmlite alone can load.
"""

import ctypes
import hashlib
import inspect
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import llvmlite
from llvmlite import binding as llvm

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import atomic_write

# A loop vectorises only if it calls nothing and cannot raise. The fast-math flags allow fused
# multiply-adds and reciprocals of constants, but no reordering.
OPTIONS = {
    "error_model": "numpy",
    "forceinline": True,
    "_nrt": False,
    "fastmath": {"contract", "arcp", "nsz"},
}
SYMBOL = "safe_ccc_entry"
NUMBA_RUNTIME = ("numba_", "NRT_")


def compiled(
    make_entry: Callable[[], Any], arity: int, modules: Sequence[ModuleType]
) -> Callable[..., None]:
    """A function of addresses that may call the modules' functions. It releases the GIL."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    processor = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        *processor, opt=3, jit=True
    )
    key = hashlib.sha256(repr((processor, llvmlite.__version__)).encode())
    for source in (__file__, *map(inspect.getfile, modules)):
        key.update(Path(source).read_bytes())
    files = [folder / f"loop-{key.hexdigest()[:20]}.o" for folder in cache_folders()]

    code = next(filter(None, map(_read, files)), None)
    if code is None:
        code = machine.emit_object(_compile(make_entry(), arity, modules))
        _keep(code, files)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arity)
    function: Any = prototype(engine.get_function_address(SYMBOL))
    function.engine = engine  # the code lives only as long as this does
    return function


def cache_folders() -> list[Path]:
    """Beside the source, or the user's cache where that is read-only."""
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [Path(__file__).parent / "__pycache__", Path(user) / "safe_ccc"]


def _compile(entry: Callable[..., None], arity: int, modules: Sequence[ModuleType]) -> Any:
    import numba
    from numba.extending import register_jitable

    for module in modules:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(**OPTIONS)(function)
    native = numba.cfunc(numba.void(*[numba.types.voidptr] * arity), error_model="numpy")(entry)
    module = llvm.parse_assembly(native.inspect_llvm())
    module.get_function(native.native_name).name = SYMBOL
    # numba's runtime is called only to raise or to free memory, and the loop does neither.
    for name in [f.name for f in module.functions if f.is_declaration]:
        if name.startswith(NUMBA_RUNTIME):
            module.link_in(llvm.parse_assembly(f"define void @{name}() {{ unreachable }}"))
    return module


def _read(file: Path) -> bytes | None:
    """None unless the file is whole, since loading a damaged one would crash."""
    with suppress(OSError):
        content = file.read_bytes()
        if content[:32] == hashlib.sha256(content[32:]).digest():
            return content[32:]
    return None


def _keep(code: bytes, files: Sequence[Path]) -> None:
    for file in files:
        with suppress(OSError, InputError):
            file.parent.mkdir(parents=True, exist_ok=True)
            atomic_write(file, hashlib.sha256(code).digest() + code)
            return
