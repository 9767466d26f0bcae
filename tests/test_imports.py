import ast
import subprocess
import sys

import pytest

from tests.support.paths import ROOT


def imports(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                yield from (f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".") for alias in node.names)


def test_the_core_imports_no_backend_and_plugins_nothing_private():
    libraries = {"concordant_backends", "flint", "sympy", "galois", "numba", "llvmlite", "pysat", "oxidd"}
    assert not libraries & {name.partition(".")[0] for name in imports(ROOT / "concordant_core")}
    outside = [name for folder in (ROOT / "backends", *ROOT.glob("plugins/*/src")) for name in imports(folder)]
    assert "concordant_core.interfaces.Backend" in outside
    assert not [name for name in outside if name.startswith("concordant_core") and "._" in name.replace(".__", ".")]


@pytest.mark.parametrize("flags", [[], ["--initial", "0=mixed:1/4"]])
def test_check_loads_no_heavy_library_on_a_direct_circuit(flags):
    code = (
        f"import sys; from concordant_core._cli.main import main; main({['check', '-', *flags]}); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], input="H 0\nCZ 0 1", capture_output=True, text=True)
    assert "concordant:" in loaded.stdout.split()
    assert not {"numpy", "flint", "sympy", "galois", "numba", "pysat", "mpmath"} & set(loaded.stdout.split())


def test_sample_loads_little_beyond_what_a_clifford_circuit_needs(tmp_path):
    (path := tmp_path / "clifford.stim").write_text("X_ERROR(0.25) 0 1\nH 0\nCZ 0 1\nMX 0\nM 1\n")
    code = f"import sys; from concordant_core._cli.main import main; main({['sample', str(path)]}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    ours = [name for name in loaded if name.startswith("concordant_")]
    assert "concordant_backends.samplers.numpy_sampler" in ours
    idle = {"_verifying", "_counting", "_simulator", "hidden", "evidence", "tail", "steered", "qasm", "detectors"}
    assert not idle & {part for name in ours for part in name.split(".")}
    assert len(ours) <= 185
