import os
import subprocess
import sys

import llvmlite.binding as llvm

import concordant_core as cc
from concordant_backends import machine_code
from concordant_backends.samplers.numba_sampler import RECIPE


def test_the_cache_is_reused_and_a_damaged_or_unwritable_one_is_no_fault(tmp_path, monkeypatch):
    compiled, code = [], machine_code._compiled(machine_code._machine(*machine_code._processor()), RECIPE)
    monkeypatch.setattr(machine_code, "_compiled", lambda machine, recipe: compiled.append(machine) or code)

    def compilations(cache):
        monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
        compiled.clear()
        machine_code._loaded.__wrapped__(RECIPE)
        return len(compiled)

    assert (compilations(tmp_path), compilations(tmp_path)) == (1, 0)
    program = "print(cc.compile(cc.Circuit(2, '1'), cc.Config(sampler='numba')).counts(9), 'numba' in sys.modules)"
    words = [sys.executable, "-c", f"import sys, concordant_core as cc; {program}"]
    assert subprocess.check_output(words, env=os.environ, text=True) == "{'11': 9} False\n"
    (kept,) = tmp_path.glob("concordant/*")
    kept.write_bytes(kept.read_bytes()[:-100])
    assert (compilations(tmp_path), compilations(kept / "no folder can be made under a file")) == (1, 1)


def test_a_processor_whose_features_are_unknown_gets_a_generic_kernel(tmp_path, monkeypatch):
    program = cc.compile(cc.Circuit(70, "mixed:1/3"), cc.Config(sampler="numba"))
    wanted = program.sample(1000, 1).packed()

    def refuse():
        raise RuntimeError("failed to get host cpu features")

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(llvm, "get_host_cpu_features", refuse)
    generic = machine_code._loaded.__wrapped__(RECIPE)
    monkeypatch.setattr(machine_code, "_loaded", lambda recipe: generic)
    assert machine_code._processor() == ("", "")
    assert (program.sample(1000, 1).packed() == wanted).all()
