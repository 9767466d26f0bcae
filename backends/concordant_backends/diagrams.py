"""A safe place to work with OxiDD, which ends the whole process when it runs out of stack or of address space."""

from __future__ import annotations

import ctypes
import mmap
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from contextvars import copy_context
from typing import TypeVar

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

Answer = TypeVar("Answer")
Operator = Callable[[BDDFunction, BDDFunction], BDDFunction]

_MIB = 2**20
_MOST_NODES = 2**31
# OxiDD's operations recurse once for each variable. Any thread's stack holds this many levels.
_SHALLOW = 1024
# Generous bounds, in bytes. A node has its own place, a share of the cache, and one in a table that grows by doubling.
_LEVEL_STACK, _BASE_STACK = 512, 4 * _MIB
_NODE_BYTES, _VARIABLE_BYTES = 64, 256
# The C library may reserve a heap for each of OxiDD's two threads.
_THREAD_HEAPS = 160 * _MIB
# The environment and the stack size of new threads belong to the whole process.
_process_settings = threading.Lock()


class OutgrownError(Exception):
    """Ends the work, as if the nodes had run out."""


def guarded(manager: BDDManager, most: int) -> Callable[[Operator, BDDFunction, BDDFunction], BDDFunction]:
    """A way to apply operators that ends the work as soon as one of them makes more than `most` nodes.

    An operation that outgrows OxiDD's cache can take exponential time with few nodes, and cannot be interrupted.
    So the diagrams are given up before they come to that.
    """

    def apply(operator: Operator, left: BDDFunction, right: BDDFunction) -> BDDFunction:
        before = manager.num_inner_nodes()
        found = operator(left, right)
        if manager.num_inner_nodes() - before > most:
            raise OutgrownError
        return found

    return apply


def with_diagrams(work: Callable[[BDDManager], Answer], variables: int, nodes: int) -> Answer | None:
    """What `work` makes of a new manager with these variables, or `None` if it needs more `nodes` than there are.

    There are fewer than asked for if memory is short. `work` may run on another thread, so it must add no
    variables and return no diagrams.
    """
    stack = _BASE_STACK + -(-variables * _LEVEL_STACK // _MIB) * _MIB

    def run() -> Answer | None:
        room = min(nodes, _MOST_NODES)
        while room and not _can_reserve(room * _NODE_BYTES + variables * _VARIABLE_BYTES + stack + _THREAD_HEAPS):
            room //= 2
        # The manager keeps a node for each variable, and two terminals.
        if room <= variables + 2:
            return None
        try:
            return work(_manager(variables, room, stack))
        except (DDMemoryError, OutgrownError):
            return None

    if variables <= _SHALLOW:
        return run()
    return _on_own_stack(run, stack) if _can_reserve(2 * stack + _THREAD_HEAPS) else None


def _can_reserve(size: int) -> bool:
    try:
        mmap.mmap(-1, size).close()
    except (OSError, OverflowError):
        return False
    return True


def _manager(variables: int, nodes: int, stack: int) -> BDDManager:
    """Unless it is told otherwise, OxiDD reserves 1 GiB for the stack of its worker."""
    with _process_settings:
        chosen = "OXIDD_STACK_SIZE" in os.environ
        os.environ.setdefault("OXIDD_STACK_SIZE", str(stack))
        try:
            manager = BDDManager(nodes, max(nodes // 2, 1024), 1)
        finally:
            if not chosen:
                del os.environ["OXIDD_STACK_SIZE"]
    manager.add_vars(variables)
    return manager


def _on_own_stack(run: Callable[[], Answer], stack: int) -> Answer:
    outcome: Future[Answer] = Future()

    def report() -> None:
        try:
            outcome.set_result(run())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=copy_context().run, args=(report,), name="decision diagrams", daemon=True)
    try:
        with _process_settings:
            before = threading.stack_size(stack)
            try:
                thread.start()
            finally:
                threading.stack_size(before)
        # Not every system lets a signal end a wait that has no time limit.
        while not outcome.done():
            with suppress(TimeoutError):
                outcome.exception(timeout=0.1)
    finally:
        if thread.ident is not None and not outcome.done():
            # Only the main thread hears Ctrl-C, and the work must not go on behind its back.
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), ctypes.py_object(SystemExit))
            thread.join()
    return outcome.result()
