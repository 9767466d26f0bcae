"""A kernel as machine code, compiled by numba once and then kept in the user's cache.

Importing numba takes longer than a million shots do. So the cache holds a plain object file, which llvmlite
loads on its own.
"""

from __future__ import annotations

import ctypes
import hashlib
import threading
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm

from concordant_backends.kernel_cache import cached
from concordant_core import __version__

_NAME = "concordant_kernel"
_loading = threading.Lock()


class Recipe(NamedTuple):
    """The function `run` in the first of these `modules` of the package. The others are those that it uses.

    `arguments` has the type of each argument, where a star marks a pointer.
    """

    modules: tuple[str, ...]
    arguments: tuple[str, ...]


def kernel(recipe: Recipe) -> Any:
    """The function as a C function of addresses and integers. A call releases the GIL."""
    with _loading:
        return _loaded(recipe)[0]


@cache
def _loaded(recipe: Recipe) -> tuple[Any, Any]:
    cpu, features = _processor()
    machine = _machine(cpu, features)
    sources = [_source(name) for name in (*recipe.modules, "machine_code")]
    build = hashlib.sha256(repr((__version__, llvmlite.__version__, machine.triple, cpu, features, sources)).encode())
    code = cached(f"kernel-{build.hexdigest()[:24]}.o", lambda: _compiled(machine, recipe))
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    types = (ctypes.c_void_p if kind.endswith("*") else getattr(ctypes, f"c_{kind}") for kind in recipe.arguments)
    # The engine owns the code, so it must live as long as the function does.
    return ctypes.CFUNCTYPE(ctypes.c_int64, *types)(engine.get_function_address(_NAME)), engine


def _source(module: str) -> bytes:
    return Path(__file__).parent.joinpath(*module.split(".")).with_suffix(".py").read_bytes()


def _processor() -> tuple[str, str]:
    """The processor's name and features. Where LLVM cannot list those, its name could promise too much."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_host_cpu_name() if features else "", features


def _machine(cpu: str, features: str) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(cpu, features, opt=3, jit=True)


def _compiled(machine: Any, recipe: Recipe) -> bytes:
    import numba

    run = import_module(f"{__package__}.{recipe.modules[0]}").run
    types = ", ".join(f"CPointer({kind[:-1]})" if kind.endswith("*") else kind for kind in recipe.arguments)
    function = numba.cfunc(f"int64({types})", error_model="numpy")(run)
    module = llvm.parse_assembly(function.inspect_llvm())
    module.get_function(function.native_name).name = _NAME
    # Once the body is private, the optimiser sees that it never raises, and drops the code that would report it.
    for part in module.functions:
        if not part.is_declaration and part.name != _NAME:
            part.linkage = "internal"
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    # The loops are short and already on vectors, so more of either would only make the code long.
    options.loop_vectorization = options.loop_unrolling = False
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
    needed = [f.name for f in module.functions if f.is_declaration and not f.name.startswith("llvm.")]
    if needed:
        # Such code would crash a process that has not imported numba.
        raise RuntimeError(f"the kernel calls {needed[0]}, which only numba's runtime has; use --sampler numpy")
    return bytes(machine.emit_object(module))
