"""The text of an input file, and the files that it includes."""

from __future__ import annotations

import codecs
import os
from collections.abc import Callable
from pathlib import Path

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.files import decode, read_bytes
from concordant_core._base.limits import Limits, active_limits


class Source:
    """Decoded `text` with `\\n` line ends, the `name` to show for it, and the `limits` in force.

    A binary file has its bytes in `data`, which is otherwise empty, and asking for its text is an `InputError`.
    A reader of large files calls `progress` now and then with the characters read and the characters in all.
    """

    def __init__(self, text: str, name: str = "", path: Path | None = None) -> None:
        self._text, self.name, self._path = text, name, path
        self.data = b""
        self.limits: Limits = active_limits()
        self.progress: Callable[[int, int], None] = lambda done, total: None
        self._chain = [os.path.realpath(path)] if path else []
        self._sizes = [len(text)]

    @staticmethod
    def of_bytes(data: bytes, name: str = "", path: Path | None = None) -> Source:
        """The source with these contents, whether they are text or not."""
        # Text in UTF-16 or UTF-32 has NUL bytes too, but it starts with one or with a byte-order mark.
        if data[:4096].find(0) < 4 or data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
            return Source(decode(data, name), name, path)
        source = Source("", name, path)
        source.data = data
        return source

    @property
    def text(self) -> str:
        return decode(self.data, self.name) if self.data else self._text

    @text.setter
    def text(self, text: str) -> None:
        self._text = text

    def include(self, name: str) -> Source:
        """The file called `name`, beside this one. It must be an ordinary file, and must not lead back here."""
        path = (self._path.parent if self._path else Path()) / name
        if "\0" in name or not os.path.isfile(path):
            raise InputError(f"cannot include {quoted(name)}: there is no ordinary file of that name")
        if os.path.realpath(path) in self._chain:
            raise InputError(f"cannot include {quoted(name)}: the includes form a loop")
        self.limits.check("includes", len(self._sizes), "the number of includes")
        included = Source(decode(read_bytes(path), str(path)), str(path), path)
        self._sizes.append(len(included.text))
        self.limits.check("file_bytes", sum(self._sizes), "the size of the file with its includes")
        included._chain, included._sizes = self._chain + included._chain, self._sizes
        included.progress = self.progress
        return included
