"""Standard output and standard error: pleasant at a terminal, plain in a pipe."""

from __future__ import annotations

import json
import re
import shutil
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_PATIENCE, _REDRAW = 0.7, 0.1


def _harmless(text: str) -> str:
    """A name from a file must not steer the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def say(text: str) -> None:
    print(_harmless(text))


def warn(text: str) -> None:
    print(_harmless(text), file=sys.stderr)


def say_json(value: Mapping[str, Any]) -> None:
    print(json.dumps(value))


def columns() -> int:
    return max(shutil.get_terminal_size().columns, 40)


def glyphs(fancy: str, plain: str) -> str:
    return fancy if "utf" in (sys.stdout.encoding or "").lower() else plain


def aligned(rows: Sequence[Sequence[object]]) -> str:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(cell.ljust(size) for cell, size in zip(row, widths, strict=True)).rstrip() for row in cells
    )


def bar_chart(rows: Iterable[tuple[str, str, float]]) -> str:
    """A line for each (label, figure, share)."""
    rows = list(rows)
    figures = max(len(figure) for _, figure, _ in rows)
    room = min(max(columns() - max(len(label) for label, _, _ in rows) - figures - 14, 10), 50)
    most = max(share for _, _, share in rows) or 1.0
    return aligned(
        [
            (label, figure.rjust(figures), f"{share:7.2%}", glyphs("█", "#") * round(room * share / most))
            for label, figure, share in rows
        ]
    )


class ProgressBar:
    """Shown on standard error if that is a terminal and the work takes a while. It is wiped at the end."""

    def __init__(self, label: str) -> None:
        self._label, self._next, self._drawn = label, time.monotonic() + _PATIENCE, False

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() >= self._next and sys.stderr.isatty():
            self._next, self._drawn = time.monotonic() + _REDRAW, True
            filled = 30 * done // max(total, 1)
            sys.stderr.write(f"\r{self._label} [{'#' * filled:<30}] {done / max(total, 1):4.0%}")
            sys.stderr.flush()

    def __enter__(self) -> ProgressBar:
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            sys.stderr.write("\r" + " " * (len(self._label) + 39) + "\r")
