"""The files that keep machine code between runs.

Whoever can write such a file can run code as the user, so the cache is used only where nobody else can. One that is
missing, damaged, unwritable or open to others costs time, and no more.
"""

from __future__ import annotations

import hashlib
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_ROOT, _SHARED = 0, stat.S_IWGRP | stat.S_IWOTH


def cached(name: str, make: Callable[[], bytes]) -> bytes:
    """The code that is kept under this name, or else what `make` gives, which is then kept."""
    folder = _private_folder()
    if folder is None:
        return make()
    code = _read(folder / name)
    if code is None:
        _write(folder / name, code := make())
    return code


@contextmanager
def private_numba_cache() -> Iterator[None]:
    """For importing a library that has numba cache its functions, which numba would do in any folder at all."""
    from numba.core import config

    settings, folder = vars(config), _private_folder("numba")
    before = settings["CACHE_DIR"]
    with tempfile.TemporaryDirectory() as spare:
        settings["CACHE_DIR"] = str(folder) if folder and os.access(folder, os.W_OK) else spare
        try:
            yield
        finally:
            settings["CACHE_DIR"] = before


def _private_folder(*below: str) -> Path | None:
    # On Windows, owners and modes do not tell who may write.
    if not hasattr(os, "geteuid"):
        return None
    # A relative path would let the working directory supply the code.
    bases = filter(os.path.isabs, (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache")))
    if (base := next(bases, None)) is None:
        return None
    folder = Path(base, "concordant", *below)
    try:
        return folder if _secure(folder) and _is_own(folder.stat()) else None
    except OSError:
        return None


def _secure(folder: Path) -> bool:
    """Make the folder, unless someone other than the user or root could change where its path leads.

    Each step is checked only after those before it, so nobody else can change it once it has passed.
    """
    for step in (*reversed(folder.parents), folder):
        if not os.path.lexists(step):
            step.mkdir(mode=0o700, exist_ok=True)
        status = step.lstat()
        if status.st_uid not in (_ROOT, os.geteuid()):
            return False
        if stat.S_ISLNK(status.st_mode):
            if not step.is_dir() or not _secure(step.parent.resolve() / step.readlink()):
                return False
        # In a sticky folder such as /tmp, others cannot replace an entry that they do not own.
        elif status.st_mode & _SHARED and not status.st_mode & stat.S_ISVTX:
            return False
    return True


def _is_own(status: os.stat_result) -> bool:
    return status.st_uid == os.geteuid() and not status.st_mode & _SHARED


def _read(path: Path) -> bytes | None:
    try:
        status = path.lstat()
        data = path.read_bytes() if stat.S_ISREG(status.st_mode) and _is_own(status) else b""
    except OSError:
        return None
    return data[32:] if data[:32] == hashlib.sha256(data[32:]).digest() else None


def _write(path: Path, code: bytes) -> None:
    """A new file takes the name, since an old one could be a link, or be open to others. A failure leaves nothing."""
    with suppress(OSError), tempfile.NamedTemporaryFile(dir=path.parent) as file:
        file.write(hashlib.sha256(code).digest() + code)
        file.flush()
        os.replace(file.name, path)
