"""The one place that reads bytes and decodes them, and the one that writes files."""

from __future__ import annotations

import codecs
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from concordant_core._base.errors import InputError
from concordant_core._base.limits import active_limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<process>[0-9]+)(?:/task/[0-9]+)?)/fd/(?P<number>[0-9]{1,9})")
_MOST_LINKS = 40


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


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write to a stream failed because its reader has gone. Windows calls that an invalid argument."""
    invalid = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (invalid and sys.platform == "win32")


def _descriptor(path: str) -> re.Match[str] | None:
    """The open descriptor that a name such as /dev/stdout leads to. Its own link, to a file, is not followed."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if (match := _DESCRIPTOR.fullmatch(path)) or not os.path.islink(path):
            return match
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _open_in_place(path: str) -> BinaryIO | None:
    """A stream to a descriptor, pipe or device, none of which may be replaced. `None` for an ordinary file."""
    if (descriptor := _descriptor(path)) is None:
        return open(path, "wb") if os.path.exists(path) and not os.path.isfile(path) else None
    if descriptor["process"] not in (None, os.path.basename(os.path.realpath("/proc/self"))):
        return open(path, "ab")
    for earlier in filter(None, (sys.stdout, sys.stderr)):
        earlier.flush()
    # Opening the name again would empty the file, and would not share the place in it.
    return open(int(descriptor["number"]), "wb", closefd=False)


@contextmanager
def _replacing(path: str) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    mode = target.stat().st_mode if target.exists() else None
    if mode is not None and not os.access(target, os.W_OK):
        raise PermissionError(0, "Permission denied")
    temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        with temporary.open("xb") as stream:
            yield stream
        if mode is not None:
            temporary.chmod(stat.S_IMODE(mode))
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def write_whole(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose contents replace the file at `path` only once the block has ended well.

    An open descriptor, such as /dev/stdout, a pipe or a device is written to where it stands.
    """
    name, in_place = os.fspath(path), None
    try:
        in_place = _open_in_place(name)
        with in_place or _replacing(name) as stream:
            yield stream
    except OSError as error:
        if in_place and is_closed_pipe(error):
            raise
        raise InputError(f"cannot write the file: {error.strerror or error}", name) from None
