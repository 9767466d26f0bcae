"""The `concordant` command: every way that a run can end, and its exit status."""

from __future__ import annotations

import atexit
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from concordant_core._base.errors import ConcordantError, DiscordError, UndecidedError
from concordant_core._base.files import is_closed_pipe
from concordant_core._cli.arguments import parse
from concordant_core._cli.telling import account
from concordant_core._cli.terminal import say_json, warn

_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def _run(words: Sequence[str]) -> int:
    try:
        args = parse(words)
        return int(import_module(f"concordant_core._cli.{args.command}").run(args))
    except ConcordantError as error:
        report = getattr(error, "report", None)
        status = 1 if isinstance(error, DiscordError) else 3 if isinstance(error, UndecidedError) else _BAD_INPUT
        verbose = "--verbose" in words
        if report and report.declined and verbose:
            warn(f"{report.source}: {report}")
        else:
            warn(account(report, str(error), verbose) if report else str(error))
        if "--json" in words:
            say_json({**(report.to_json() if report else {}), "error": str(error)})
        return status


def _abandon_output() -> None:
    """Otherwise Python would try to flush it again on the way out, and complain."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(words: Sequence[str] | None = None) -> int:
    if words is None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        # Nothing here uses BLAS, and starting its threads is a good part of importing NumPy.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Most objects are the modules', and live to the end. Searching them for garbage is a tenth of a short run.
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:] if words is None else words)
        sys.stdout.flush()
    except KeyboardInterrupt:
        warn("interrupted")
        return _INTERRUPTED
    except MemoryError:
        warn("out of memory")
        return _BAD_INPUT
    except OSError as error:
        _abandon_output()
        if is_closed_pipe(error):
            return _PIPE_CLOSED
        warn(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
        return _BAD_INPUT
    return status
