"""Telling a format by how some line near the start of a file begins."""

from __future__ import annotations

import re

_START = 100_000


def first_line_with(opening: str, text: str) -> re.Match[str] | None:
    """The first match of a pattern at the start of a line, after any indent."""
    # Every reader may be asked about a large file, and a search for "\n" is many times quicker than one for "^".
    return re.search(rf"\n[ \t]*+(?:{opening})", "\n" + text[:_START])
