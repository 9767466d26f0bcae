"""The `.tfc` format of the Reversible Logic Synthesis Benchmarks."""

from __future__ import annotations

import re

from concordant_backends.readers import dot_v
from concordant_core import Circuit, InputError
from concordant_core.interfaces.readers import Source, named_gate, quoted

_GATES = {"t": "x", "f": "swap", "v": "sx", "v+": "sxdg"}
_NAME = re.compile(r"([tf](?=[0-9])|v\+?)([0-9]{0,9})", re.I)


class TfcReader:
    def recognises(self, text: str) -> bool:
        return _NAME.fullmatch(dot_v.first_gate(text) or "") is not None

    def read(self, source: Source) -> Circuit:
        return dot_v.read(source, _call)


def _call(word: str, operands: int, notes: list[str]) -> dot_v.Call:
    name = _NAME.fullmatch(word)
    if name is None:
        raise InputError(f"unknown gate {quoted(word)}: the gates are tN, fN, v and v+")
    if name[2] and int(name[2]) != operands:
        raise InputError(f"the gate {word} takes {name[2]} operands, not {operands}")
    return dot_v.Call(named_gate(_GATES[name[1].lower()]))
