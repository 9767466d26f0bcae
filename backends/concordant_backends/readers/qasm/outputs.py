"""The digits of an outcome, in a file that declares its `output` variables."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_backends.readers.qasm.evaluation import Operand, Variable
from concordant_backends.readers.qasm.integers import Stored, bounds, range_of, read
from concordant_backends.readers.qasm.notes import Notes
from concordant_backends.readers.qasm.timeline import Timeline
from concordant_backends.readers.qasm.values import MACHINE_WIDTH, Value, pattern
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import quoted


def output_bits(name: str, output: object, circuit: Circuit, timeline: Timeline, notes: Notes) -> Sequence[int]:
    """The bits that hold an output once the file has run. A variable gets a register of its name, lowest bit first."""
    if isinstance(output, Operand):
        return output.items
    assert isinstance(output, Variable)
    (kind, width), content = output.type, output.content
    number = read(content, {}) if isinstance(content, Stored) else pattern(Value(output.type, content), "an output")
    if width is None:
        width = MACHINE_WIDTH
        (low, high), (least, most) = bounds(number), range_of(width, kind == "int")
        if low < least or high > most:
            raise InputError(f"the output {quoted(name)} may not fit in {width} bits; give its type a width")
        notes.add(f"the output {quoted(name)} has no width, and was given {width} bits", "output")
    bits = circuit.add_bits(name, width)
    if number != 0:
        timeline.assign(bits, number, always=True)
    return bits
