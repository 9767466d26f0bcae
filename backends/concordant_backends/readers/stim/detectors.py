"""`DETECTOR` and `OBSERVABLE_INCLUDE` as the bits of an outcome."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

from concordant_backends.readers.stim.noiseless import noiseless_ones
from concordant_backends.readers.stim.syntax import Instruction, lookback
from concordant_backends.readers.stim.tape import Tape
from concordant_core import Circuit, Expression, InputError
from concordant_core.interfaces.readers import Source, quoted


class Detectors:
    """Each detector and observable is a parity of records, less its value in a run with no noise."""

    def __init__(self, source: Source, tape: Tape) -> None:
        self._source, self._tape = source, tape
        self._detectors: list[tuple[set[int], int]] = []
        self._observables: list[tuple[set[int], int]] = []

    def read(self, instruction: Instruction, line: int) -> None:
        backs = []
        for word in instruction.targets.split():
            if (back := lookback(word)) is None:
                raise InputError(f"{instruction.name} is supported with targets such as rec[-1], not {quoted(word)}")
            backs.append(back)
        if instruction.name == "DETECTOR":
            return self._tape.each_round(partial(self._detect, backs, line), len(backs) + 1)
        if not (index := re.fullmatch(r"\s*([0-9]{1,18})(\.0*)?\s*", instruction.arguments or "")):
            raise InputError("OBSERVABLE_INCLUDE takes one whole number, the index of the observable")
        self._source.limits.check("qudits", int(index[1]) + 1, "the number of observables")
        self._observables += [(set(), line) for _ in range(len(self._observables), int(index[1]) + 1)]
        return self._tape.each_round(partial(self._toggle, self._observables[int(index[1])][0], backs), len(backs) + 1)

    def _detect(self, backs: Sequence[int], line: int) -> None:
        self._source.limits.check("qudits", len(self._detectors) + 1, "the number of detectors")
        self._detectors.append((set(), line))
        self._toggle(self._detectors[-1][0], backs)

    def _toggle(self, records: set[int], backs: Sequence[int]) -> None:
        for back in backs:
            records ^= {self._tape.record(back)}

    def add_to(self, circuit: Circuit) -> None:
        """Work them out at the end, so that every gate keeps its number, and make them the outcome."""
        if not self._detectors and not self._observables:
            raise InputError("detectors are asked for, but the file has no DETECTOR or OBSERVABLE_INCLUDE")
        ones, outputs = noiseless_ones(circuit, self._tape, self._source.limits), list[int]()
        for name, parities in (("det", self._detectors), ("obs", self._observables)):
            bits = circuit.add_bits(name, len(parities)) if parities else ()
            for bit, (records, circuit.line) in zip(bits, parities, strict=True):
                offset = len(records & ones) % 2
                circuit.assign([bit], Expression.apply("^", _parity(sorted(records)), offset))
            outputs += bits
        circuit.set_outputs(outputs)


def _parity(bits: Sequence[int]) -> Expression | int:
    if len(bits) <= 1:
        return Expression.of_bits(bits) if bits else 0
    return Expression.apply("^", _parity(bits[: len(bits) // 2]), _parity(bits[len(bits) // 2 :]))
