"""The hook that plugins implement, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pluggy

API_VERSION = 1
KINDS = ("field", "algebraic", "finder", "diagnoser", "counter", "sampler", "executor", "reader", "prover")

hookimpl = pluggy.HookimplMarker("concordant")
_hookspec = pluggy.HookspecMarker("concordant")


@dataclass(frozen=True)
class Backend:
    """One implementation that a plugin offers.

    `kind` is one of `KINDS`. `factory` makes the backend, given its options as keywords. Write it as
    `"module:name"` to put off the import until the backend is used. `api_version` is the version of the
    plugin API that the backend was written for, as a literal. `options` has the default of each option,
    which also fixes its type: a boolean, a whole number that is not negative, or text. `requires` names
    the modules that must be installed. A reader lists the file endings that it claims in `endings`. One of
    a binary format gives the bytes that its files start with as `magic`, and finds a file in `source.data`.
    """

    kind: str
    name: str
    factory: str | Callable[..., Any]
    api_version: int = field(kw_only=True)
    summary: str = field(default="", kw_only=True)
    options: Mapping[str, bool | int | str] = field(default_factory=dict, kw_only=True)
    requires: tuple[str, ...] = field(default=(), kw_only=True)
    endings: tuple[str, ...] = field(default=(), kw_only=True)
    magic: bytes = field(default=b"", kw_only=True)


@_hookspec
def concordant_backends() -> Iterable[Backend]:
    """Return the backends that this plugin offers. It is called once for each config."""
    return ()
