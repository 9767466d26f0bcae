"""A limit on all the exact arithmetic of one question, for where digits will do in its place."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from concordant_core._base.errors import LongNumberError, UndecidedError

_left: ContextVar[list[int] | None] = ContextVar("work left", default=None)
_PAST = "its products of phases are past the limit; raise it with --limit exact-work=N"


def spend(work: int) -> None:
    if left := _left.get():
        left[0] -= work
        if left[0] < 0:
            raise LongNumberError(_PAST)


@contextmanager
def metered(work: int) -> Iterator[None]:
    """Past so many products of phases, the block ends with a `LongNumberError`."""
    token = _left.set(left := [work])
    try:
        yield
    except UndecidedError:
        # A counter that is cut short declines, like one that is past its own budget.
        if left[0] < 0:
            raise LongNumberError(_PAST) from None
        raise
    finally:
        _left.reset(token)
