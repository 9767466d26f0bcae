"""Small circuits as plain data, and the three ways in which `verify` gets them: calls, OpenQASM and kickmix."""

from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from . import kickmix

CHANNELS = ("bit_flip", "phase_flip", "amplitude_damp")
NOISY = (*CHANNELS, "misread")
BRANCHING = ("measure", "reset", "hmr", "store", *NOISY)
# The register `key` is one qubit to dense operators, and stands for the AND of so many. No sample has them all 1.
KEY = 24
# A decimal of this length counts as rounded.
LONG = "0.7390851332151607"
_OPPOSITES = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t", "sx": "sxdg", "sxdg": "sx"}
_STATES = {f"mixed in {basis}": {"probs": ["1/3", "2/3"], "basis": basis} for basis in "xy"}


class Op(NamedTuple):
    """`text` is an angle, a probability, an oracle's formula or a basis. `controls` and `when` pair wires with values.

    `hmr` measures in X and then resets, as in kickmix. `store` sets its bit to 1 and `misread` may flip it, and
    neither touches its target.
    """

    name: str
    targets: tuple
    text: str = ""
    controls: tuple = ()
    when: tuple = ()
    bit: str = ""

    def qudits(self):
        return (*(qudit for qudit, _ in self.controls), *self.targets)

    def is_plain_gate(self):
        return not self.when and self.name not in ("oracle", *BRANCHING)


def op(name, *qudits, text="", **more):
    """All the qudits but the last are controls."""
    return Op(name, qudits[-1:], text, tuple((qudit, 1) for qudit in qudits[:-1]), **more)


@dataclass(frozen=True)
class Sketch:
    """`registers` has each one's dimensions, in the order of the qudits. `starts` has states by qudit, or else 0.

    The `form` is `calls`, `kickmix`, `qasm`, or `defined`: OpenQASM with each stretch of gates in a
    definition.
    """

    registers: dict
    ops: list = field(default_factory=list)
    starts: dict = field(default_factory=dict)
    form: str = "calls"

    @property
    def dims(self):
        return [dimension for dims in self.registers.values() for dimension in dims]

    @property
    def wires(self):
        numbers = iter(range(len(self.dims)))
        return {name: [next(numbers) for _ in dims] for name, dims in self.registers.items()}

    @property
    def bits(self):
        """The dimension of each."""
        read = {bit: max(self.dims) for each in self.ops for bit, _ in each.when}
        return read | {each.bit: self.dims[each.targets[0]] for each in self.ops if each.bit}

    def reordered(self, names):
        """The same circuit, with its registers declared in this order."""
        order = [qudit for name in names for qudit in self.wires[name]]
        ops = [moved(each, order.index) for each in self.ops]
        starts = {order.index(qudit): state for qudit, state in self.starts.items()}
        return replace(self, registers={name: self.registers[name] for name in names}, ops=ops, starts=starts)

    def widened(self):
        """With all the qubits of the key, which is the last register and only controls."""
        if "key" not in self.registers:
            return self
        key = range(len(self.dims) - 1, len(self.dims) - 1 + KEY)
        more = tuple((qubit, 1) for qubit in key[1:])
        ops = [x._replace(controls=x.controls + more) if key[0] in x.qudits() else x for x in self.ops]
        return Sketch({**self.registers, "key": [2] * KEY}, ops, self.starts | dict.fromkeys(key, "mixed"))

    def source(self):
        """Python that makes `circuit`, so that a failure can be run again by itself."""
        if self.form == "kickmix":
            return f'circuit = cc.loads("""{_kickmix(self)}""")'
        is_text = self.form != "calls" and set(self.dims) == {2}
        is_text = is_text and not any(
            each.name in ("oracle", "store", *NOISY) or each.text in ("x", "y") for each in self.ops
        )
        lines = [f'circuit = cc.loads("""{_qasm(self)}""")'] if is_text else list(_calls(self))
        starts = {qudit: _STATES.get(state, state) for qudit, state in self.starts.items()}
        return "\n".join(lines + [f"circuit.set_initial({starts})"] * bool(starts))


def moved(each, place):
    controls = tuple((place(qudit), value) for qudit, value in each.controls)
    return each._replace(targets=tuple(map(place, each.targets)), controls=controls)


def undone(ops, dims=()):
    """The inverse of some gates. `dims` are needed for those of qudits."""
    found = []
    for each in reversed(ops):
        if each.name in ("shift", "clock", "sum", "fourier"):
            found += [each] * (3 if each.name == "fourier" else dims[each.targets[-1]] - 1)
        elif each.name in ("p", "rx", "ry", "rz"):
            found.append(each._replace(text=f"-({each.text})"))
        else:
            found.append(each._replace(name=_OPPOSITES.get(each.name, each.name)))
    return found


