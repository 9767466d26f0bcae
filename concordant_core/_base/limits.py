"""Every size limit, in one place."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from typing import Any

from concordant_core._base.errors import InputError, LimitError, LongNumberError


def _limit(default: int, meaning: str, most: int = 2**62) -> Any:
    return field(default=default, metadata={"meaning": meaning, "most": most})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Sizes past which Concordant refuses. Change one with `Config(limits=Limits(gates=...))`."""

    qudits: int = _limit(1_000_000, "qudits in a circuit, and classical bits in a circuit")
    gates: int = _limit(30_000_000, "operations after definitions, broadcasts and loops are expanded")
    nesting: int = _limit(100, "depth of brackets, blocks and gate definitions", most=10_000)
    includes: int = _limit(100, "files that one circuit includes")
    file_bytes: int = _limit(400_000_000, "bytes of input, after unpacking and with includes")
    dimension: int = _limit(1024, "dimension of a qudit, or of a gate written as a matrix or table")
    finder_dimension: int = _limit(128, "dimension of a gate that needs a local-basis finder")
    promise_dimension: int = _limit(12, "dimension of a gate analysed with no knowledge of the state")
    digits: int = _limit(10_000, "decimal digits in a number of the input or of a basis")
    # The zero test for sums of phases ignores primes above 2^16, which is sound for sums this short.
    terms: int = _limit(2048, "phases in one exact number", most=2**14)
    field_degree: int = _limit(64, "degree of a number field over the rationals")
    window_states: int = _limit(4096, "pure states that one window keeps")
    window_work: int = _limit(1_000_000, "products of phases spent on multiplying out a window's postponed gates")
    exact_work: int = _limit(
        2_500_000, "products of phases spent on exact forms, where a tail or proved digits would do"
    )
    amplitudes: int = _limit(2**20, "amplitudes in the states of a tail: its dimension times the states mixed")
    expression: int = _limit(2_000_000, "operations on single bits in one classical expression")
    proof_steps: int = _limit(4_000_000, "operations on single bits in a circuit that verify tries to prove")
    outcomes: int = _limit(2**20, "outcomes in one table of exact probabilities")

    def __post_init__(self) -> None:
        for item in fields(self):
            value, most = getattr(self, item.name), item.metadata["most"]
            if type(value) is not int or not 1 <= value <= most:
                raise InputError(f"the limit {item.name} must be a whole number from 1 to {most}")

    def check(self, name: str, size: int, what: str) -> None:
        """Raise `LimitError` if `size`, which `what` describes, is past the limit called `name`."""
        allowed = getattr(self, name)
        if size > allowed:
            shown = f"{size:,}" if size < 10**18 else f"about 2^{size.bit_length() - 1}"
            flag = name.replace("_", "-")
            kind = LongNumberError if name in ("terms", "field_degree") else LimitError
            raise kind(f"{what} ({shown}) is past the limit of {allowed:,}; raise it with --limit {flag}=N")


# Arithmetic has no config at hand, so a run lends it its limits. Each thread has its own.
_active: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 - frozen


def active_limits() -> Limits:
    """The limits of the run in progress, or the defaults outside one."""
    return _active.get()


@contextmanager
def applied(limits: Limits) -> Iterator[None]:
    token = _active.set(limits)
    try:
        yield
    finally:
        _active.reset(token)
