"""The one place that reads bytes and decodes them, and the one that writes files."""

from __future__ import annotations

import codecs
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from concordant_core._errors import InputError
from concordant_core._limits import active_limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _within_limit(stream: BinaryIO | io.BufferedIOBase, what: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 20):
        chunks.append(chunk)
        size += len(chunk)
        active_limits().check("file_bytes", size, what)
    return b"".join(chunks)


def read_bytes(path: Path | None) -> bytes:
    """The contents of a file, or of standard input for `None`, unpacked if they are gzip."""
    name = "<stdin>" if path is None else str(path)
    try:
        if path is None:
            data = _within_limit(sys.stdin.buffer, "the number of bytes read")
        else:
            with path.open("rb") as stream:
                data = _within_limit(stream, "the number of bytes read")
        return _unpacked(data) if data[:2] == b"\x1f\x8b" else data
    except InputError as error:
        raise error.at(name) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', None) or error}", name) from None


def _unpacked(data: bytes) -> bytes:
    import gzip
    import zlib

    try:
        return _within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), "the unpacked size in bytes")
    except (EOFError, OSError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}") from None


class Guessed(str):
    """Text from a file that is in some legacy code page, which was taken to be Windows-1252."""

    __slots__ = ()


def decode(data: bytes, name: str) -> str:
    """Text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or a legacy code page.

    The formats are ASCII outside comments and names, so the choice of code page changes no result.
    """
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) > 1 and 0 in data[:2] and data[:2] != b"\0\0":
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    guessed = False
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        guessed = True
        if encoding:
            raise InputError(f"the file starts as {encoding} but is not: {error.reason}", name) from None
        try:
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252")
        except UnicodeDecodeError:
            text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError("this is not a text file: it has a NUL byte", name, text.count("\n", 0, text.index("\0")) + 1)
    return Guessed(text) if guessed else text


@contextmanager
def write_whole(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose contents replace the file at `path` only once the block has ended well."""
    temporary = None
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is not None and not stat.S_ISREG(mode):
            # A pipe or a device has nothing to preserve, and must not be replaced by a file.
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        if mode is not None and not os.access(target, os.W_OK):
            raise PermissionError(0, "Permission denied")
        temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
        with temporary.open("xb") as stream:
            yield stream
        if mode is not None:
            temporary.chmod(stat.S_IMODE(mode))
        temporary.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror or error}", os.fspath(path)) from None
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()
