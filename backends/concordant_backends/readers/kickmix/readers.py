"""The two readers. They load NumPy only for a file that is theirs, since every reader is asked about an unknown one."""

from __future__ import annotations

import re

from concordant_core import Circuit
from concordant_core.interfaces.readers import Source

_OPENING = re.compile(
    r"(?:[ \t]*+(?:#.*+)?\n)*+[ \t]*+"
    r'(?:[A-Z][A-Z_01]*+[ \t]++(?:if[ \t]++)?[qbr][0-9]|INFO_TAG[ \t]++"|(?:NEG|DEBUG_PRINT|POP_CONDITION)\b)'
)


class TextReader:
    def recognises(self, text: str) -> bool:
        return bool(_OPENING.match(text))

    def read(self, source: Source) -> Circuit:
        from concordant_backends.readers.kickmix import building, text

        return building.build(text.parse(source), source.limits)


class BinaryReader:
    def recognises(self, text: str) -> bool:
        return False

    def read(self, source: Source) -> Circuit:
        from concordant_backends.readers.kickmix import binary, building

        return building.build(binary.parse(source), source.limits)