def _calls(sketch):
    yield "circuit = cc.Circuit()"
    yield from (f"circuit.add_qudits({name!r}, {list(dims)})" for name, dims in sketch.registers.items())
    yield from (f"circuit.add_bits({name!r}, [{size}])" for name, size in sketch.bits.items())
    bits = list(sketch.bits)
    for name, targets, text, controls, when, bit in sketch.ops:
        on, guard = ", ".join(map(str, targets)), f", when={ {bits.index(k): v for k, v in when} }" * bool(when)
        if controls:
            guard += f", controls={[k for k, _ in controls]}, control_values={[v for _, v in controls]}"
        if name in ("measure", "hmr"):
            yield f"circuit.measure({on}, {bits.index(bit)}, basis={'x' if name == 'hmr' else text or 'z'!r}{guard})"
        if name in ("reset", "hmr"):
            yield f"circuit.reset({on}{guard})"
        elif name == "store":
            yield f"circuit.assign([{bits.index(bit)}], 1{guard})"
        elif name == "misread":
            yield f"circuit.add_readout_error({text!r}, {bits.index(bit)}{guard})"
        elif name == "oracle":
            yield f"circuit.add_oracle({text.format(*(f'q{k}' for k in targets))!r}{guard})"
        elif name != "measure":
            method = "add_channel" if name in CHANNELS else "add"
            yield f"circuit.{method}({name!r}, {on}{f', params=[{text!r}]' * bool(text)}{guard})"


def _qasm(sketch):
    names = [f"{name}[{k}]" for name, dims in sketch.registers.items() for k in range(len(dims))]
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    lines += [f"qubit[{len(dims)}] {name};" for name, dims in sketch.registers.items()]
    lines += [f"bit[1] {name};" for name in sketch.bits]
    for is_body, ops in groupby(sketch.ops, lambda each: sketch.form == "defined" and each.is_plain_gate()):
        if is_body:
            formal, name = [f"q{k}" for k in range(len(names))], f"body{len(lines)}"
            lines += [f"gate {name} {', '.join(formal)} {{", *_statements(ops, formal), "}"]
            lines.append(f"{name} {', '.join(names)};")
        else:
            lines += _statements(ops, names)
    return "\n".join(lines)


def _statements(ops, names):
    for each in ops:
        on, values = ", ".join(names[k] for k in each.qudits()), [value for _, value in each.controls]
        gate = "".join("ctrl @ " if value else "negctrl @ " for value in values) + each.name.replace("sxdg", "inv @ sx")
        gate = {"ctrl @ x": "cx", "ctrl @ z": "cz", "ctrl @ p": "cp", "ctrl @ ctrl @ x": "ccx"}.get(gate, gate)
        measure = f"{each.bit}[0] = measure {on};"
        line = {"measure": measure, "hmr": f"h {on}; {measure} reset {on};"}.get(each.name)
        line = line or f"{gate}{f'({each.text})' * bool(each.text)} {on};"
        for bit, value in each.when:
            line = f"if ({bit} == {value}) {{ {line} }}"
        yield line


def fits_kickmix(ops):
    return all(
        (each.name in ("x", "z") or (each.name in ("hmr", "reset", "s", "t") and not each.controls))
        and len(each.controls) < 3
        and len(each.when) < 2
        and all(value for _, value in (*each.controls, *each.when))
        for each in ops
    )


def _kickmix(sketch):
    """Only the registers that start mixed are declared, since the format takes each for an input."""
    inputs = {name: wires for name, wires in sketch.wires.items() if sketch.starts.get(wires[0]) == "mixed"}
    lines = kickmix.registers(**{name: " ".join(f"q{k}" for k in wires) for name, wires in inputs.items()})
    bits = list(sketch.bits)
    for each in sketch.ops:
        name = {"reset": "R", "s": "Z_POW", "t": "Z_POW"}.get(each.name, "C" * len(each.controls) + each.name.upper())
        last = [f"b{bits.index(each.bit)}"] if each.bit else {"s": ["0.5"], "t": ["0.25"]}.get(each.name, [])
        guard = [f"if b{bits.index(bit)}" for bit, _ in each.when]
        lines.append(" ".join([name, *(f"q{k}" for k in each.qudits()), *last, *guard]))
    return "\n".join(lines)
