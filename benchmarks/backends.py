"""One backend against another, and the prover and counters on adders."""

import statistics
import subprocess
import sys
from functools import partial

import concordant_core as cc
from benchmarks import circuits
from benchmarks.growth import prove
from benchmarks.measuring import CONCORDANT, RELEASE, Setting, command, faster, figure, row, timed


def fields_and_finders(setting: Setting) -> None:
    # For this seed the state-blind finder meets no ambiguity, so both can answer.
    circuit = cc.loads(cc.generate([2, 2, 2], depth=6, gate_size=3, degeneracy=0.8, seed=2))
    blind = cc.Config(finder="lbf", trust_promise=True)
    assert [each["agrees"] for each in cc.compare(circuit, [cc.Config(), blind])] == [True, True]
    slices, lbf = setting.medians(partial(prove, circuit), partial(prove, circuit, blind, "assumed"))
    faster("6 three-qubit gates, slices with diagnosers", slices, "state-blind lbf", lbf)
    path = setting.write("triples.json", cc.generate([2] * 4, depth=50, gate_size=3, degeneracy=0.8, seed=2))
    words = ["env", "SYMPY_GROUND_TYPES=python", *CONCORDANT, "check", path, "--field"]
    flint, sympy = setting.medians(command(*words, "flint"), command(*words, "sympy"))
    faster("50 three-qubit gates, whole process, flint", flint, "sympy with no FLINT", sympy)


# Prints the seconds that reading and checking some files take, after a first file has loaded the libraries.
_READ_AND_CHECK = """
import sys, time
import concordant_core as cc
config, times = cc.Config(finder=sys.argv[1]), []
for path in sys.argv[2:]:
    assert cc.check(cc.load(path, config=config), config).verdict == "concordant"
    times.append(time.perf_counter())
print(times[-1] - times[0])
"""
# The share of gates that need a finder depends on the initial state, and so on the seed.
_SEEDS = range(1, 5)


def generated_gates(setting: Setting) -> None:
    kinds = {"two qubits": ([2] * 4, 2, 1000), "three qubits": ([2] * 4, 3, 150), "two qutrits": ([3] * 3, 2, 60)}
    for name, (dims, size, depth) in kinds.items():
        texts = (cc.generate(dims, depth=depth if seed else 20, gate_size=size, seed=seed) for seed in (0, *_SEEDS))
        paths, gates = [setting.write(f"generated_{k}.json", text) for k, text in enumerate(texts)], depth * len(_SEEDS)
        for finder in ("slices", "lbf"):
            runs = [
                [*python, "-c", _READ_AND_CHECK, finder, *paths]
                for python in ([sys.executable], setting.released_python())
            ]
            times = [
                [float(subprocess.check_output(list(map(str, run)))) for run in runs] for _ in range(setting.repeats)
            ]
            ours, theirs = (1000 * statistics.median(column) / gates for column in zip(*times, strict=True))
            work = f"A generated gate on {name}, read and checked, flint and {finder}"
            row(work, f"{figure(ours)} ms", f"{RELEASE}, {figure(theirs)} ms", f"{figure(theirs / ours)}× faster")


def adders(setting: Setting) -> None:
    path = setting.public("adder_n433.qasm", lambda: circuits.adder_text(433))
    program = cc.compile(cc.load(path, "mixed:1/4"))
    last = len(program.dims) - 1
    exact, sampled = (
        program.probabilities([last])["1"],
        program.estimate(10**6, 1, bits=[last], confidence=1 - 1e-9)["1"],
    )
    assert sampled.low < exact < sampled.high
    (time,) = setting.medians(command(*CONCORDANT, "probs", path, "--initial", "all=mixed:1/4", "--bits", last))
    row(f"{path.name}, exact probability of the last carry ({float(exact):.6f}), whole process", f"{figure(time)} s")
    for bits in (16, 64, 256):
        circuit = circuits.cleaned_adder(bits)
        report, time = timed(partial(prove, circuit))
        assert report.methods["sat"]
        row(f"Prove the {bits} carries of a {bits}-bit adder clean", f"{figure(time)} s")
