"""The kernel as machine code, compiled by numba once and then kept in the user's cache.

Importing numba takes longer than a million shots do. So the cache holds a plain object file, which llvmlite
loads on its own. A cache that is missing, damaged or unwritable costs time, and no more.
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from concordant_core import __version__

# The 64-bit words in one vector of the kernel.
WORDS = 8
_NAME = "concordant_kernel"
_POINTER, _WHOLE = ctypes.c_void_p, ctypes.c_int64
_ARGUMENTS = [{"p": _POINTER, "w": _WHOLE, "u": ctypes.c_uint64}[letter] for letter in "pwpwppppwuwwpwppw"]
_loading = threading.Lock()


def kernel() -> Any:
    """`kernel.run`, as a C function of addresses and integers. A call releases the GIL."""
    with _loading:
        return _loaded()[0]


@cache
def _loaded() -> tuple[Any, Any]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    cpu, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(cpu, features, opt=3, jit=True)
    sources = [Path(__file__).with_name(name).read_bytes() for name in ("kernel.py", "vectors.py", "machine_code.py")]
    build = hashlib.sha256(repr((__version__, llvmlite.__version__, machine.triple, cpu, features, sources)).encode())
    folder = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "concordant")
    path = folder / f"kernel-{build.hexdigest()[:24]}.o"
    code = _cached(path)
    if code is None:
        code = _compiled(machine)
        _keep(path, code)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    # The engine owns the code, so it must live as long as the function does.
    return ctypes.CFUNCTYPE(_WHOLE, *_ARGUMENTS)(engine.get_function_address(_NAME)), engine


def _compiled(machine: Any) -> bytes:
    import numba

    from concordant_backends.samplers import kernel

    function = numba.cfunc(kernel.SIGNATURE, error_model="numpy")(kernel.run)
    module = llvm.parse_assembly(function.inspect_llvm())
    module.get_function(function.native_name).name = _NAME
    # Once the body is private, the optimiser sees that it never raises, and drops the code that would report it.
    for part in module.functions:
        if not part.is_declaration and part.name != _NAME:
            part.linkage = "internal"
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    needed = [f.name for f in module.functions if f.is_declaration and not f.name.startswith("llvm.")]
    if needed:
        # Such code would crash a process that has not imported numba.
        raise RuntimeError(f"the kernel calls {needed[0]}, which only numba's runtime has; use --sampler numpy")
    return bytes(machine.emit_object(module))


def _cached(path: Path) -> bytes | None:
    try:
        data = path.read_bytes()
    except OSError:
        return None
    return data[32:] if data[:32] == hashlib.sha256(data[32:]).digest() else None


def _keep(path: Path, code: bytes) -> None:
    """A reader that meets half a file finds the wrong checksum, and compiles for itself."""
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.write_bytes(hashlib.sha256(code).digest() + code)
