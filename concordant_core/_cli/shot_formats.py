"""Shots as the bytes of `01`, `b8` and `csv`."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from concordant_core._api.samples import Samples
from concordant_core._program.outcomes import separator
from concordant_core._program.shots import lines


def _header(names: Sequence[str]) -> bytes:
    """A spreadsheet would run a name that starts like a formula, so such a name gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerow("'" + name if name.lstrip()[:1] in tuple("=+-@") else name for name in names)
    return text.getvalue().removesuffix("\r\n").encode(errors="backslashreplace") + b"\n"


def encoded(batches: Iterable[Samples], form: str, names: Sequence[str], reverse: bool) -> Iterator[bytes | memoryview]:
    order = slice(None, None, -1 if reverse else 1)
    if form == "csv":
        yield _header(names[order])
    for batch in batches:
        if form != "b8":
            yield lines(batch.array()[:, order], "," if form == "csv" else separator(batch.dims))
        elif reverse:
            yield np.packbits(batch.array()[:, order], axis=1, bitorder="little").tobytes()
        else:
            yield np.ascontiguousarray(batch.packed()).reshape(-1).data
