"""The reader `stim`."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from itertools import groupby
from operator import itemgetter

from concordant_backends.readers.line_formats import Lines
from concordant_backends.readers.scanner import Plain, Scanner, Shape
from concordant_backends.readers.sniffing import first_line_with
from concordant_backends.readers.stim import noise, records
from concordant_backends.readers.stim.gates import pauli_root, stim_gate
from concordant_backends.readers.stim.syntax import (
    SWEEP,
    Instruction,
    Product,
    Targets,
    are_scaled,
    lookback,
    probabilities,
    statements,
    uncommented,
)
from concordant_backends.readers.stim.tape import Tape
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Source, State, make_state, named_gate, quoted

_AXES = {"": "Z", "X": "X", "Y": "Y", "Z": "Z"}
_RESETS = {f"R{suffix}": axis for suffix, axis in _AXES.items()}
_MEASUREMENTS = {f"M{reset}{suffix}": axis for reset in ("", "R") for suffix, axis in _AXES.items()}
# For a gate that a classical bit can control: its Pauli, and the places where the bit can stand.
_FEEDBACK = {"cx": ("x", (0,)), "cy": ("y", (0,)), "cz": ("z", (0, 1)), "XCZ": ("x", (1,)), "YCZ": ("y", (1,))}
_ELSE = re.compile(r"ELSE_CORRELATED_ERROR\b", re.I)


class StimReader:
    """`outputs` is `measurements` for the record, or `detectors` for the detectors and then the observables."""

    def __init__(self, outputs: str = "measurements") -> None:
        if outputs not in ("measurements", "detectors"):
            raise InputError(f"the outputs of a Stim file are measurements or detectors, not {quoted(outputs)}")
        self._outputs = outputs

    def recognises(self, text: str) -> bool:
        first = first_line_with(r"([^#\s].*)", text)
        try:
            name, _, _, targets = Instruction.parse(uncommented(first[1]).strip() if first else "")
        except InputError:
            return False
        return ";" not in targets and _handler(name) is not None

    def read(self, source: Source) -> Circuit:
        with Lines(source, uncommented) as lines:
            parser = _Parser(source, lines, self._outputs)
            for statement in statements(lines):
                parser.read(statement)
            return parser.circuit()


@lru_cache(maxsize=256)
def _handler(name: str) -> Callable[[_Parser, Instruction], None] | None:
    plain = name in noise.CHANNELS or name in _RESETS or stim_gate(name) is not None
    return _INSTRUCTIONS.get(name, _Parser.plain if plain else None)


@lru_cache(maxsize=4096)
def _plain(name: str, arguments: str | None) -> Plain:
    """A gate, a reset or a channel."""
    if name in noise.CHANNELS:
        channel = noise.stim_channel(name, arguments)
        return Plain(channel, len(channel.dims))
    probabilities(name, arguments, 0)
    gate = stim_gate(name)
    return Plain(gate, len(gate.dims) + len(gate.control_values)) if gate else Plain(records.reset(_RESETS[name]), 1)


@lru_cache(maxsize=4096)
def _flipped(p: Fraction) -> State:
    return make_state({"probs": [1 - p, p]}, 2)


class _Parser:
    def __init__(self, source: Source, lines: Lines, outputs: str) -> None:
        self._lines, self._limits, self._tape = lines, source.limits, Tape(source)
        self._rows, self._targets = self._tape.rows, Targets(source.limits)
        self._detectors = None
        if outputs == "detectors":
            from concordant_backends.readers.stim.detectors import Detectors

            self._detectors = Detectors(source, self._tape)
        self._notes: dict[str, str] = {}
        self._flips: dict[int, Fraction] = {}
        # The qubits of the first so many rows.
        self._touched, self._seen = set[int](), 0
        self._scanner = lines.scanner = Scanner(source, self._rows, self._targets.qubit, self._meaning)

    def _meaning(self, shape: Shape) -> Plain | None:
        try:
            name, _, arguments, _ = instruction = Instruction.parse(shape[0] or "")
            known = _handler(name) is _Parser.plain and not self._new_remarks(instruction)
            return _plain(name, arguments) if known and not any(shape[1:]) else None
        except InputError:
            return None

    def _new_remarks(self, instruction: Instruction) -> dict[str, str]:
        """The notes, by topic, that an instruction's head is the first to call for."""
        name, tag, arguments, _ = instruction
        remarks = {}
        if tag and "tag" not in self._notes:
            remarks["tag"] = f"tags, such as {quoted(tag)}, change nothing, as in Stim"
        if name in noise.WITH_CASES and "sum" not in self._notes and are_scaled(arguments):
            remarks["sum"] = (
                f"probabilities that pass 1 only by rounding, as those of {name} do, are divided by their sum"
            )
        return remarks

    def read(self, line: str) -> None:
        if line == "}":
            return self._tape.close()
        if len(line) > self._limits.gates:
            self._rows.reserve((line.count(" ") + line.count("\t")) // 2)
        name, _, _, targets = instruction = Instruction.parse(line)
        if "}" in targets:
            raise InputError("a } cannot follow an instruction on its line, as in Stim; put it on the next")
        for topic, remark in self._new_remarks(instruction).items():
            self._note(topic, remark)
            self._scanner.forget()
        if handler := _handler(name):
            return handler(self, instruction)
        raise InputError(f"the instruction {quoted(line[: len(name)])} is not supported")

    def circuit(self) -> Circuit:
        if self._tape.depth:
            raise InputError("a REPEAT block has no closing }")
        size = max(self._touched | self._rows.qudits(self._seen) | {self._targets.highest}) + 1
        states = [make_state(0, 2)] * size
        # Qubits mostly come in runs with one probability, which is slow to hash.
        for p, run in groupby(self._flips.items(), key=itemgetter(1)):
            state = _flipped(p)
            for qubit, _ in run:
                states[qubit] = state
        circuit = Circuit(size, states)
        circuit.explain_initial([q for q, p in self._flips.items() if p], "a leading X_ERROR")
        circuit.notes += self._notes.values()
        if self._tape.records:
            circuit.set_outputs(circuit.add_bits("rec", self._tape.records))
        self._rows.add_to(circuit)
        if self._detectors:
            self._detectors.add_to(circuit)
        return circuit

    def _note(self, topic: str, text: str) -> None:
        self._notes.setdefault(topic, f"line {self._lines.number}: {text}")

    def _groups(self, name: str, count: int, arity: int) -> range:
        if count % arity:
            raise InputError(f"{name} needs an even number of targets")
        return range(0, count, arity)

    def plain(self, instruction: Instruction) -> None:
        name, _, arguments, targets = instruction
        action, arity, _ = _plain(name, arguments)
        if "[" in targets and action.name in _FEEDBACK:
            return self._feedback(instruction)
        qubits = self._targets.qubits(targets)
        if len(self._groups(name, len(qubits), arity)) == 1:
            return self._rows.add(action, qubits, self._lines.number)
        return self._rows.add_groups(action, arity, qubits, self._lines.number)

    def _feedback(self, instruction: Instruction) -> None:
        gate, words, line = _plain(instruction.name, None).action, instruction.targets.split(), self._lines.number
        pauli, places = _FEEDBACK[gate.name]
        for start in self._groups(instruction.name, len(words), 2):
            pair = words[start : start + 2]
            bits = [pair[k] for k in places if "[" in pair[k]]
            qubits = self._targets.qubits(" ".join(w for k, w in enumerate(pair) if k not in places or "[" not in w))
            if not bits:
                self._rows.add(gate, qubits, line)
            for word in bits:
                if SWEEP.fullmatch(word):
                    self._note("sweep", "sweep bits are 0, as in Stim when it is given none")
                elif (back := lookback(word)) is None:
                    raise InputError(f"the target {quoted(word)} is not supported here")
                elif qubits:
                    step = partial(records.feed_back, self._tape, named_gate(pauli), qubits[0], back, line)
                    self._tape.each_round(step)

    def pauli_roots(self, instruction: Instruction) -> None:
        name = instruction.name
        probabilities(name, instruction.arguments, 0)
        for letters, qubits, turns in self._targets.observables(instruction.targets):
            self._limits.check("finder_dimension", 2 ** len(qubits), f"the dimension of {name}")
            if qubits:
                gate = pauli_root(name, letters, (1 - turns) * (-1 if name == "SPP_DAG" else 1))
                self._tape.roots[gate] = [("!" if turns else "") + letters[0], *letters[1:]]
                self._rows.add(gate, qubits, self._lines.number)

    def flip(self, instruction: Instruction) -> None:
        """Before a qubit's first operation, `X_ERROR` is its initial mixture."""
        name, _, arguments, targets = instruction
        (p,), qubits = probabilities(name, arguments, 1), self._targets.qubits(targets)
        if not self._tape.depth and not self._touched.issuperset(qubits):
            if self._seen != (written := len(self._rows)):
                self._touched |= self._rows.qudits(self._seen)
                self._seen = written
            given, qubits = qubits, []
            for qubit in given:
                if qubit in self._touched:
                    qubits.append(qubit)
                elif (old := self._flips.get(qubit)) is None:
                    self._flips[qubit] = p
                else:
                    self._flips[qubit] = new = old + p - 2 * old * p
                    self._limits.check("digits", new.denominator.bit_length() * 3 // 10, "the digits of a probability")
        if qubits:
            self._rows.add_groups(_plain(name, arguments).action, 1, qubits, self._lines.number)

    def correlated(self, instruction: Instruction) -> None:
        if instruction.name == "ELSE_CORRELATED_ERROR":
            raise InputError("ELSE_CORRELATED_ERROR is supported only straight after E or another such line")
        chain, line = [], self._lines.number
        while True:
            (p,) = probabilities(instruction.name, instruction.arguments, 1)
            chain.append((p, self._targets.product(instruction.targets.replace("*", " ").split())))
            if (following := self._lines.next_if(_ELSE)) is None:
                break
            instruction = Instruction.parse(following)
        if found := noise.correlated(chain, self._limits):
            self._rows.add(*found, line)

    def heralded(self, instruction: Instruction) -> None:
        chance, channel = noise.heralded(instruction.name, instruction.arguments)
        qubits = self._targets.qubits(instruction.targets)
        if qubits:
            self._tape.each_round(partial(records.herald, self._tape, chance, channel, qubits, self._lines.number))

    def idle(self, instruction: Instruction) -> None:
        name = instruction.name
        self._groups(name, len(self._targets.qubits(instruction.targets)), name.index("_"))
        if any(probabilities(name, instruction.arguments)):
            self._note(name, f"{name} does nothing whatever its probabilities, as in Stim")

    def measure(self, instruction: Instruction) -> None:
        name, _, arguments, targets = instruction
        error, products = probabilities(name, arguments, 0, 1), self._measured(name, targets)
        if name not in _MEASUREMENTS and any(len(product.qubits) > 1 for product in products):
            self._note("product", f"{name} is read as gates around a measurement of one qubit; the verdict is on those")
        if products:
            step = partial(records.measure, self._tape, products, error, "R" in name, self._lines.number)
            self._tape.each_round(step)

    def _measured(self, name: str, targets: str) -> list[Product]:
        if name == "MPP":
            return self._targets.observables(targets)
        if name == "MPAD":
            if wrong := [word for word in targets.split() if word not in ("0", "1")]:
                raise InputError(f"MPAD takes 0 and 1, not {quoted(wrong[0])}")
            return [Product("", (), 2 * int(word)) for word in targets.split()]
        letters, (qubits, signs) = _MEASUREMENTS.get(name) or name[1:], self._targets.signed(targets)
        size = len(letters)
        return [
            Product(letters, tuple(qubits[k : k + size]), 2 * sum(signs[k : k + size]) % 4)
            for k in self._groups(name, len(qubits), size)
        ]

    def repeat(self, instruction: Instruction) -> None:
        match = re.fullmatch(r"0*([0-9]{1,20})\s*\{", instruction.targets)
        if match is None or not int(match[1]):
            raise InputError("REPEAT takes a positive count and then {")
        self._tape.open(int(match[1]))

    def detector(self, instruction: Instruction) -> None:
        if self._detectors:
            self._detectors.read(instruction, self._lines.number)

    def coordinates(self, instruction: Instruction) -> None:
        if self._targets.qubits(instruction.targets) and instruction.name != "QUBIT_COORDS":
            raise InputError(f"{instruction.name} takes no targets")


_INSTRUCTIONS: dict[str, Callable[[_Parser, Instruction], None]] = {
    "REPEAT": _Parser.repeat,
    "X_ERROR": _Parser.flip,
    **dict.fromkeys(("SPP", "SPP_DAG"), _Parser.pauli_roots),
    **dict.fromkeys((*_MEASUREMENTS, "MXX", "MYY", "MZZ", "MPP", "MPAD"), _Parser.measure),
    **dict.fromkeys(("E", "CORRELATED_ERROR", "ELSE_CORRELATED_ERROR"), _Parser.correlated),
    **dict.fromkeys(("HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1"), _Parser.heralded),
    **dict.fromkeys(("I_ERROR", "II_ERROR"), _Parser.idle),
    **dict.fromkeys(("DETECTOR", "OBSERVABLE_INCLUDE"), _Parser.detector),
    **dict.fromkeys(("TICK", "QUBIT_COORDS", "SHIFT_COORDS"), _Parser.coordinates),
}
