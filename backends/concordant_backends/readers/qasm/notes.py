"""Remarks on how a file was read."""

from __future__ import annotations

_MOST_OF_A_KIND = 20


class Notes:
    """Each kind has its own share, so that many of one cannot hide another. `Quantity.angle` writes to `angles`."""

    def __init__(self) -> None:
        self.angles: list[str] = []
        self._kinds: dict[str, dict[str, None]] = {}

    def add(self, note: str, kind: str = "") -> None:
        if len(notes := self._kinds.setdefault(kind or note, {})) < _MOST_OF_A_KIND:
            notes[note] = None

    def listed(self) -> list[str]:
        return [*(note for notes in self._kinds.values() for note in notes), *self.angles]
