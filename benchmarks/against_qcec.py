"""`verify` on circuits as Qiskit writes them, beside MQT QCEC on the same pairs of files."""

import json
import random
import resource
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from qiskit import QuantumCircuit, QuantumRegister, qasm2, synthesis, transpile
from qiskit.circuit.library import efficient_su2
from qiskit.transpiler import CouplingMap

from benchmarks.measuring import CONCORDANT, Setting, figure, row

SECONDS, BYTES, NEEDLE = 60, 8 * 2**30, 2170177476
IBM = ["rz", "sx", "x", "cx"]
# QCEC matches qubits by position. The further ones of the wider circuit are ancillas that start as 0.
_QCEC = """
import sys
from mqt import qcec
from mqt.core import load
first, second = map(load, sys.argv[1:3])
wider = max(first, second, key=lambda circuit: circuit.num_qubits)
for qubit in range(min(first.num_qubits, second.num_qubits), wider.num_qubits):
    wider.set_circuit_qubit_ancillary(qubit)
print(qcec.verify(first, second, timeout=float(sys.argv[3])).equivalence.name.replace("_", " "))
"""
_WORDS = {True: "verified", False: "refuted", None: "undecided"}


def run(setting: Setting) -> None:
    _adders(setting)
    for work, first, second, same in _pairs():
        files = _saved(setting, "first", first), _saved(setting, "second", second)
        (ours, mine), (theirs, other) = _ours(files[0], "--against", files[1]), _qcec(*files)
        assert ours != _WORDS[not same], work
        row(work, f"{ours}, {figure(mine)} s", f"QCEC: {theirs}, {figure(other)} s")


def feynman(setting: Setting) -> None:
    """Each circuit of the corpus against its own transpilation."""
    paths = sorted(setting.corpus.rglob("feynman/*.qasm")) if setting.corpus else []
    for level in (1, 2) if paths else ():
        answers = {"ours": [], "QCEC": []}
        for path in paths:
            try:
                circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
            except qasm2.QASM2ParseError as error:
                print(f"left out: {error}", file=sys.stderr)
                continue
            transpiled = _saved(setting, "first", _for_ibm(circuit, level))
            answers["ours"].append(_ours(transpiled, "--against", path))
            answers["QCEC"].append(_qcec(transpiled, path))
            print(path.name, level, answers["ours"][-1], answers["QCEC"][-1], file=sys.stderr, flush=True)
            assert answers["ours"][-1][0] != "refuted", path
        ours, theirs = map(_tally, answers.values())
        row(f"Feynman's circuits against their transpilations at level {level}", ours, f"QCEC: {theirs}")


def _adders(setting: Setting) -> None:
    times = {}
    for width in (32, 256):
        path = _saved(setting, "adder", _for_ibm(_adder(synthesis.adder_ripple_c04, width)))
        claim = f"b == (old(a) + old(b)) % 2**{width}"
        answers = [_ours(path, "--claim", claim, "--clean", "a,work") for _ in range(setting.repeats)]
        assert {answer for answer, _ in answers} == {"verified"}
        times[width] = sorted(taken for _, taken in answers)[len(answers) // 2]
    against, ratio = f"32 bits, {figure(times[32])} s", f"{figure(times[256] / times[32])}× its time"
    row("A 256-bit ripple adder in IBM's gates: sum, ancilla and phase", f"{figure(times[256])} s", against, ratio)


def _pairs() -> Iterator[tuple[str, QuantumCircuit, QuantumCircuit, bool]]:
    ripple, plain = _adder(synthesis.adder_ripple_c04, 32), _adder(synthesis.adder_modular_v17, 32)
    yield "Two 32-bit ripple adders, one with an ancilla", _for_ibm(ripple), _for_ibm(plain, 0), True
    fourier, short = _adder(synthesis.adder_qft_d00, 24), _adder(synthesis.adder_ripple_c04, 24)
    yield "A 24-bit Fourier adder and a ripple adder", _in_gates(fourier), _for_ibm(short), True
    yield "32-bit adders whose phases differ for one a in 2^32", _for_ibm(_with_needle(plain)), _for_ibm(plain), False
    transform = _in_gates(synthesis.synth_qft_full(20))
    yield "A 20-qubit Fourier transform and its transpilation", _for_ibm(transform), transform, True
    rng, ansatz = random.Random(0), efficient_su2(20)
    ansatz = ansatz.assign_parameters([rng.uniform(0, 6) for _ in ansatz.parameters])
    yield "A 20-qubit variational circuit and its transpilation", _for_ibm(ansatz, 2), _in_gates(ansatz), True
    scrambler = QuantumCircuit(20)
    for name in rng.choices(["h", "t", "s", "cx", "cx", "ccx"], k=200):
        getattr(scrambler, name)(*rng.sample(range(20), name.count("c") + 1))
    yield "200 random gates on 20 qubits and their transpilation", _for_ibm(scrambler), scrambler, True
    faulty = _for_ibm(scrambler)
    del faulty.data[len(faulty.data) // 2]
    yield "The same with one gate lost", faulty, scrambler, False
    yield "The same, routed on a line and swapped back", _routed(scrambler), scrambler, True


def _adder(make, width: int) -> QuantumCircuit:
    adder = make(width) if make is synthesis.adder_modular_v17 else make(width, "fixed")
    sizes = {"a": width, "b": width, "work": adder.num_qubits - 2 * width}
    return QuantumCircuit(*(QuantumRegister(size, name) for name, size in sizes.items() if size)).compose(adder)


def _with_needle(adder: QuantumCircuit) -> QuantumCircuit:
    a, circuit = adder.qregs[0], QuantumCircuit(*adder.qregs, work := QuantumRegister(31, "work"))
    test = QuantumCircuit(*circuit.qregs)
    test.x([qubit for place, qubit in enumerate(a) if not NEEDLE >> place & 1])
    for place, target in enumerate(work):
        test.ccx(work[place - 1] if place else a[0], a[place + 1], target)
    circuit = circuit.compose(adder).compose(test)
    circuit.z(work[-1])
    return circuit.compose(test.inverse())


def _for_ibm(circuit: QuantumCircuit, level: int = 1) -> QuantumCircuit:
    return transpile(circuit, basis_gates=IBM, optimization_level=level, seed_transpiler=1, qubits_initially_zero=False)


def _in_gates(circuit: QuantumCircuit) -> QuantumCircuit:
    return transpile(circuit, basis_gates=["h", "cp", "swap", "cx", "ry", "rz"], optimization_level=0)


def _routed(circuit: QuantumCircuit) -> QuantumCircuit:
    """A file has no layout, so the qubits are brought back to their places."""
    line, qubits = CouplingMap.from_line(circuit.num_qubits), list(range(circuit.num_qubits))
    routed = transpile(
        circuit, basis_gates=IBM, coupling_map=line, initial_layout=qubits, optimization_level=1, seed_transpiler=1
    )
    places, plain = routed.layout.final_index_layout(), QuantumCircuit(len(qubits)).compose(routed)
    for qubit in qubits:
        if (place := places[qubit]) != qubit:
            plain.swap(qubit, place)
            places[places.index(qubit)], places[qubit] = place, qubit
    return plain


def _saved(setting: Setting, name: str, circuit: QuantumCircuit) -> Path:
    return setting.write(f"{name}.qasm", qasm2.dumps(circuit))


def _ours(*words: object) -> tuple[str, float]:
    output, taken = _capped([*CONCORDANT, "verify", *words, "--json"])
    return _WORDS[json.loads(output)["verified"]] if output else "no answer", taken


def _qcec(first: Path, second: Path) -> tuple[str, float]:
    output, taken = _capped([sys.executable, "-c", _QCEC, first, second, SECONDS / 2])
    return output.strip() or "no answer", taken


def _capped(words: list[object]) -> tuple[str, float]:
    """What a whole process prints within the time and the memory, and its seconds."""

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))

    start = time.perf_counter()
    try:
        output = subprocess.run(list(map(str, words)), capture_output=True, timeout=SECONDS, preexec_fn=cap).stdout
    except subprocess.TimeoutExpired:
        output = b""
    return output.decode(), time.perf_counter() - start


def _tally(answers: list[tuple[str, float]]) -> str:
    counts, times = Counter(answer for answer, _ in answers), sorted(taken for _, taken in answers)
    words = ", ".join(f"{count} {answer}" for answer, count in counts.most_common())
    return f"{words}; median {figure(times[len(times) // 2])} s, longest {figure(times[-1])} s"
